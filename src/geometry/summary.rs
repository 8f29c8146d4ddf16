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
        if gauge.has_waits() {
            return self.add_waiting_path(
                path,
                path.windows(2).map(|edge| gauge.departure(&edge[0], &edge[1])),
            );
        }
        self.add_edges(path, path.windows(2).map(|edge| [(edge[1].t - edge[0].t) as f64; 2]));
    }

    /// Adds whole edges, given when the object leaves each fix.
    pub fn add_waiting_path(&mut self, path: &[Fix], departures: impl Iterator<Item = Micros>) {
        let weights = path.windows(2).zip(departures).map(|(edge, departure)| {
            let travel = (edge[1].t - departure) as f64;
            [travel + 2.0 * (departure - edge[0].t) as f64, travel]
        });
        self.add_edges(path, weights);
    }

    /// `weights` has twice the time that each end of each edge stands for.
    fn add_edges(&mut self, path: &[Fix], weights: impl Iterator<Item = [f64; 2]>) {
        let Some(first) = path.first() else { return };
        let origin = *self.origin.get_or_insert(first.point());
        let half_share = 0.5 / self.whole;
        let (mut rect, mut offset) = (self.rect.with(first.point()), self.offset);
        for ((a, b), weights) in path.iter().zip(&path[1..]).zip(weights) {
            let [at_a, at_b] = weights.map(|weight| weight * half_share);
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
