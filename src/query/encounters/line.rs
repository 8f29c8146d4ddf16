//! The offset from one object to the other while it changes at an even pace.

use crate::geometry::most;
use crate::geometry::wgs84::dot;

/// A vector in space. For planar coordinates, its third component is 0.
pub type Offset = [f64; 3];

/// An offset that changes evenly along one step. A point on the line is given as a share of the
/// step, from 0 to 1.
pub struct Line {
    /// `from` and `step` are divided by this length, so that their squares cannot overflow.
    unit: f64,
    from: Offset,
    step: Offset,
    /// The share at which the offset is shortest. It may lie outside 0 to 1.
    pub nearest: f64,
}

impl Line {
    pub fn new(from: Offset, to: Offset) -> Self {
        let parts = from.into_iter().chain(to);
        let unit = parts.fold(f64::MIN_POSITIVE, |unit, part| most(part.abs(), unit));
        let [from, to] = [from, to].map(|end| end.map(|part| part / unit));
        let step = [0, 1, 2].map(|i| to[i] - from[i]);
        let nearest = -dot(from, step) / dot(step, step);
        Self { unit, from, step, nearest: if nearest.is_finite() { nearest } else { 0.0 } }
    }

    pub fn length_at(&self, share: f64) -> f64 {
        let offset = [0, 1, 2].map(|i| self.from[i] + share * self.step[i]);
        dot(offset, offset).sqrt() * self.unit
    }

    pub fn step_length(&self) -> f64 {
        dot(self.step, self.step).sqrt() * self.unit
    }

    /// The two shares at which the offset has the length `limit`. The offset must get shorter than
    /// `limit` somewhere. Solving from the nearest point stays precise when a long step passes a
    /// small limit.
    pub fn crossings(&self, limit: f64) -> (f64, f64) {
        let (limit, miss) = (limit / self.unit, self.length_at(self.nearest) / self.unit);
        let half = (most((limit - miss) * (limit + miss), 0.0) / dot(self.step, self.step)).sqrt();
        (self.nearest - half, self.nearest + half)
    }
}
