//! The box and the time-weighted mean of pieces of a path.

use super::{Edge, Fix, Gauge, Point, Rect, Span};
use crate::calendar::Micros;

#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub rect: Rect,
    /// The first position. Sums are relative to it, which keeps them precise.
    origin: Option<Point>,
    offset: Point,
    /// The time that all pieces will add up to.
    whole: f64,
}

impl Summary {
    /// An empty summary for pieces that last `duration` in all.
    pub fn new(duration: Micros) -> Self {
        Self {
            rect: Rect::EMPTY,
            origin: None,
            offset: Point::default(),
            whole: duration.max(1) as f64,
        }
    }

    pub fn add(&mut self, rect: Rect, mean: Point, duration: Micros) {
        let origin = *self.origin.get_or_insert(mean);
        let weight = duration as f64 / self.whole;
        self.offset.x += (mean.x - origin.x) * weight;
        self.offset.y += (mean.y - origin.y) * weight;
        self.rect = self.rect.union(rect);
    }

    /// Adds what lies within `span` of an edge.
    pub fn add_edge(&mut self, edge: Edge, span: Span, gauge: &Gauge) {
        for piece in gauge.pieces(&edge.from, &edge.to) {
            if let Some(part) = piece.span().cut(span) {
                let (from, to) = (piece.at(part.start), piece.at(part.end));
                self.add(Rect::of(from).with(to), from.midway(to), part.duration());
            }
        }
    }

    /// Adds whole edges.
    pub fn add_path(&mut self, path: &[Fix], gauge: &Gauge) {
        match gauge.has_waits() {
            true => self.add_leaving(path, |_, [from, to]| gauge.departure(from, to)),
            false => self.add_leaving(path, |_, [from, _]| from.t),
        }
    }

    /// Adds whole edges. `departure` says when the object sets out on one, given its number.
    pub fn add_leaving(&mut self, path: &[Fix], departure: impl Fn(usize, &[Fix; 2]) -> Micros) {
        let Some(first) = path.first() else { return };
        let origin = *self.origin.get_or_insert(first.point());
        let half_share = 0.5 / self.whole;
        let (mut rect, mut offset) = (self.rect.with(first.point()), self.offset);
        for (number, edge @ [a, b]) in path.array_windows().enumerate() {
            let leaves = departure(number, edge);
            let (wait, travel) = ((leaves - a.t) as f64, (b.t - leaves) as f64);
            let (at_a, at_b) = ((travel + 2.0 * wait) * half_share, travel * half_share);
            offset.x += (a.x - origin.x) * at_a + (b.x - origin.x) * at_b;
            offset.y += (a.y - origin.y) * at_a + (b.y - origin.y) * at_b;
            rect = rect.with(b.point());
        }
        (self.rect, self.offset) = (rect, offset);
    }

    pub fn mean(&self) -> Point {
        let origin = self.origin.unwrap_or_default();
        self.rect.clamp(Point { x: origin.x + self.offset.x, y: origin.y + self.offset.y })
    }
}
