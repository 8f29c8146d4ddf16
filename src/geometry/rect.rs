//! Closed axis-parallel boxes.

use serde::{Deserialize, Serialize};

use super::{Fix, Point, least, most};
use crate::error::{Error, Number, Result};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 4]", into = "[f64; 4]")]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    /// The box of no points, which leaves any union as it was.
    pub const EMPTY: Self = Self {
        min: Point { x: f64::INFINITY, y: f64::INFINITY },
        max: Point { x: f64::NEG_INFINITY, y: f64::NEG_INFINITY },
    };

    pub fn of(point: Point) -> Self {
        Self { min: point, max: point }
    }

    pub fn around(fixes: &[Fix]) -> Self {
        fixes.iter().fold(Self::EMPTY, |rect, fix| rect.with(fix.point()))
    }

    pub fn union(self, other: Self) -> Self {
        Self::from([
            least(self.min.x, other.min.x),
            least(self.min.y, other.min.y),
            most(self.max.x, other.max.x),
            most(self.max.y, other.max.y),
        ])
    }

    pub fn with(self, point: Point) -> Self {
        self.union(Self::of(point))
    }

    /// The box grown by `margin` on every side, within the finite numbers.
    pub fn grown(self, margin: Point) -> Self {
        Self::from([
            most(self.min.x - margin.x, f64::MIN),
            most(self.min.y - margin.y, f64::MIN),
            least(self.max.x + margin.x, f64::MAX),
            least(self.max.y + margin.y, f64::MAX),
        ])
    }

    pub fn shifted(self, east: f64) -> Self {
        Self { min: self.min.shifted(east), max: self.max.shifted(east) }
    }

    pub fn width(&self) -> f64 {
        self.max.x - self.min.x
    }

    pub fn height(&self) -> f64 {
        self.max.y - self.min.y
    }

    pub fn centre(&self) -> Point {
        self.min.midway(self.max)
    }

    /// Whether the box is no wider than `room.x` and no higher than `room.y`.
    pub fn is_within(&self, room: Point) -> bool {
        (self.width() <= room.x) & (self.height() <= room.y)
    }

    pub fn contains(&self, other: &Self) -> bool {
        (self.min.x <= other.min.x)
            & (self.min.y <= other.min.y)
            & (other.max.x <= self.max.x)
            & (other.max.y <= self.max.y)
    }

    pub fn meets(&self, other: &Self) -> bool {
        (self.min.x <= other.max.x)
            & (self.min.y <= other.max.y)
            & (other.min.x <= self.max.x)
            & (other.min.y <= self.max.y)
    }

    /// The nearest point of the box. NaN goes to its lower side.
    pub fn clamp(&self, point: Point) -> Point {
        Point {
            x: least(most(point.x, self.min.x), self.max.x),
            y: least(most(point.y, self.min.y), self.max.y),
        }
    }

    /// Whether the box is finite and holds a point.
    pub fn is_proper(&self) -> bool {
        <[f64; 4]>::from(*self).iter().all(|v| v.is_finite()) && self.meets(self)
    }

    /// Refuses an empty or infinite square, which can only come from a row that a user made.
    pub fn require_proper(&self) -> Result<()> {
        if self.is_proper() {
            return Ok(());
        }
        let [min_x, min_y, max_x, max_y] = <[f64; 4]>::from(*self).map(Number);
        Err(Error::parameter(format!(
            "the square from ({min_x}, {min_y}) to ({max_x}, {max_y}) is empty or not finite"
        )))
    }

    /// The outline, counter-clockwise and closed.
    pub fn ring(&self) -> [Point; 5] {
        let Self { min, max } = *self;
        let lower_right = Point { x: max.x, ..min };
        let upper_left = Point { x: min.x, ..max };
        [min, lower_right, max, upper_left, min]
    }
}

impl From<[f64; 4]> for Rect {
    fn from([min_x, min_y, max_x, max_y]: [f64; 4]) -> Self {
        Self { min: Point { x: min_x, y: min_y }, max: Point { x: max_x, y: max_y } }
    }
}

impl From<Rect> for [f64; 4] {
    fn from(Rect { min, max }: Rect) -> Self {
        [min.x, min.y, max.x, max.y]
    }
}
