//! What lies within reach of a region, and the bounds that follow from it.

use super::region::Region;
use crate::geometry::{Edge, Point, Rect, least, most};

/// An edge, cut to the window.
#[derive(Clone, Copy)]
pub struct Piece {
    pub from: Point,
    pub to: Point,
    pub time: f64,
}

impl Piece {
    pub fn rect(&self) -> Rect {
        Rect::of(self.from).with(self.to)
    }

    /// The time that this piece would need to cross a square of `size`, on each axis.
    fn crossing(&self, size: Point) -> Point {
        Point {
            x: self.time * (size.x / (self.to.x - self.from.x).abs()),
            y: self.time * (size.y / (self.to.y - self.from.y).abs()),
        }
    }

    pub fn at(&self, time: f64) -> Point {
        let share = time / self.time;
        Point {
            x: self.from.x * (1.0 - share) + self.to.x * share,
            y: self.from.y * (1.0 - share) + self.to.y * share,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Content {
    /// No square of the region holds more time.
    pub bound: f64,
    pub rect: Rect,
    /// Positions times their weight, summed.
    moment: Point,
}

impl Content {
    pub const EMPTY: Self =
        Self { bound: 0.0, rect: Rect::EMPTY, moment: Point { x: 0.0, y: 0.0 } };

    pub fn add(&mut self, rect: Rect, time: f64) {
        self.bound += time;
        self.rect = self.rect.union(rect);
        self.moment.x += (rect.min.x + rect.max.x) * time;
        self.moment.y += (rect.min.y + rect.max.y) * time;
    }

    /// The rough centre of the time spent. It only decides the order of the search.
    pub fn middle(&self) -> Point {
        Point { x: self.moment.x / (2.0 * self.bound), y: self.moment.y / (2.0 * self.bound) }
    }

    /// Adds the part of a piece that is within reach, and says if there is one.
    pub fn add_piece(&mut self, piece: &Piece, region: &Region) -> bool {
        let (reach, rect) = (&region.reach, piece.rect());
        if !reach.meets(&rect) {
            return false;
        }
        let (rect, mut time) = if reach.contains(&rect) {
            (rect, piece.time)
        } else if let Some((enter, leave)) = Edge::passage(piece.from, piece.to, piece.time, reach)
        {
            let [from, to] = [enter, leave].map(|time| reach.clamp(rect.clamp(piece.at(time))));
            (Rect::of(from).with(to), leave - enter)
        } else {
            return false;
        };
        if !rect.is_within(region.size) {
            let crossing = piece.crossing(region.size);
            time = least(crossing.x, least(crossing.y, time));
        }
        self.add(rect, time);
        true
    }
}

/// An upper bound on the time in any square, for pieces in time order. While the pieces advance
/// along one axis, they spend no longer in a square than the slowest of them would need to cross
/// it. This rules out a steady drive, where every square is as good as the next.
pub fn bound_by_headway(pieces: &[Piece], size: Point) -> f64 {
    let along = |axis: fn(Point) -> f64| {
        let advances = |a: &Piece, b: &Piece| {
            let stops = [a.from, a.to, b.from, b.to].map(axis);
            stops.is_sorted() || stops.iter().rev().is_sorted()
        };
        let run_bound = |run: &[Piece]| {
            let (time, slowest) = run.iter().fold((0.0, 0.0), |(time, slowest), piece| {
                (time + piece.time, most(slowest, axis(piece.crossing(size))))
            });
            least(slowest, time)
        };
        pieces.chunk_by(advances).map(run_bound).sum()
    };
    least(along(|point| point.x), along(|point| point.y))
}
