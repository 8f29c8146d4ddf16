//! The maps: of an object's track, and of the fleet's places.

mod pins;
mod projection;
mod sketch;
mod tiles;

pub use projection::Outline;
pub use tiles::Tiles;

use askama::Template;
use askama::filters::HtmlSafe;

use super::places::Places;
use super::source::Entry;
use super::track::{LegKind, Track};
use crate::error::Result;
use crate::geometry::Point;
use crate::picture::path::Arrows;
use crate::settings::Settings;
use pins::Pin;
use projection::{Grid, Projection, SIZE, Scale};
use sketch::Sketch;
use tiles::Tile;

#[derive(Template)]
#[template(path = "map.html")]
pub struct Map<'a> {
    size: Point,
    background: Option<(&'a Tiles, Vec<Tile>)>,
    grid: Grid,
    scale: Scale,
    /// Classes with their path data, from the bottom up.
    layers: Vec<(&'static str, String)>,
    arrows: String,
    /// The first position and the last.
    ends: Option<(Point, Point)>,
    pins: Vec<Pin>,
}

impl HtmlSafe for Map<'_> {}

impl<'a> Map<'a> {
    fn new(projection: &Projection, places: &Places, tiles: Option<&'a Tiles>) -> Self {
        let spots = places.pins().map(|(mark, point)| (mark, projection.to_pixels(point)));
        Self {
            size: SIZE,
            background: tiles
                .zip(projection.world())
                .map(|(tiles, world)| (tiles, tiles.over(world))),
            grid: projection.grid(),
            scale: projection.scale(),
            layers: Vec::new(),
            arrows: String::new(),
            ends: None,
            pins: pins::place(&Vec::from_iter(spots)),
        }
    }

    /// `None` without places.
    pub fn of_places(
        settings: Settings,
        places: &Places,
        tiles: Option<&'a Tiles>,
    ) -> Option<Self> {
        let mut outline = Outline::new(settings);
        places.pins().for_each(|(_, point)| outline.follow(point));
        Some(Self::new(&Projection::new(&outline)?, places, tiles))
    }

    /// `None` if the track has no position. Its path data take about `bytes` at most.
    pub fn of_track(
        outline: &Outline,
        track: &Track,
        entries: &[Entry],
        places: &Places,
        tiles: Option<&'a Tiles>,
        bytes: usize,
    ) -> Result<Option<Self>> {
        let Some(projection) = Projection::new(outline) else { return Ok(None) };
        let [mut seen, mut assumed] = [bytes * 2 / 3, bytes / 3].map(Sketch::new);
        let [mut gaps, mut stops, mut assumed_stops] = [bytes / 6; 3].map(Sketch::new);
        let mut arrows = Arrows::default();
        track.walk(|leg| {
            projection.lines(leg.from, leg.to, |a, b| match leg.kind {
                LegKind::BesideGap => gaps.dot(a),
                kind => {
                    arrows.follow(a, b);
                    if kind == LegKind::Seen { seen.line(a, b) } else { assumed.line(a, b) }
                }
            });
            Ok(())
        })?;
        for (entry, point) in entries.iter().filter_map(|entry| Some((entry, entry.point?))) {
            let is_assumed = entry.assumed > entry.span.duration() / 2;
            let sketch = if is_assumed { &mut assumed_stops } else { &mut stops };
            sketch.dot(projection.to_pixels(point));
        }
        let assumed_stops = assumed_stops.finish();
        let mut layers = vec![
            ("way guess", assumed.finish()),
            ("way", seen.finish()),
            ("stop", assumed_stops.clone()),
            ("hole", assumed_stops),
            ("stop", stops.finish()),
            ("lost", gaps.finish()),
        ];
        layers.retain(|(_, data)| !data.is_empty());
        let ends = outline.ends.map(|ends| ends.map(|end| projection.to_pixels(end)).into());
        Ok(Some(Self {
            layers,
            arrows: arrows.data,
            ends,
            ..Self::new(&projection, places, tiles)
        }))
    }
}
