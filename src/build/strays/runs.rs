//! Runs of fixes that the track jumps to and back from, and which of two such runs is the false one.
//!
//! The true fixes between two false runs look just the same: the track jumps to them and back. So
//! the fixes around a run vote on it, and of two runs that touch, only one can be left out.

use std::ops::Range;

use crate::error::{Result, push};
use crate::geometry::Fix;

/// The most fixes in a spike, and in a run of strays at an end of the track.
pub const MAX_RUN: usize = 3;

/// The numbers of some consecutive fixes.
pub type Run = Range<usize>;

/// Whether a run is the false one. `lead` is by how many votes `before`, the fix before it, beats
/// its `first` fix. A tie goes by position, so that of two tracks under one id the same one wins.
pub fn is_outvoted([before, first]: [&Fix; 2], lead: i32) -> bool {
    lead > 0 || lead == 0 && (before.x, before.y) < (first.x, first.y)
}

/// Collects runs in the order of their starts, without those that touch an earlier one. So the
/// fixes on both sides of each run stay, and they are known to fit each other.
///
/// A run that is turned away still turns away later ones. Otherwise the first run of a long chain
/// would decide on the last.
#[derive(Default)]
pub struct Apart {
    pub runs: Vec<Run>,
    reached: usize,
}

impl Apart {
    pub fn offer(&mut self, run: Run) -> Result<()> {
        let is_apart = run.start > self.reached;
        self.reached = self.reached.max(run.end);
        if is_apart { push(&mut self.runs, run) } else { Ok(()) }
    }
}
