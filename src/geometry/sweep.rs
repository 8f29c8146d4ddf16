//! One pass over the fixes that meets every cell, at most two for each fix.
//!
//! Let `R(l)` be the last fix such that the fixes `l` to `R(l)` fit the square. A stay whose inner
//! fixes start at `l` and end before `R(l - 1)` can grow at its start. So only the cells from `l`
//! to an `r` between `R(l - 1)` and `R(l)` matter, and a sliding bounding box meets them all.

use std::ops::Range;

use super::course::departure;
use super::{BoxQueue, Cell, Course, Fix, Gauge, Leg, Rect, fitting};
use crate::error::Result;
use crate::poll;

pub const STEPS_BETWEEN_POLLS: usize = 1 << 14;

/// How the sweep gets from one cell to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// The next fix joins the inner fixes.
    Grow,
    /// The first inner fix leaves them.
    Shrink,
    /// They start afresh, with the next fix alone.
    Jump,
}

/// A cell, whose inner fixes are `first..=last`, and its place in the sweep.
#[derive(Clone, Copy)]
pub struct Step {
    pub first: usize,
    pub last: usize,
    /// The box of the inner fixes.
    pub inner: Rect,
    pub came: Move,
    pub goes: Move,
}

/// A stretch without gaps that was left out of the fixes, and is known by its
/// box alone. It leads from fix `to - 1` to fix `to`. The caller ignores the
/// cells that start or end on it.
#[derive(Clone, Copy)]
pub struct Bridge {
    pub to: usize,
    pub rect: Rect,
}

/// Which cells a sweep meets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cells {
    Every,
    /// Skips the cells that only shrink a stay after it has reached a gap or the end. They have
    /// nothing longer.
    UpToEnds,
    /// Also skips the inside of a run of cells that share their box, as most cells of a rest do. No
    /// peak can lie there. There must be no bridge.
    WithPeaks,
}

pub struct Sweep<'a> {
    /// In time order, with longitudes unwrapped.
    pub fixes: &'a [Fix],
    /// Those of a [`Course`]. Without them, departures are found as needed.
    pub motions: &'a [u32],
    /// The fixes that may be inner ones.
    pub inner: Range<usize>,
    pub bridge: Option<Bridge>,
    pub cells: Cells,
    pub gauge: Gauge,
}

impl<'a> Sweep<'a> {
    pub fn over(fixes: &'a [Fix], gauge: Gauge) -> Self {
        let (inner, cells) = (0..fixes.len(), Cells::UpToEnds);
        Self { fixes, motions: &[], inner, bridge: None, cells, gauge }
    }

    pub fn along(course: &'a Course, cells: Cells) -> Self {
        Self { motions: &course.motions, cells, ..Self::over(course.path, course.gauge) }
    }

    /// The ends of the edge that leads to fix `to`, unless it is a gap or there is none.
    #[inline(always)]
    fn edge(&self, to: usize) -> Option<(&Fix, &Fix)> {
        let (from, fix) = (self.fixes.get(to.wrapping_sub(1))?, self.fixes.get(to)?);
        let is_known =
            !self.gauge.is_gap(from, fix) || self.bridge.is_some_and(|bridge| bridge.to == to);
        is_known.then_some((from, fix))
    }

    /// The same, with the first at the time of departure.
    #[inline(always)]
    fn motion(&self, to: usize) -> Option<(Fix, Fix)> {
        let (from, fix) = self.edge(to)?;
        let departure = departure(from, fix, self.motions.get(to - 1), &self.gauge);
        Some((from.point().at(departure), *fix))
    }

    #[inline(always)]
    pub fn cell(&self, step: &Step) -> Cell {
        let before = match self.motion(step.first) {
            Some((from, to)) => Leg::between(&to, &from),
            None => Leg::default(),
        };
        let (last, after) = match self.motion(step.last + 1) {
            Some((from, to)) => (from, Leg::between(&from, &to)),
            None => (self.fixes[step.last], Leg::default()),
        };
        let (first, inner) = (self.fixes[step.first], step.inner);
        Cell { before, first, last, after, inner, room: self.gauge.room(&inner) }
    }

    /// Visits the cells in time order.
    #[inline(always)]
    pub fn run(&self, mut visit: impl FnMut(&Step) -> Result<()>) -> Result<()> {
        let Self { fixes, gauge, bridge, .. } = *self;
        let item = |i: usize| match bridge {
            Some(bridge) if bridge.to == i => bridge.rect,
            _ => Rect::of(fixes[i].point()),
        };
        let mut fits = fitting(&gauge);
        let mut queue = BoxQueue::starting_at(self.inner.start);
        let mut cells = 0_usize;
        let mut last = self.inner.start;
        while last < self.inner.end {
            let mut first = last;
            let mut came = Move::Jump;
            queue.restart(first);
            queue.push(item(first));
            let mut inner = item(first);
            loop {
                cells += 1;
                if cells.is_multiple_of(STEPS_BETWEEN_POLLS) {
                    std::hint::cold_path();
                    poll();
                }
                let is_open = self.edge(last + 1).is_some();
                let mut grown = inner;
                let grows = is_open && last + 1 < self.inner.end && {
                    grown = inner.union(item(last + 1));
                    fits(grown)
                };
                let goes = if grows {
                    Move::Grow
                } else if first < last && (is_open || self.cells == Cells::Every) {
                    Move::Shrink
                } else {
                    Move::Jump
                };
                visit(&Step { first, last, inner, came, goes })?;
                match goes {
                    Move::Grow => {
                        last += 1;
                        queue.push(item(last));
                        if self.cells == Cells::WithPeaks && grown == inner {
                            let stays_in = |edge: &&[Fix]| {
                                inner.contains(&Rect::of(edge[1].point()))
                                    && !gauge.is_gap(&edge[0], &edge[1])
                            };
                            let run = fixes[last..self.inner.end].windows(2).take_while(stays_in);
                            for edge in run.skip(1) {
                                last += 1;
                                queue.push(Rect::of(edge[0].point()));
                            }
                        }
                        inner = grown;
                    }
                    Move::Shrink => {
                        let is_deep = |fix: &&Fix| {
                            (inner.min.x < fix.x)
                                & (fix.x < inner.max.x)
                                & (inner.min.y < fix.y)
                                & (fix.y < inner.max.y)
                        };
                        let count = match self.cells {
                            Cells::WithPeaks => {
                                fixes[first..last].iter().take_while(is_deep).count().max(1)
                            }
                            _ => 1,
                        };
                        first += count;
                        queue.pop(count, item)?;
                        inner = queue.bounds();
                    }
                    Move::Jump => break,
                }
                came = goes;
            }
            last += 1;
        }
        Ok(())
    }
}
