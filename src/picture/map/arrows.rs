//! The arrowheads that show which way a path runs.

use super::projection::distance;
use crate::geometry::Point;

/// The pixels of path from one arrow to the next.
const ARROW_EVERY: f64 = 110.0;
/// The least pixels between any two arrows on the map.
const ARROWS_APART: f64 = 70.0;

#[derive(Default)]
pub struct Arrows {
    /// Each with its direction, in degrees clockwise from the east.
    pub placed: Vec<(Point, f64)>,
    /// A point a few pixels back, so that noise does not set the direction.
    behind: Option<Point>,
    since_last: f64,
}

impl Arrows {
    pub fn follow(&mut self, a: Point, b: Point) {
        let from = self.behind.filter(|&behind| distance(behind, a) < 8.0).unwrap_or(a);
        let length = distance(from, b);
        self.behind = Some(if length < 8.0 { from } else { b });
        if length < 8.0 {
            return;
        }
        self.since_last += length;
        let middle = from.midway(b);
        if self.since_last >= ARROW_EVERY
            && self.placed.iter().all(|&(other, _)| distance(other, middle) >= ARROWS_APART)
        {
            self.since_last = 0.0;
            self.placed.push((middle, (b.y - from.y).atan2(b.x - from.x).to_degrees()));
        }
    }
}
