//! A map of paths, stops and places, as an `svg` element. `templates/map.css` has its style.

mod arrows;
mod close_up;
mod pins;
mod projection;
mod sketch;

pub use projection::Outline;

use askama::Template;
use askama::filters::HtmlSafe;

use super::label;
use crate::geometry::{Point, Rect, Span};
use crate::query::Place;
use arrows::Arrows;
use pins::{LETTER, Pin};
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
    pub has_letters: bool,
    /// What a close-up shows, and the centre of the word that says so.
    enlarged: Option<(Rect, Point)>,
}

impl HtmlSafe for Map {}

impl Map {
    /// `None` if the outline is empty. Its path data take about `bytes` at most. The busiest of
    /// the `places` comes first.
    pub fn new(outline: &Outline, places: &[Place], size: Point, bytes: usize) -> Option<Self> {
        let projection = Projection::new(outline, size)?;
        let radius = |place: &Place| LARGEST * (place.total as f64 / places[0].total as f64).sqrt();
        let discs = places.iter().filter(|place| place.total > 0);
        let discs = discs.filter_map(|place| Some((projection.shown(place.mean)?, radius(place))));
        Some(Self {
            seen: Sketch::new(bytes * 2 / 3),
            assumed: Sketch::new(bytes / 3),
            gaps: Sketch::new(bytes / 6),
            stops: Sketch::new(bytes / 6),
            assumed_stops: Sketch::new(bytes / 6),
            arrows: Arrows::default(),
            ends: None,
            discs: discs.collect(),
            pins: pins::place(places.iter().enumerate(), &projection, &[]),
            has_letters: false,
            enlarged: None,
            projection,
        })
    }

    /// A larger map of those `places` that crowd each other on this one, if it would part them.
    /// This map then outlines it, and leaves it to name the places in it.
    pub fn close_up(&mut self, places: &[Place], size: Point, bytes: usize) -> Option<Self> {
        let pixels = Vec::from_iter(places.iter().map(|it| self.projection.to_pixels(it.mean)));
        let mut outline = Outline::new(self.projection.settings);
        close_up::choose(&pixels, size).into_iter().for_each(|i| outline.follow(places[i].mean));
        let near = Self::new(&outline, places, size, bytes)?;
        let frame = self.projection.frame_of(&near.projection);
        if frame.width() * close_up::LEAST_ZOOM > size.x {
            return None;
        }
        let others = places
            .iter()
            .enumerate()
            .filter(|(_, place)| near.projection.shown(place.mean).is_none());
        let frame = frame.union(Rect::of(frame.centre()).grown(Point { x: LARGEST, y: LARGEST }));
        // The word stays on the map, and below the labels along its top.
        let (half, whole) = (Point { x: 4.0 * LETTER.x, y: LETTER.y / 2.0 }, self.projection.size);
        let y = if frame.min.y < 2.0 * LETTER.y { frame.max.y + half.y } else { frame.min.y - 9.0 };
        let word = Point { x: frame.centre().x.clamp(half.x, whole.x - half.x), y };
        self.pins = pins::place(others, &self.projection, &[frame, Rect::of(word).grown(half)]);
        self.enlarged = Some((frame, word));
        Some(near)
    }

    /// Draws the next leg of a path that a reader can follow, with its direction and its gaps.
    pub fn follow(&mut self, leg: Leg) {
        self.ends.get_or_insert((leg.from, leg.to)).1 = leg.to;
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

    fn is_tangle(&self) -> bool {
        self.seen.length() > TANGLE * self.projection.size.x
    }
}
