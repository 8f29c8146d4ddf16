//! Spikes: a fix or a short run that jumps away and back far faster than the object was going.

use std::array;

use super::runs::{Apart, MAX_RUN, Run, is_outvoted};
use crate::calendar::{MINUTE, Micros, SECOND};
use crate::error::Result;
use crate::geometry::{Fix, Gauge, Rect, least, most, scatter, silence};
use crate::poll;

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
/// Where fixes [`scatter`] by over a side, as those of Argos do, a few lie this many times as far
/// off. A dash to them at over this share of `max_speed` gives them away, unless it is an ordinary
/// speed for the object: under this many times `min_speed`.
const WILD: f64 = 8.0;
const DASH: (f64, f64) = (1.0 / 6.0, 20.0);
/// The way past a mistimed fix takes at most this long, at up to this multiple of the pace.
const MISTIMED: Micros = 5 * MINUTE;
const FITS_PACE: f64 = 1.5;
/// This many fixes on each side vote, each for the run or the fix before it if it is near that.
const VOTERS: usize = 8;
/// A flat map shows this many fixes at a time. Over up to this many degrees, it gets the ratio of
/// two squared lengths right within this factor, but for the change of scale with latitude.
const BLOCK: usize = 64;
const FLAT_DEGREES: f64 = 10.0;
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
pub fn find(fixes: &[Fix], gauge: &Gauge, max_run: usize, may_leap: bool) -> Result<Vec<Run>> {
    let (track, mut spikes) = (Suspects { fixes, gauge }, Apart::default());
    for first in (1..fixes.len().saturating_sub(1)).step_by(BLOCK) {
        for (start, may_go_away) in (first..fixes.len() - 1).zip(track.may_go_away(first)) {
            if may_go_away
                || max_run > MAX_RUN
                    && gauge.is_longer(&fixes[start - 1], &fixes[start], gauge.side())
                || may_leap && (track.is_impossible(start - 1) || track.is_impossible(start))
            {
                poll();
                let mut runs = (start + 1..fixes.len()).take(max_run).map(|end| start..end);
                let spike = runs.find(|run| track.is_spike(run) || track.is_wild(run));
                if let Some(run) = spike.filter(|run| track.is_outvoted(run)) {
                    spikes.offer(run)?;
                }
            }
        }
    }
    Ok(spikes.runs)
}

struct Suspects<'a> {
    fixes: &'a [Fix],
    gauge: &'a Gauge,
}

impl Suspects<'_> {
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

    /// Whether a brief run among sparse, noisy fixes is a dash one way and a crawl back. A device
    /// that keeps its beat has no such run, and a dash as fast as a flight may be one.
    #[inline(never)]
    fn is_wild(&self, run: &Run) -> bool {
        let mut edges = [run.start - 1, run.end - 1];
        let duration = |edge: usize| self.fixes[edge + 1].t - self.fixes[edge].t;
        edges.sort_by_key(|&edge| duration(edge));
        let [dash, crawl] = edges;
        let speeds =
            most(DASH.0 * self.gauge.max_speed(), DASH.1 * self.gauge.min_speed())..ERRAND.speed;
        let scatter = || {
            let earlier = scatter::around(&self.fixes[..run.start], run.start - 1, self.gauge);
            least(earlier, scatter::around(&self.fixes[run.end..], 0, self.gauge))
        };
        duration(dash) > LONGEST_JUMP
            && duration(crawl) as f64 > UNEVEN * duration(dash) as f64
            && speeds.contains(&self.speed(dash, dash + 1))
            && self.fixes[run.end - 1].t - self.fixes[run.start].t <= MINUTE
            && self.goes_away(run)
            && UNEVEN * self.length(run.start - 1, run.end) < self.length(dash, dash + 1)
            && (self.gauge.side()..self.length(dash, dash + 1) / WILD).contains(&scatter())
    }

    /// Whether both edges of a run are longer than a side, and than the way past it.
    fn goes_away(&self, run: &Run) -> bool {
        let past = most(self.length(run.start - 1, run.end), self.gauge.side());
        [run.start, run.end].iter().all(|&to| self.length(to - 1, to) > past)
    }

    /// For each start from `first` on, false only if no run of up to [`MAX_RUN`] fixes
    /// [goes away](Self::goes_away). Its loops vectorise, so it passes over ordinary travel quickly.
    fn may_go_away(&self, first: usize) -> [bool; BLOCK] {
        const SHOWN: usize = BLOCK + MAX_RUN + 1;
        let fixes = &self.fixes[first - 1..self.fixes.len().min(first - 1 + SHOWN)];
        let Rect { min, max } = Rect::around(fixes);
        let [south, north] = [min.y, max.y].map(|y| self.gauge.unit_at(y));
        let (widest, narrowest) = (most(south.x, north.x), least(south.x, north.x));
        let is_flat = !self.gauge.is_lonlat() || most(max.x - min.x, max.y - min.y) <= FLAT_DEGREES;
        let margin =
            if is_flat { FLAT_MARGIN * (widest / narrowest).powi(2) } else { f64::INFINITY };
        let (mut xs, mut ys) = ([f64::INFINITY; SHOWN], [0.0; SHOWN]);
        for (fix, (x, y)) in fixes.iter().zip(xs.iter_mut().zip(&mut ys)) {
            (*x, *y) = ((fix.x - min.x) * widest, (fix.y - min.y) * south.y);
        }
        let square = |a: usize, b: usize| (xs[b] - xs[a]).powi(2) + (ys[b] - ys[a]).powi(2);
        let edges: [f64; SHOWN - 1] = array::from_fn(|i| margin * square(i, i + 1));
        let side = self.gauge.side().powi(2);
        array::from_fn(|i| {
            (1..MAX_RUN + 1).fold(false, |may, run| {
                may | (most(square(i, i + run + 1), side) <= least(edges[i], edges[i + run]))
            })
        })
    }

    /// The pace up to `before`, and that from `after` on. Each is the lower speed over one edge and
    /// over two, since the next fix may be another spike. A silence tells nothing of the pace.
    fn paces(&self, before: usize, after: usize) -> [f64; 2] {
        let is_heard = |edge| !silence::is_silence(self.fixes, edge);
        let up_to = (before.saturating_sub(2)..before).filter(|&i| i + 1 == before || is_heard(i));
        let from =
            (after + 1..self.fixes.len()).take(2).filter(|&i| i == after + 1 || is_heard(i - 1));
        let earlier = up_to.map(|i| self.speed(i, before)).reduce(least);
        let later = from.map(|i| self.speed(after, i)).reduce(least);
        [earlier, later].map(|pace| pace.unwrap_or(0.0))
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
