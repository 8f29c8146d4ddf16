//! A map of paths, stops and places, as an `svg` element. `templates/map.css` has its style.

mod arrows;
mod close_up;
mod pins;
mod projection;
mod sketch;

pub use pins::Spot;
pub use projection::Outline;

use askama::Template;
use askama::filters::HtmlSafe;

use crate::geometry::{Point, Rect, Span};
use arrows::Arrows;
use pins::Pin;
use projection::Projection;
use sketch::Sketch;

/// The radius of the disc of the busiest place, in pixels. A disc's area follows its time.
const LARGEST: f64 = 18.0;
/// A path that is longer than this many widths of its map is too tangled to follow, and is faint.
const TANGLE: f64 = 25.0;

/// The part of an edge that lies in the window, or a fix at which a gap starts or ends.
#[derive(Clone, Copy)]
pub struct Leg {
    pub kind: LegKind,
    pub span: Span,
    pub from: Point,
    pub to: Point,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LegKind {
    Seen,
    Assumed,
    BesideGap,
}

#[derive(Template)]
#[template(path = "map.svg")]
pub struct Map {
    pub projection: Projection,
    seen: Sketch,
    assumed: Sketch,
    gaps: Sketch,
    stops: Sketch,
    assumed_stops: Sketch,
    arrows: Arrows,
    /// The first position and the last.
    ends: Option<(Point, Point)>,
    /// Each with its radius.
    discs: Vec<(Point, f64)>,
    pins: Vec<Pin>,
    /// What a close-up shows, and the centre of the word that says so.
    enlarged: Option<(Rect, Point)>,
}

impl HtmlSafe for Map {}

impl Map {
    /// `None` if the outline is empty. Its path data take about `bytes` at most. The busiest of
    /// the `places` comes first.
    pub fn new(outline: &Outline, places: &[Spot], size: Point, bytes: usize) -> Option<Self> {
        let projection = Projection::new(outline, size)?;
        let radius = |place: &Spot| LARGEST * (place.total as f64 / places[0].total as f64).sqrt();
        let discs = places.iter().filter(|place| place.total > 0);
        let discs = discs.filter_map(|place| Some((projection.shown(place.point)?, radius(place))));
        Some(Self {
            seen: Sketch::new(bytes * 2 / 3),
            assumed: Sketch::new(bytes / 3),
            gaps: Sketch::new(bytes / 6),
            stops: Sketch::new(bytes / 6),
            assumed_stops: Sketch::new(bytes / 6),
            arrows: Arrows::default(),
            ends: None,
            discs: discs.collect(),
            pins: pins::place(places.iter(), &projection, &[]),
            enlarged: None,
            projection,
        })
    }

    /// A larger map of those `places` that crowd each other on this one, if it would part them.
    /// This map then outlines it, and leaves it to name the places in it.
    pub fn close_up(&mut self, places: &[Spot], size: Point, bytes: usize) -> Option<Self> {
        let pixels = Vec::from_iter(places.iter().map(|it| self.projection.to_pixels(it.point)));
        let mut outline = Outline::new(self.projection.settings);
        close_up::choose(&pixels, size).into_iter().for_each(|i| outline.follow(places[i].point));
        let near = Self::new(&outline, places, size, bytes)?;
        let frame = self.projection.frame_of(&near.projection);
        if frame.width() * close_up::LEAST_ZOOM > size.x {
            return None;
        }
        let others = places.iter().filter(|place| near.projection.shown(place.point).is_none());
        let frame = frame.union(Rect::of(frame.centre()).grown(Point { x: LARGEST, y: LARGEST }));
        let label = Point { x: frame.centre().x, y: frame.min.y - 9.0 };
        let taken = [-24.0, 0.0, 24.0].map(|east| label.shifted(east));
        self.pins = pins::place(others, &self.projection, &taken);
        self.enlarged = Some((frame, label));
        Some(near)
    }

    /// Draws the next leg of a path that a reader can follow, with its direction and its gaps.
    pub fn follow(&mut self, leg: Leg) {
        self.projection.lines(leg.from, leg.to, |a, b| match leg.kind {
            LegKind::BesideGap => self.gaps.dot(a),
            kind => {
                self.arrows.follow(a, b);
                if kind == LegKind::Seen { self.seen.line(a, b) } else { self.assumed.line(a, b) }
            }
        });
    }

    /// Draws a leg of one of many paths, as a line alone.
    pub fn trace(&mut self, leg: Leg) {
        let sketch = if leg.kind == LegKind::Seen { &mut self.seen } else { &mut self.assumed };
        self.projection.lines(leg.from, leg.to, |a, b| sketch.line(a, b));
    }

    pub fn stop(&mut self, point: Point, is_assumed: bool) {
        if let Some(pixel) = self.projection.shown(point) {
            if is_assumed { self.assumed_stops.dot(pixel) } else { self.stops.dot(pixel) }
        }
    }

    /// Marks where the outline of a path began and ended.
    pub fn mark_ends(&mut self, outline: &Outline) {
        self.ends = outline.ends.map(|ends| ends.map(|end| self.projection.to_pixels(end)).into());
    }

    fn is_tangle(&self) -> bool {
        self.seen.length() > TANGLE * self.projection.size.x
    }

    /// Classes with their drawings, from the bottom up.
    fn layers(&self) -> impl Iterator<Item = (&str, &Sketch)> {
        let layers = [
            ("way guess", &self.assumed),
            ("way", &self.seen),
            ("stop", &self.assumed_stops),
            ("hole", &self.assumed_stops),
            ("stop", &self.stops),
            ("lost", &self.gaps),
        ];
        layers.into_iter().filter(|(_, sketch)| !sketch.is_empty())
    }
}
