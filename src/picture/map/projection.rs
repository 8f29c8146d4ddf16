//! From coordinates to the pixels of a map, with its grid and its scale.

use std::cell::Cell;

use crate::geometry::longitude::{self, TURN};
use crate::geometry::wgs84::SCALE;
use crate::geometry::{Edge, Gauge, Point, Rect};
use crate::picture::label;
use crate::settings::Settings;

/// The pixels between a map's border and what it must show.
pub const PADDING: f64 = 36.0;
/// Tiles end at about this latitude.
const FURTHEST_LATITUDE: f64 = 85.0;
/// The most pixels between two lines of the grid, and in the scale bar.
const SPACING: Point = Point { x: 330.0, y: 220.0 };
const LONGEST_BAR: f64 = 170.0;
/// A map's height is at least this many times `side`, so that noise does not look like travel.
const LEAST_SIDES: f64 = 5.0;

/// What a map has to show.
pub struct Outline {
    settings: Settings,
    extent: Rect,
    last: Option<Point>,
}

impl Outline {
    pub fn new(settings: Settings) -> Self {
        Self { settings, extent: Rect::EMPTY, last: None }
    }

    /// Goes on to a point, the short way round the earth.
    pub fn follow(&mut self, point: Point) {
        let last = self.last.get_or_insert(point);
        *last = longitude::beside(point, *last, self.settings.is_lonlat());
        self.extent = self.extent.with(*last);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Planar,
    /// The projection that tiles use.
    Mercator,
    /// Even degrees, for a map that reaches too near a pole for Mercator.
    Polar,
}

pub struct Projection {
    pub settings: Settings,
    pub size: Point,
    kind: Kind,
    /// In coordinates, and as they are once Mercator has stretched them.
    centre: Point,
    origin: Point,
    /// The length of one unit of each of the latter: metres near a pole, and otherwise 1.
    unit: Point,
    /// The length that one pixel stands for.
    pixel: f64,
    /// The last latitude that was stretched, and the result. A path asks for each twice.
    recent: Cell<(f64, f64)>,
}

impl Projection {
    /// `None` if there is nothing to show.
    pub fn new(outline: &Outline, size: Point) -> Option<Self> {
        let Outline { settings, mut extent, last } = *outline;
        last?;
        let (mut centre, mut unit) = (extent.centre(), Point { x: 1.0, y: 1.0 });
        let side = (settings.side * LEAST_SIDES).min(f64::MAX);
        extent = extent.union(Gauge::new(&Settings { side, ..settings }).square(centre));
        let kind = match extent.min.y.abs().max(extent.max.y.abs()) {
            _ if !settings.is_lonlat() => Kind::Planar,
            ..=FURTHEST_LATITUDE => Kind::Mercator,
            _ => Kind::Polar,
        };
        if kind != Kind::Planar {
            // A track that circles the earth is folded onto one turn.
            extent.min.x = extent.min.x.max(centre.x - TURN / 2.0);
            extent.max.x = extent.max.x.min(centre.x + TURN / 2.0);
        }
        if kind == Kind::Mercator {
            (extent.min.y, extent.max.y) = (stretched(extent.min.y), stretched(extent.max.y));
            centre.y = unstretched(extent.centre().y);
        } else if kind == Kind::Polar {
            unit = SCALE.at(centre.y.abs().min(89.9999));
        }
        // Measuring from the centre keeps the widest extent finite.
        let origin = extent.centre();
        let across = (extent.max.x - origin.x) * unit.x / (size.x / 2.0 - PADDING);
        let up = (extent.max.y - origin.y) * unit.y / (size.y / 2.0 - PADDING);
        let pixel = across.max(up).max(f64::MIN_POSITIVE);
        Some(Self { settings, size, kind, centre, origin, unit, pixel, recent: Cell::default() })
    }

    fn frame(&self) -> Rect {
        Rect::of(Point::default()).with(self.size)
    }

    /// The pixel of a point, unless that lies outside the map.
    pub fn shown(&self, point: Point) -> Option<Point> {
        Some(self.to_pixels(point)).filter(|&pixel| self.frame().contains(&Rect::of(pixel)))
    }

    /// The pixels that another map's area takes on this one.
    pub fn frame_of(&self, other: &Self) -> Rect {
        let Rect { min, max } =
            other.extent().shifted(self.beside(other.centre, self.centre).x - other.centre.x);
        Rect::of(self.project(min)).with(self.project(max))
    }

    pub fn to_pixels(&self, point: Point) -> Point {
        self.project(self.beside(point, self.centre))
    }

    /// Calls `see` with what the map shows of the line between two points. A line that leaves the
    /// map's 360 degrees is drawn again where it comes back in on the other side.
    pub fn lines(&self, from: Point, to: Point, mut see: impl FnMut(Point, Point)) {
        let mut clip = |from: Point, to: Point| {
            let (a, b, frame) = (self.project(from), self.project(to), self.frame());
            let at =
                |share: f64| Point { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
            if let Some((enter, leave)) = Edge::passage(a, b, 1.0, &frame) {
                see(frame.clamp(at(enter)), frame.clamp(at(leave)));
            }
        };
        let from = self.beside(from, self.centre);
        let to = self.beside(to, from);
        clip(from, to);
        let shift = self.beside(to, self.centre).x - to.x;
        if shift != 0.0 {
            clip(from.shifted(shift), to.shifted(shift));
        }
    }

    fn beside(&self, point: Point, other: Point) -> Point {
        longitude::beside(point, other, self.kind != Kind::Planar)
    }

    fn project(&self, point: Point) -> Point {
        if self.kind != Kind::Mercator {
            return self.scaled(point);
        }
        if self.recent.get().0 != point.y {
            self.recent.set((point.y, stretched(point.y)));
        }
        self.scaled(Point { y: self.recent.get().1, ..point })
    }

    /// The pixel of a point that is stretched already. It may lie outside the map, but is finite.
    fn scaled(&self, point: Point) -> Point {
        Rect::from([-1e15, -1e15, 1e15, 1e15]).clamp(Point {
            x: self.size.x / 2.0 + (point.x - self.origin.x) * self.unit.x / self.pixel,
            y: self.size.y / 2.0 - (point.y - self.origin.y) * self.unit.y / self.pixel,
        })
    }

    /// The coordinates that the map shows.
    fn extent(&self) -> Rect {
        let half = |pixels: f64, unit: f64| pixels / 2.0 * self.pixel / unit;
        let Rect { mut min, mut max } = Rect::of(self.origin)
            .grown(Point { x: half(self.size.x, self.unit.x), y: half(self.size.y, self.unit.y) });
        if self.kind == Kind::Mercator {
            (min.y, max.y) = (unstretched(min.y), unstretched(max.y));
        }
        Rect { min, max }
    }

    /// The pixels of the square that tiles divide, if they fit this map.
    pub fn world(&self) -> Option<Rect> {
        let corner = |x: f64, y: f64| self.scaled(Point { x, y });
        (self.kind == Kind::Mercator)
            .then(|| Rect::of(corner(-180.0, 180.0)).with(corner(180.0, -180.0)))
    }

    /// The lines from top to bottom, and those from left to right, each with its pixel and its label.
    pub fn grid(&self) -> [Vec<(f64, String)>; 2] {
        let (Rect { min, max }, size) = (self.extent(), self.size);
        let step = |range: f64, share: f64| match label::round_length(range * share) {
            // The step must divide 360.
            degrees if degrees >= 50.0 && self.kind != Kind::Planar => degrees * 0.9,
            step => step,
        };
        let name = |value: f64, step: f64, letters| match self.kind {
            Kind::Planar => label::number(value, step),
            _ => label::degrees(value + longitude::normalising_shift(value), step, letters),
        };
        let across = step(max.x - min.x, SPACING.x / size.x);
        let columns = ticks(min.x, max.x, across)
            .map(|x| (self.project(Point { x, ..self.centre }).x, name(x, across, ["W", "E"])));
        let up = step(max.y - min.y, SPACING.y / size.y);
        let rows = ticks(min.y, max.y, up)
            .filter(|y| self.kind == Kind::Planar || y.abs() <= 90.0)
            .map(|y| (self.project(Point { y, ..self.centre }).y, name(y, up, ["S", "N"])));
        // The labels of lines near the border would be cut, or meet others.
        let columns = columns.filter(|(x, _)| (5.0..size.x - 90.0).contains(x)).collect();
        [columns, rows.filter(|(y, _)| (50.0..size.y - 50.0).contains(y)).collect()]
    }

    /// The pixels of the scale bar, and its label.
    pub fn scale(&self) -> (f64, String) {
        let pixel = match self.kind {
            Kind::Mercator => self.pixel * SCALE.at(self.centre.y.abs()).x,
            _ => self.pixel,
        };
        let length = label::round_length(pixel * LONGEST_BAR);
        let mut name = label::length(length, self.kind != Kind::Planar);
        // Over more than a few degrees, the scale changes visibly.
        if self.kind == Kind::Polar || self.kind == Kind::Mercator && self.extent().height() > 2.0 {
            name += &format!(" at {}", label::degrees(self.centre.y, 1.0, ["S", "N"]));
        }
        (length / pixel, name)
    }
}

/// The multiples of `step` in a range. There are none where floats cannot tell them apart.
fn ticks(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step).ceil();
    let count = if first.abs() < 1e13 { 12 } else { 0 };
    (0..count)
        .map(move |i| (first + f64::from(i)) * step)
        .filter(move |&value| low <= value && value <= high)
}

/// Mercator's northing, in degrees of longitude.
fn stretched(latitude: f64) -> f64 {
    let sine = latitude.to_radians().sin();
    (((1.0 + sine) / (1.0 - sine)).ln() / 2.0).to_degrees()
}

fn unstretched(northing: f64) -> f64 {
    northing.to_radians().tanh().asin().to_degrees()
}

/// In pixels.
pub fn distance(a: Point, b: Point) -> f64 {
    ((a.x - b.x).powi(2) + (a.y - b.y).powi(2)).sqrt()
}
