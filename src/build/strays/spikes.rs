//! Spikes: a fix or a short run that jumps away and back far faster than the object was going.

use super::runs::{Apart, Run, is_outvoted};
use crate::Poll;
use crate::calendar::{MINUTE, Micros, SECOND};
use crate::error::Result;
use crate::geometry::{Fix, Gauge, least, most};

/// A jump is this many times as fast as the object was going, and faster still by an [`Allowance`].
const FAR_FASTER: f64 = 3.0;
/// What an object may do on a true errand, there and back. Both edges of a spike exceed it.
const ERRAND: Allowance = Allowance { gain: 0.3, share: 0.25, speed: 35.0 };
/// What no object does at all. One such edge is enough, unless it is `UNEVEN` times as long as the
/// other, or as short.
const SUDDEN: Allowance = Allowance { gain: 5.0, share: 0.35, speed: f64::INFINITY };
const UNEVEN: f64 = 3.0;
/// An edge that lasts longer has room for a flight, so it is a jump only if it is impossible.
const LONGEST_JUMP: Micros = 20 * MINUTE;
/// The way past a mistimed fix takes at most this long, at up to this multiple of the pace.
const MISTIMED: Micros = 5 * MINUTE;
const FITS_PACE: f64 = 1.5;
/// This many fixes on each side vote, each for the run or the fix before it if it is near that.
const VOTERS: usize = 8;
/// Over this many metres and up to this latitude, a flat map gets the ratio of two squared lengths
/// right within this factor.
const FLAT_REACH: f64 = 10_000.0;
const FLAT_LATITUDE: f64 = 80.0;
const FLAT_MARGIN: f64 = 1.1;

/// The speed that an edge may have even from a standstill, which is the least of three limits.
#[derive(Clone, Copy)]
struct Allowance {
    /// In metres a second, for each second of the edge.
    gain: f64,
    /// Of `max_speed`.
    share: f64,
    speed: f64,
}

/// Without `may_leap`, no edge is impossible.
pub fn find(
    fixes: &[Fix],
    gauge: &Gauge,
    max_run: usize,
    may_leap: bool,
    poll: Poll,
) -> Result<Vec<Run>> {
    let (track, mut spikes) = (Track { fixes, gauge }, Apart::default());
    for start in 1..fixes.len().saturating_sub(1) {
        let ends = start + 1..fixes.len().min((start + 1).saturating_add(max_run));
        if track.may_go_away(start, ends.clone())
            || may_leap && (track.is_impossible(start - 1) || track.is_impossible(start))
        {
            poll();
            let spike = ends.map(|end| start..end).find(|run| track.is_spike(run));
            if let Some(run) = spike.filter(|run| track.is_outvoted(run)) {
                spikes.offer(run)?;
            }
        }
    }
    Ok(spikes.runs)
}

struct Track<'a> {
    fixes: &'a [Fix],
    gauge: &'a Gauge,
}

impl Track<'_> {
    /// `run` has a fix on each side.
    #[inline(never)]
    fn is_spike(&self, run: &Run) -> bool {
        let (before, after) = (run.start - 1, run.end);
        let edges = [before, after - 1];
        if !edges.iter().any(|&edge| self.is_jump(edge, 0.0, ERRAND))
            || self.gauge.is_impossible(&self.fixes[before], &self.fixes[after])
        {
            return false;
        }
        let (past, [earlier, later]) = (self.speed(before, after), self.paces(before, after));
        let within = (run.start..after - 1).map(|edge| self.speed(edge, edge + 1)).reduce(least);
        let pace = [earlier, later, within.unwrap_or(0.0)].into_iter().fold(past, most);
        if self.goes_away(run) {
            let [away, back] = edges.map(|edge| self.length(edge, edge + 1));
            let is_even = most(away, back) < UNEVEN * least(away, back);
            return edges.iter().all(|&edge| self.is_jump(edge, pace, ERRAND))
                || is_even && edges.iter().any(|&edge| self.is_jump(edge, pace, SUDDEN));
        }
        // A fix on the way, whose time is so wrong that one of its edges is impossible. A spike
        // right after a true fix would look the same.
        run.len() == 1
            && self.fixes[after].t - self.fixes[before].t <= MISTIMED
            && past <= FITS_PACE * most(earlier, later)
            && edges.iter().any(|&edge| self.is_impossible(edge))
            && !(after + 1 < self.fixes.len() && self.goes_away(&(after..after + 1)))
    }

    /// Whether both edges of a run are longer than a side, and than the way past it.
    fn goes_away(&self, run: &Run) -> bool {
        let past = most(self.length(run.start - 1, run.end), self.gauge.side());
        [run.start, run.end].iter().all(|&to| self.length(to - 1, to) > past)
    }

    /// False only if no run from `start` to one of `ends` [goes away](Self::goes_away). It measures
    /// on a flat map, and so passes over ordinary travel quickly.
    #[inline(always)]
    fn may_go_away(&self, start: usize, ends: Run) -> bool {
        let (before, first) = (&self.fixes[start - 1], &self.fixes[start]);
        if !self.gauge.may_be_longer(before, first, self.gauge.side()) {
            return false;
        }
        let unit = self.gauge.unit_at(before.y);
        let square =
            |a: &Fix, b: &Fix| ((b.x - a.x) * unit.x).powi(2) + ((b.y - a.y) * unit.y).powi(2);
        let away = square(before, first);
        let is_flat = away <= FLAT_REACH.powi(2)
            && !(self.gauge.is_lonlat() && before.y.abs() > FLAT_LATITUDE);
        self.fixes[start..ends.end].array_windows().fold(!is_flat, |may, [last, after]| {
            // A way that seems very long may be a short one across the antimeridian.
            let past = square(before, after);
            may | (past <= FLAT_MARGIN * least(away, square(last, after)))
                | (past > (100.0 * FLAT_REACH).powi(2))
        })
    }

    /// The pace up to `before`, and that from `after` on. Each is the lower speed over one edge and
    /// over two, since the next fix may be another spike.
    fn paces(&self, before: usize, after: usize) -> [f64; 2] {
        let up_to = (before.saturating_sub(2)..before).map(|i| self.speed(i, before));
        let from = (after + 1..self.fixes.len().min(after + 3)).map(|i| self.speed(after, i));
        [up_to.reduce(least), from.reduce(least)].map(|pace| pace.unwrap_or(0.0))
    }

    /// Whether an edge is longer than a side and far faster than `pace`, or is impossible.
    fn is_jump(&self, edge: usize, pace: f64, Allowance { gain, share, speed }: Allowance) -> bool {
        let (from, to) = (&self.fixes[edge], &self.fixes[edge + 1]);
        let seconds = (to.t - from.t) as f64 / SECOND as f64;
        let allowed = least(least(gain * seconds, share * self.gauge.max_speed()), speed);
        let length = most((FAR_FASTER * pace + allowed) * seconds, self.gauge.side());
        to.t - from.t <= LONGEST_JUMP && self.gauge.is_longer(from, to, length)
            || self.is_impossible(edge)
    }

    fn is_outvoted(&self, run: &Run) -> bool {
        let earlier = self.fixes[..run.start].iter().rev().take(VOTERS);
        let voters = earlier.chain(self.fixes[run.end..].iter().take(VOTERS));
        let [before, first] = [run.start - 1, run.start].map(|i| &self.fixes[i]);
        let radius = self.gauge.length(before, first) / 2.0;
        // An exact repeat counts for less, since a device may be stuck on one position.
        let vote = |voter: &Fix, fix: &Fix| match voter.point() == fix.point() && voter != fix {
            true => 3,
            false => 4 * i32::from(!self.gauge.is_longer(voter, fix, radius)),
        };
        let votes = voters.map(|voter| vote(voter, before) - vote(voter, first));
        is_outvoted([before, first], votes.sum())
    }

    #[inline(always)]
    fn is_impossible(&self, edge: usize) -> bool {
        self.gauge.is_impossible(&self.fixes[edge], &self.fixes[edge + 1])
    }

    fn length(&self, from: usize, to: usize) -> f64 {
        self.gauge.length(&self.fixes[from], &self.fixes[to])
    }

    fn speed(&self, from: usize, to: usize) -> f64 {
        self.gauge.speed(&self.fixes[from], &self.fixes[to])
    }
}
