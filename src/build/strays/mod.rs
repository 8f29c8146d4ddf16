//! The one rule for strays: fixes at which the object was not.
//!
//! The steps are these, and `docs/how-it-works.md` gives their reasons:
//! 1. Among all fixes, find [`spikes`], [`stale`] repeats, and first fixes from a reset clock.
//! 2. Among those that are left, find [`stretches`] between two impossible edges, first or last
//!    fixes that are impossible to reach, and the [scraps](stretches::scraps) that neither explains.
//! 3. Leave out the stale fixes before each of the [`hops`] that remain.
//!
//! Each step looks only a limited way around, so a fleet can judge a change from the fixes near it.

mod hops;
mod runs;
mod speeding;
mod spikes;
mod stale;
mod stretches;

use std::{iter, mem};

use crate::calendar::{DAY, HOUR, Micros};
use crate::error::{Result, append, collect, push};
use crate::geometry::{Fix, Gauge, least};
pub use runs::MAX_RUN;
use runs::Run;
pub use stale::{ends_in_repeats, start_of_open_repeats};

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
    pub path: &'a mut [Fix],
    pub strays: Vec<Fix>,
    /// Whether there is nothing that reaches beyond [`NEAR`] fixes: no impossible edge but those
    /// of spikes, no hop, and no long run of repeats that may be stale.
    pub is_plain: bool,
}

/// Tells the strays among `fixes`, which are in strict time order. There are none without
/// `max_speed`. The path moves to the front of `fixes`, and the strays end up behind it.
pub fn judge<'a>(fixes: &'a mut [Fix], gauge: &Gauge, max_run: usize) -> Result<Judged<'a>> {
    let mut judged = Judged { path: fixes, strays: Vec::new(), is_plain: true };
    if !gauge.has_max_speed() {
        return Ok(judged);
    }
    // Most tracks have no edge that is fast enough to be impossible or a hop.
    let speed = least(hops::ORDINARY, gauge.max_speed());
    let has_fast_edge =
        |path: &[Fix]| path.array_windows().any(|[from, to]| gauge.is_faster(from, to, speed, 0.0));
    let may_leap = has_fast_edge(judged.path);
    let mut runs = spikes::find(judged.path, gauge, max_run, may_leap)?;
    judged.is_plain = stale::find(judged.path, gauge, &mut runs)?;
    push(&mut runs, before_reset(judged.path))?;
    judged.leave_out(runs)?;

    if may_leap && has_fast_edge(judged.path) {
        let leaps = stretches::leaps(judged.path, gauge)?;
        let mut runs = stretches::find(judged.path, &leaps, gauge)?;
        let [first, last] = stretches::unreachable_ends(judged.path, gauge, max_run, &runs);
        // The runs next to those ends bear witness against them, so they are no scraps.
        let inner = &leaps[leaps.partition_point(|&to| to <= first.end)..];
        let inner = &inner[..inner.partition_point(|&to| to < last.start)];
        let scraps = stretches::scraps(judged.path, inner, &runs, gauge)?;
        append(&mut runs, &scraps)?;
        append(&mut runs, &[first, last])?;
        judged.leave_out(runs)?;

        let path = &*judged.path;
        let hops = (1..path.len()).filter(|&to| hops::is_hop(path, to, gauge));
        let runs = collect(hops.map(|to| Ok(hops::stale_before(path, to, gauge))))?;
        judged.is_plain &= leaps.is_empty() && runs.is_empty();
        judged.leave_out(runs)?;
    }
    judged.strays.sort_unstable_by_key(|fix| fix.t);
    Ok(judged)
}

fn before_reset(fixes: &[Fix]) -> Run {
    let counts = 1..=BEFORE_RESET.min(fixes.len() / 2);
    0..counts.rev().find(|&i| fixes[i].t - fixes[i - 1].t > CLOCK_RESET).unwrap_or(0)
}

impl Judged<'_> {
    /// Also leaves out the [`speeding`] runs, at the ends too. `gauge` has no slack.
    pub fn leave_out_speeding(&mut self, gauge: &Gauge, max_run: usize) -> Result<()> {
        self.leave_out(speeding::find(self.path, gauge, max_run)?)?;
        self.leave_out(stretches::unreachable_ends(self.path, gauge, max_run, &[]).into())
    }

    /// Moves runs of the path, which may overlap, to the strays.
    fn leave_out(&mut self, mut runs: Vec<Run>) -> Result<()> {
        runs.retain(|run| !run.is_empty());
        runs.sort_unstable_by_key(|run| run.start);
        let (known, mut next) = (self.strays.len(), 0);
        for run in runs.into_iter().chain(iter::once(self.path.len()..self.path.len())) {
            let (run, removed) =
                (run.start.max(next)..run.end.max(next), self.strays.len() - known);
            if removed > 0 {
                self.path.copy_within(next..run.start, next - removed);
            }
            next = run.end;
            append(&mut self.strays, &self.path[run])?;
        }
        let (all, removed) = (mem::take(&mut self.path), &self.strays[known..]);
        let (path, rest) = all.split_at_mut(all.len() - removed.len());
        rest.copy_from_slice(removed);
        self.path = path;
        Ok(())
    }
}
