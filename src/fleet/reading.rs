//! From one object's rows to its fixes, and the rows that are skipped.

use crate::build::by_position;
use crate::calendar::{DAY, Micros};
use crate::error::{Result, push, reserve};
use crate::geometry::{Fix, Point, Span};
use crate::poll;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Skipped {
    pub t: Micros,
    /// Why the rows are no part of the track, as a fleet's tables say it.
    pub problem: &'static str,
    pub rows: u64,
}

/// What the source has of one object in `span`, in time order.
pub struct Readout {
    pub span: Span,
    pub fixes: Vec<Fix>,
    pub skipped: Vec<Skipped>,
}

/// Gathers one object's rows, which come nearly in time order. Rows at the same time are counted,
/// and take no extra memory.
pub struct Reading {
    lonlat: bool,
    has_id: bool,
    /// The latest time that is not too far ahead.
    horizon: Micros,
    /// Each with the number of rows that repeat it.
    fixes: Vec<(Fix, u64)>,
    skipped: Vec<Skipped>,
}

impl Reading {
    /// How far a time may be ahead of the clock.
    pub const LEAD: Micros = DAY;

    pub fn new(lonlat: bool, has_id: bool, now: Micros) -> Self {
        Self { lonlat, has_id, horizon: now + Self::LEAD, fixes: Vec::new(), skipped: Vec::new() }
    }

    /// How many fixes and problems it holds.
    pub fn size(&self) -> usize {
        self.fixes.len() + self.skipped.len()
    }

    /// How many fixes and problems it has taken memory for.
    pub fn room(&self) -> usize {
        self.fixes.capacity() + self.skipped.capacity()
    }

    pub fn make_room(&mut self, fixes: usize) -> Result<()> {
        reserve(&mut self.fixes, fixes)
    }

    pub fn add(&mut self, t: Micros, position: Option<Point>) -> Result<()> {
        let problem = match position.map(|point| point.at(t)).filter(Fix::is_finite) {
            _ if !self.has_id => "no id",
            None => "no usable position",
            Some(fix) if !fix.is_usable(self.lonlat) => "position out of range",
            Some(fix) if self.lonlat && fix.x == 0.0 && fix.y == 0.0 => "position 0, 0",
            Some(_) if t > self.horizon => "time in the future",
            Some(fix) => return self.add_fix(fix, 1),
        };
        self.skip(Skipped { t, problem, rows: 1 })
    }

    fn add_fix(&mut self, fix: Fix, rows: u64) -> Result<()> {
        let Some(rival) = self.fixes.last_mut().filter(|(rival, _)| rival.t == fix.t) else {
            return push(&mut self.fixes, (fix, rows));
        };
        let mut loser = (fix, rows);
        if by_position(&fix, &rival.0).is_lt() {
            std::mem::swap(rival, &mut loser);
        }
        if rival.0 == loser.0 {
            rival.1 += loser.1;
            return Ok(());
        }
        self.skip(Skipped { t: fix.t, problem: "second position at one time", rows: loser.1 })
    }

    fn skip(&mut self, new: Skipped) -> Result<()> {
        let mut same_time = self.skipped.iter_mut().rev().take_while(|old| old.t == new.t);
        match same_time.find(|old| old.problem == new.problem) {
            Some(old) => old.rows += new.rows,
            None => push(&mut self.skipped, new)?,
        }
        Ok(())
    }

    pub fn finish(mut self, span: Span) -> Result<Readout> {
        if !self.fixes.is_sorted_by(|a, b| a.0.t < b.0.t) {
            let mut all = std::mem::take(&mut self.fixes);
            all.sort_unstable_by_key(|(fix, _)| fix.t);
            all.into_iter().try_for_each(|(fix, rows)| self.add_fix(fix, rows))?;
        }
        poll();
        let mut all = std::mem::take(&mut self.skipped);
        all.sort_unstable();
        all.into_iter().filter(|row| span.holds(row.t)).try_for_each(|row| self.skip(row))?;
        // The standard library collects these in place, so no allocation can fail.
        let fixes =
            self.fixes.into_iter().map(|(fix, _)| fix).filter(|fix| span.holds(fix.t)).collect();
        Ok(Readout { span, fixes, skipped: self.skipped })
    }
}
