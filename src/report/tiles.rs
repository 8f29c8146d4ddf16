//! The background of a map. Only the reader's browser fetches it.

use crate::error::{Error, Result};
use crate::geometry::{Point, Rect};

/// The pixels of every map, before the page scales it.
pub const SIZE: Point = Point { x: 600.0, y: 400.0 };
const BLANKS: [&str; 3] = ["{z}", "{x}", "{y}"];
/// In bytes. Every map repeats the URL and the attribution.
const LONGEST_TEXT: usize = 1000;
const TILE_PIXELS: f64 = 256.0;
/// Most servers go no deeper.
const DEEPEST_ZOOM: f64 = 18.0;

pub struct Tiles {
    url: String,
    /// It gets the credit where no attribution is given.
    pub(super) host: String,
    pub(super) attribution: Option<String>,
}

impl Tiles {
    pub fn parse(url: &str, attribution: Option<&str>) -> Result<Self> {
        let refuse = |fault: &str| {
            Error::with_hint(
                format!("tiles {fault}"),
                "Give a URL such as 'https://tiles.example.org/{z}/{x}/{y}.png'.",
            )
        };
        let url = url.trim();
        if url.len() > LONGEST_TEXT {
            return Err(refuse(&format!("must be a URL of at most {LONGEST_TEXT} bytes")));
        }
        let attribution = attribution.map(str::trim).filter(|text| !text.is_empty());
        if attribution.is_some_and(|text| text.len() > LONGEST_TEXT) {
            return Err(Error::with_hint(
                format!("attribution must have at most {LONGEST_TEXT} bytes"),
                "Give the credit as plain text, without markup.",
            ));
        }
        let attribution = attribution.map(String::from);
        let (scheme, rest) = url.split_once("://").unwrap_or_default();
        let authority = rest.split(['/', '\\', '?', '#']).next().unwrap_or_default();
        let host = authority.rsplit('@').next().unwrap_or_default();
        let is_web = ["http", "https"].iter().any(|web| scheme.eq_ignore_ascii_case(web));
        if !is_web || host.is_empty() || url.contains(char::is_control) {
            return Err(refuse("must be an http or https URL"));
        }
        let tiles = Self { url: url.into(), host: host.to_lowercase(), attribution };
        if !BLANKS.iter().all(|blank| url.contains(blank)) || tiles.url([0; 3]).contains('{') {
            return Err(refuse("must have {z}, {x} and {y} in it, and nothing else in braces"));
        }
        Ok(tiles)
    }

    /// Its licence asks for particular words.
    pub(super) fn is_openstreetmap(&self) -> bool {
        self.host.split('.').any(|part| part == "openstreetmap" || part == "osm")
    }

    fn url(&self, numbers: [i64; 3]) -> String {
        let fill =
            |url: String, (blank, number): (&str, i64)| url.replace(blank, &number.to_string());
        BLANKS.into_iter().zip(numbers).fold(self.url.clone(), fill)
    }

    /// The CSS of each tile under a map on which the whole world takes these pixels. The world
    /// repeats to the east and the west. A tile is a background, which a browser fetches only as
    /// the reader comes near, whereas an SVG's images are all fetched as the page loads.
    pub(super) fn over(&self, world: &Rect) -> Vec<String> {
        let zoom = (world.width() / TILE_PIXELS).log2().round().clamp(0.0, DEEPEST_ZOOM) as i64;
        let (count, mut tiles) = (1 << zoom, Vec::new());
        let size = world.width() / count as f64;
        let range = |origin: f64, length: f64| {
            (-origin / size).floor() as i64..((length - origin) / size).ceil() as i64
        };
        for y in range(world.min.y, SIZE.y).filter(|y| (0..count).contains(y)) {
            for x in range(world.min.x, SIZE.x) {
                let url = self.url([zoom, x.rem_euclid(count), y]);
                let url = url.replace('\\', "\\\\").replace('"', "\\\"");
                let [left, width] =
                    [world.min.x + x as f64 * size, size].map(|it| 100.0 * it / SIZE.x);
                let top = 100.0 * (world.min.y + y as f64 * size) / SIZE.y;
                let place = format!("left:{left:.3}%;top:{top:.3}%;width:{width:.3}%");
                tiles.push(format!("{place};background-image:url(\"{url}\")"));
            }
        }
        tiles
    }
}
