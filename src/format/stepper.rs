//! Going through the fixes one at a time, in either direction.

use std::rc::Rc;

use super::{Direction, Leaf, Trajectory};
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::{Fix, Gauge, Span};

/// A fix with its longitude unwrapped, and when the object leaves it.
#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub fix: Fix,
    pub leaves: Micros,
}

impl Vertex {
    /// When one who goes in `direction` gets here.
    pub fn time(&self, direction: Direction) -> Micros {
        match direction {
            Direction::Forward => self.fix.t,
            Direction::Backward => self.leaves,
        }
    }
}

pub struct Stepper<'a> {
    trajectory: &'a Trajectory<'a>,
    gauge: Gauge,
    direction: Direction,
    leaf: Rc<Leaf>,
    /// The position in the leaf of the next fix. It may lie just outside it.
    next: isize,
}

impl<'a> Stepper<'a> {
    /// Starts with the fix at `t`, or else with the nearest in `direction`.
    pub fn new(trajectory: &'a Trajectory<'a>, t: Micros, direction: Direction) -> Result<Self> {
        let leaf = trajectory.leaf_at(t)?;
        let next = match direction {
            Direction::Forward => leaf.before(t) as isize,
            Direction::Backward => leaf.up_to(t) as isize - 1,
        };
        Ok(Self { trajectory, gauge: trajectory.gauge(), direction, leaf, next })
    }

    #[allow(clippy::should_implement_trait)]
    pub fn next(&mut self) -> Result<Option<Vertex>> {
        let (path, whole) = (self.leaf.path(), self.trajectory.span());
        let Span { start: first, end: last } = self.leaf.span;
        // The last fix of a leaf is taken from the next one, which has the edge from it.
        if self.next < 0 && whole.start < first {
            self.leaf = self.trajectory.leaf_at(first - 1)?;
            self.next = self.leaf.path().len() as isize - 2;
        } else if self.next == path.len() as isize - 1 && last < whole.end {
            (self.leaf, self.next) = (self.trajectory.leaf_at(last)?, 0);
        }
        let at = self.next as usize;
        let Some(&fix) = self.leaf.path().get(at) else {
            return Ok(None);
        };
        self.next += if self.direction == Direction::Forward { 1 } else { -1 };
        let departure = self.leaf.departures(&self.gauge).and_then(|all| all.get(at));
        Ok(Some(Vertex { fix, leaves: departure.copied().unwrap_or(fix.t) }))
    }
}
