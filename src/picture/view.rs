//! A framed map: from coordinates to pixels, with ticks and a scale bar.

use super::label;
use super::layout::{rectangle, shape, text};
use crate::geometry::wgs84::SCALE;
use crate::geometry::{Point, Rect, longitude};

/// Pixels between the frame and what it must show.
const PADDING: f64 = 36.0;
/// The most pixels between two lines of the grid.
const SPACING: Point = Point { x: 220.0, y: 150.0 };

/// A map in which longitude and latitude are both linear. Their proportion is true at one latitude.
pub struct View {
    pub frame: Rect,
    centre: Point,
    /// The length of one unit of each coordinate: metres for a degree, or 1 in the plane.
    unit: Point,
    /// The length that one pixel stands for.
    pub pixel: f64,
    /// On lon/lat, where the scale is true.
    latitude: Option<f64>,
}

impl View {
    pub fn new(extent: Rect, frame: Rect, latitude: Option<f64>) -> Self {
        let centre = extent.centre();
        let unit = latitude.map_or(Point { x: 1.0, y: 1.0 }, |y| SCALE.at(y.abs().min(89.9999)));
        // Measuring from the centre keeps the widest extent finite.
        let across = (extent.max.x - centre.x) * unit.x / (frame.width() / 2.0 - PADDING);
        let up = (extent.max.y - centre.y) * unit.y / (frame.height() / 2.0 - PADDING);
        Self { frame, centre, unit, pixel: across.max(up).max(f64::MIN_POSITIVE), latitude }
    }

    /// It may lie outside the frame, but is finite.
    pub fn to_pixels(&self, point: Point) -> Point {
        let middle = self.frame.centre();
        Rect::from([-1e15, -1e15, 1e15, 1e15]).clamp(Point {
            x: middle.x + (point.x - self.centre.x) * self.unit.x / self.pixel,
            y: middle.y - (point.y - self.centre.y) * self.unit.y / self.pixel,
        })
    }

    pub fn shows(&self, pixel: Point) -> bool {
        self.frame.contains(&Rect::of(pixel))
    }

    /// The coordinates within the frame.
    pub fn extent(&self) -> Rect {
        let half = |pixels: f64, unit: f64| pixels / 2.0 * self.pixel / unit;
        let Self { frame, unit, .. } = self;
        Rect::of(self.centre)
            .grown(Point { x: half(frame.width(), unit.x), y: half(frame.height(), unit.y) })
    }

    /// Draws the frame, with a grid and its coordinates.
    pub fn draw_frame(&self, out: &mut String) {
        let (Rect { min, max }, extent, mut grid) = (self.frame, self.extent(), String::new());
        *out += &rectangle("frame", self.frame);
        let step = match label::round_length(SPACING.x * self.pixel / self.unit.x) {
            // The step must divide 360.
            degrees if degrees >= 50.0 && self.latitude.is_some() => degrees * 0.9,
            step => step,
        };
        for value in ticks(extent.min.x, extent.max.x, step) {
            let x = self.to_pixels(Point { x: value, ..self.centre }).x;
            let name = match self.latitude {
                Some(_) => {
                    label::degrees(value + longitude::normalising_shift(value), step, ["W", "E"])
                }
                None => label::number(value, step),
            };
            grid += &format!("M{x:.1} {}V{}", min.y, max.y + 3.0);
            *out += &text("axis middle", Point { x: x.min(max.x - 12.0), y: max.y + 15.0 }, &name);
        }
        let step = label::round_length(SPACING.y * self.pixel / self.unit.y);
        for value in ticks(extent.min.y, extent.max.y, step) {
            let y = self.to_pixels(Point { y: value, ..self.centre }).y;
            let name = match self.latitude {
                Some(_) if value.abs() > 90.0 => continue,
                Some(_) => label::degrees(value, step, ["S", "N"]),
                None => label::number(value, step),
            };
            grid += &format!("M{} {y:.1}H{}", min.x - 3.0, max.x);
            *out += &text("axis end", Point { x: min.x - 6.0, y: y + 4.0 }, &name);
        }
        *out += &shape("grid", &grid);
    }

    /// Draws the scale bar, and returns the room that it takes.
    pub fn draw_scale(&self, out: &mut String) -> Rect {
        let length = label::round_length(self.pixel * (self.frame.width() / 4.3));
        let (x, y, width) = (self.frame.min.x + 12.0, self.frame.max.y - 16.0, length / self.pixel);
        *out += &shape("rule", &format!("M{x} {y}v6h{width:.1}v-6"));
        *out += &text(
            "halo",
            Point { x: x + 6.0, y: y + 2.0 },
            &label::length(length, self.latitude.is_some()),
        );
        // Over more than a degree, the scale from west to east changes visibly.
        if let Some(latitude) = self.latitude.filter(|_| self.extent().height() > 1.0) {
            let note = format!("at {}", label::degrees(latitude, 1.0, ["S", "N"]));
            *out += &text("axis halo", Point { x: x + width + 6.0, y: y + 6.0 }, &note);
        }
        Rect::from([x, y - 10.0, x + width + 50.0, y + 6.0])
    }
}

/// The multiples of `step` in a range. There are none where floats cannot tell them apart.
pub fn ticks(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step).ceil();
    let count = if first.abs() < 1e13 { 12 } else { 0 };
    (0..count)
        .map(move |i| (first + f64::from(i)) * step)
        .filter(move |&value| low <= value && value <= high)
}
