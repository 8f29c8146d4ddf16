//! The one rule for strays: fixes at which the object was not.
//!
//! The steps are these, and `docs/how-it-works.md` gives their reasons:
//! 1. Among all fixes, find [`spikes`], [`stale`] repeats, and first fixes from a reset clock.
//! 2. Among those that are left, find [`stretches`] between two impossible edges, and first or last
//!    fixes that are impossible to reach.
//! 3. Leave out the [scraps](stretches::scraps) that still lie between two impossible edges.
//!
//! Each step looks only a limited way around, so a fleet can judge a change from the fixes near it.

mod runs;
mod spikes;
mod stale;
mod stretches;

use std::borrow::Cow;

use crate::Poll;
use crate::calendar::{DAY, HOUR, Micros};
use crate::error::{Result, push, reserve};
use crate::geometry::{Fix, Gauge};
use runs::Run;
pub use stale::{ends_in_repeats, start_of_open_repeats};

/// The most fixes in a spike, and in a run of strays at an end of the track.
pub const MAX_RUN: usize = 3;
/// Up to this many first fixes are strays if all others come over `CLOCK_RESET` later.
const BEFORE_RESET: usize = 10;
const CLOCK_RESET: Micros = (5 * 365 + 1) * DAY;

/// Where fixes are [plain](Judged::is_plain), the mark of one depends on this many on each side.
pub const NEAR: usize = 24;
/// Elsewhere it depends on this much time before the fix and after it, and on `FAR` more fixes.
pub const PAST: Micros = 5 * HOUR;
pub const FUTURE: Micros = 2 * HOUR;
pub const FAR: usize = 64;

/// The fixes of a track, in two lists that are each in time order.
pub struct Judged<'a> {
    /// It is empty only if there are no fixes.
    pub path: Cow<'a, [Fix]>,
    pub strays: Vec<Fix>,
    /// Whether there is nothing that reaches beyond [`NEAR`] fixes: no impossible edge but those
    /// of spikes, and no long run of repeats that may be stale.
    pub is_plain: bool,
}

/// Tells the strays among `fixes`, which are in strict time order. There are none without
/// `max_speed`.
pub fn judge<'a>(
    fixes: &'a [Fix],
    gauge: &Gauge,
    max_run: usize,
    poll: Poll,
) -> Result<Judged<'a>> {
    let mut judged = Judged { path: fixes.into(), strays: Vec::new(), is_plain: true };
    if !gauge.has_max_speed() {
        return Ok(judged);
    }
    let mut runs = spikes::find(fixes, gauge, max_run, poll)?;
    judged.is_plain = stale::find(fixes, gauge, &mut runs, poll)?;
    push(&mut runs, before_reset(fixes))?;
    judged.leave_out(runs)?;

    let leaps = stretches::leaps(&judged.path, gauge)?;
    if !leaps.is_empty() {
        judged.is_plain = false;
        let mut runs = stretches::find(&judged.path, &leaps, gauge, poll)?;
        for end in stretches::unreachable_ends(&judged.path, gauge, max_run, &runs) {
            push(&mut runs, end)?;
        }
        judged.leave_out(runs)?;
        judged.leave_out(stretches::scraps(&judged.path, gauge)?)?;
    }
    judged.strays.sort_unstable_by_key(|fix| fix.t);
    Ok(judged)
}

fn before_reset(fixes: &[Fix]) -> Run {
    let counts = 1..=BEFORE_RESET.min(fixes.len() / 2);
    0..counts.rev().find(|&i| fixes[i].t - fixes[i - 1].t > CLOCK_RESET).unwrap_or(0)
}

impl Judged<'_> {
    /// Moves runs of the path, which may overlap, to the strays.
    fn leave_out(&mut self, mut runs: Vec<Run>) -> Result<()> {
        runs.retain(|run| !run.is_empty());
        if runs.is_empty() {
            return Ok(());
        }
        runs.sort_unstable_by_key(|run| run.start);
        let (mut path, mut next) = (Vec::new(), 0);
        reserve(&mut path, self.path.len())?;
        for run in runs {
            let run = run.start.max(next)..run.end.max(next);
            path.extend_from_slice(&self.path[next..run.start]);
            next = run.end;
            reserve(&mut self.strays, run.len())?;
            self.strays.extend_from_slice(&self.path[run]);
        }
        path.extend_from_slice(&self.path[next..]);
        self.path = path.into();
        Ok(())
    }
}
