//! The map: path, numbered squares and scale bar.

use super::layout::{MARGIN, WIDTH};
use super::survey::Survey;
use super::{label, path};
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::wgs84::SCALE;
use crate::geometry::{Point, Rect};

const HEIGHT: f64 = 480.0;
/// Pixels between the frame and the path.
const PADDING: f64 = 36.0;
/// A smaller square is drawn at this many pixels, to stay visible.
const SMALLEST_SQUARE: f64 = 9.0;
const TAG_HEIGHT: f64 = 18.0;
const CHARACTER_WIDTH: f64 = 7.0;

/// From coordinates to pixels, true to scale in the middle of the map.
struct View {
    frame: Rect,
    centre: Point,
    /// The length of one step of each coordinate: metres, or 1.
    unit: Point,
    /// The length that one pixel stands for.
    pixel: f64,
}

impl View {
    fn new(extent: Rect, frame: Rect, lonlat: bool) -> Self {
        let centre = extent.centre();
        let unit = match lonlat {
            true => SCALE.at(centre.y.abs().min(89.9999)),
            false => Point { x: 1.0, y: 1.0 },
        };
        // Measuring from the centre keeps the widest extent finite.
        let across = (extent.max.x - centre.x) * unit.x / (frame.width() / 2.0 - PADDING);
        let up = (extent.max.y - centre.y) * unit.y / (frame.height() / 2.0 - PADDING);
        Self { frame, centre, unit, pixel: across.max(up).max(f64::MIN_POSITIVE) }
    }

    fn to_pixels(&self, point: Point) -> Point {
        let middle = self.frame.centre();
        self.frame.clamp(Point {
            x: middle.x + (point.x - self.centre.x) * self.unit.x / self.pixel,
            y: middle.y - (point.y - self.centre.y) * self.unit.y / self.pixel,
        })
    }
}

/// Draws the map from `top` down, and returns where it ends.
pub fn draw(trajectory: &Trajectory, survey: &Survey, top: f64, out: &mut String) -> Result<f64> {
    let lonlat = trajectory.settings().is_lonlat();
    let frame = Rect::from([MARGIN, top, WIDTH - MARGIN, top + HEIGHT]);
    let view = View::new(survey.extent, frame, lonlat);
    *out += &rectangle("frame", frame);
    let data = path::data(trajectory, survey.span, |point| view.to_pixels(point))?;
    *out += &format!("<path class=\"path\" d=\"{data}\"/>\n");

    let (length, text) = label::round_length(view.pixel * 160.0, lonlat);
    let (x, y, width) = (frame.min.x + 12.0, frame.max.y - 16.0, length / view.pixel);
    *out += &format!("<path class=\"rule\" d=\"M{x} {y}v6h{width:.1}v-6\"/>");
    *out += &format!("<text x=\"{}\" y=\"{}\">{text}</text>\n", x + 6.0, y + 2.0);

    let half = SMALLEST_SQUARE / 2.0;
    let squares = survey.stays.iter().map(|stay| {
        let square =
            Rect::of(view.to_pixels(stay.square.min)).with(view.to_pixels(stay.square.max));
        square.union(Rect::of(square.centre()).grown(Point { x: half, y: half }))
    });
    let squares: Vec<Rect> = squares.collect();
    let mut taken = squares.clone();
    taken.push(Rect::from([x, y - 10.0, x + width, y + 6.0]));
    let mut tags = String::new();
    for ((stay, square), number) in survey.stays.iter().zip(squares).zip(1..) {
        let duration = label::duration(stay.span.duration());
        let tag = free_tag(square, format!("{number}: {duration}").len(), &frame, &taken);
        taken.push(tag);
        let to = tag.clamp(square.centre());
        let from = square.clamp(to);
        *out += &rectangle("stay", square);
        *out += &format!(
            "<path class=\"leader\" d=\"M{:.1} {:.1}L{:.1} {:.1}\"/>",
            from.x, from.y, to.x, to.y
        );
        // Longer stays come later in the file, and so lie on top.
        tags = format!(
            "{}<text x=\"{:.1}\" y=\"{:.1}\"><tspan class=\"number\">{number}:</tspan> {duration}</text>\n{tags}",
            rectangle("tag", tag),
            tag.min.x + 4.0,
            tag.max.y - 5.0
        );
    }
    *out += &tags;
    Ok(frame.max.y)
}

/// The nearest place for a square's tag that covers nothing in `taken`, or
/// failing that the nearest in the frame.
fn free_tag(square: Rect, characters: usize, frame: &Rect, taken: &[Rect]) -> Rect {
    const DIRECTIONS: [(f64, f64); 8] = [
        (1.0, -1.0),
        (-1.0, -1.0),
        (1.0, 1.0),
        (-1.0, 1.0),
        (1.0, 0.0),
        (-1.0, 0.0),
        (0.0, -1.0),
        (0.0, 1.0),
    ];
    let half = Point { x: characters as f64 * CHARACTER_WIDTH / 2.0 + 4.0, y: TAG_HEIGHT / 2.0 };
    let centre = square.centre();
    let tag_at = |distance: f64, (east, south): (f64, f64)| {
        let x = centre.x + east * (square.width() / 2.0 + distance + half.x);
        let y = centre.y + south * (square.height() / 2.0 + distance + half.y);
        Rect::of(Point { x, y }).grown(half)
    };
    let mut places = (0..8)
        .flat_map(|ring| {
            DIRECTIONS.map(|to| tag_at(8.0 + f64::from(ring) * (TAG_HEIGHT + 3.0), to))
        })
        .filter(|tag| frame.contains(tag));
    let free = places.clone().find(|tag| !taken.iter().any(|other| other.meets(tag)));
    free.or(places.next()).unwrap_or(Rect::of(centre).grown(half))
}

pub fn rectangle(class: &str, rect: Rect) -> String {
    let (x, y, width, height) = (rect.min.x, rect.min.y, rect.width(), rect.height());
    format!(
        "<rect class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"/>"
    )
}
