//! Unmarking what only looks still: queues, stale positions and slow travel.
//!
//! A **hop** goes from a fix to the first fix after its stay in a square.

use super::rule::{NEAR, SPOT, WALKING};
use super::track::{Mark, Track};
use crate::calendar::{DAY, MINUTE, Micros};
use crate::error::{Result, filled};
use crate::geometry::{FixStays, least, most};

/// A path keeps its direction if it ends at least this share of its length from its start. A right
/// angle does, and a swing round an anchor does not.
const HEADWAY: f64 = 0.65;
/// That share on a road. People who wander about a place have less.
const STRAIGHT: f64 = 0.9;
/// The halts that make a queue. Two may be one stop at which the object moved up.
const HALTS: i64 = 3;
/// The hops of `NEAR` sides in a passage. They cover over two sides, which no swing at anchor does.
const HOPS: usize = 5;
/// At an even pace, no hop is this many times faster than another.
const EVEN: f64 = 2.0;
/// The speed of one journey varies by less than this factor from edge to edge.
const VARIES: f64 = 3.0;
/// No headway in both this time and this many fixes is standing. A queue is judged within it too.
pub const LONGEST_HOP: Micros = 30 * MINUTE;
const MOST_FIXES: usize = 128;

impl Track<'_> {
    fn is_in_reach(&self, from: usize, to: usize) -> bool {
        to - from <= MOST_FIXES || self.time(from, to) <= LONGEST_HOP
    }

    /// Unmarks the way from the start of each long stay to the fix that `end` finds for it.
    pub fn unmark(&mut self, stays: &FixStays, end: impl Fn(&Self, usize) -> Option<usize>) {
        let mut done = 0;
        for &first in &stays.long {
            (self.poll)();
            let Some(last) = end(self, first).filter(|&last| last > done) else { continue };
            self.marks[first.max(done)..last].fill(Mark::Moving);
            done = last;
        }
    }

    /// The last fix of a **queue** from `first`: brief halts along a straight way, with no drive of
    /// two sides between. A stay may hold `size` halts, so it takes `size` times as many.
    pub fn queue(&self, first: usize, stays: &FixStays, size: Micros) -> Option<usize> {
        let (rest, mut from, mut halts, mut length) = (self.rule.rest, first, 0, 0.0);
        for _ in 0..2 * HOPS {
            let to = Some(stays.last(from)).filter(|&last| !self.ends_at(last))? + 1;
            let (time, step) = (self.time(from, to), self.step(from, to));
            if time >= size * self.rule.brief || step > 2.0 || self.time(first, to) > LONGEST_HOP {
                break;
            }
            let is_halt = self.time(from, to - 1).max(self.time(to - 1, to)) >= rest && step <= 1.0;
            (from, halts, length) = (to, halts + i64::from(is_halt), length + step);
            let is_straight = self.step(first, to) >= most(STRAIGHT * length, 1.0);
            if is_halt && halts >= size * HALTS && is_straight {
                return Some(to);
            }
        }
        None
    }

    /// Unmarks exact repeats of a position on the way that the next edge makes up for, or that
    /// show too little: they are brief, or a single repeat within twice that.
    pub fn unmark_stale(&mut self) {
        let (fixes, rule, mut end) = (self.fixes, self.rule, 0);
        for run in fixes.chunk_by(|a, b| a.point() == b.point() && !rule.gauge.is_gap(a, b)) {
            let (first, last) = (end, end + run.len() - 1);
            end = last + 1;
            if first == last || first == 0 || end + 1 >= fixes.len() {
                continue;
            }
            // The nearest edge may be the one that parks, so the pace comes from two on each side.
            let edges = [first.max(2) - 2, first - 1, end, (end + 1).min(fixes.len() - 2)];
            let speeds @ [_, inward, onward, _] = edges.map(|i| self.speed(i, i + 1));
            let (pace, out) = (speeds.into_iter().fold(0.0, most), self.speed(last, end));
            let (held, exit) = (self.time(first, last), self.step(last, end));
            let across = rule.speed(self.step(first - 1, first) + exit, self.time(first - 1, end));
            let is_on_the_way = exit > SPOT && pace > WALKING && across <= VARIES * pace;
            // If the object stood, the way out took the time since the last repeat. If it went on,
            // it took the time since the first. The speed that is nearer to the pace wins.
            let went_on = out / pace > pace / self.speed(first, end) && across > WALKING;
            // Next to another halt, the pace says little, so only a leap counts.
            let is_made_up = went_on && (least(inward, onward) > WALKING || out > VARIES * pace);
            let beat = self.time(first - 1, first).min(self.time(last, end));
            let is_echo = run.len() == 2 && held < 2 * rule.brief && beat / 2 <= held;
            let is_slight = (is_echo || held < rule.brief) && VARIES * across >= pace;
            if is_on_the_way && (is_made_up || is_slight) && self.is_in_reach(first, last) {
                self.marks[first..end].fill(Mark::Moving);
            }
        }
    }

    /// For each fix, the last one that a hop from it may end with. A hop goes on while it makes
    /// headway, but for a day at most. That keeps the rule local.
    pub fn reaches(&self, stays: &FixStays) -> Result<Vec<usize>> {
        let end = self.fixes.len() - 1;
        let (mut reaches, mut to, mut last) = (filled(end, end + 1)?, end, end);
        for from in (0..end).rev() {
            while !self.is_in_reach(from, to) {
                to -= 1;
            }
            let half = from.midpoint(to);
            let goes_on = to <= stays.last(from)
                && self.step(from, to) > HEADWAY * (self.step(from, half) + self.step(half, to));
            while last > to && !(goes_on && self.time(from, last) <= DAY) {
                last -= 1;
            }
            reaches[from] = last;
        }
        Ok(reaches)
    }

    /// The last fix of a **passage** from `first`: hops that keep their direction and their pace.
    pub fn passage(&self, first: usize, stays: &FixStays, reaches: &[usize]) -> Option<usize> {
        let (mut from, mut hops, mut length, mut sure) = (first, 0, 0.0, None);
        let (mut slowest, mut fastest) = (f64::INFINITY, 0.0);
        while hops < HOPS && !self.ends_at(from) {
            // A hop that the end of the known path cuts short can only show too slow a pace.
            let is_whole = !self.ends_at(stays.last(from));
            let to = stays.last(from) + usize::from(is_whole);
            let speed = self.rule.speed(most(self.step(from, to), NEAR), self.time(from, to));
            slowest = least(speed, slowest);
            fastest = if is_whole { most(speed, fastest) } else { fastest };
            // A hop of a stop and a quick move is slower than `EVEN` and noise allow, but for an
            // eighth at each end. The first hop must not take the end of a stop with it either.
            let (half, is_slow) = (from.midpoint(to), |a, b| 2.5 * self.speed(a, b) < speed);
            let stands = |a, b| self.time(a, b) >= self.rule.rest && is_slow(a, b);
            if to > reaches[from]
                || fastest > EVEN * slowest
                || is_whole && stands(from + (to - from) / 8, to - (to - from).div_ceil(8))
                || from == first && !self.starts_at(from) && stands(from, half)
            {
                return sure;
            }
            (from, hops, length) = (to, hops + usize::from(is_whole), length + self.step(from, to));
            // Three will do if they are as long, straight and steady, and on the device's timer.
            // Either edge before them may show it, since one fix can be late or lost.
            let is_far = self.step(first, to) >= most(STRAIGHT * length, HOPS as f64 * NEAR);
            let mean = || self.time(first, to) / (to - first) as Micros;
            let is_beat = |i: usize| (self.time(i, i + 1) - mean()).abs() < mean() / 20;
            let mut leads = first.saturating_sub(2)..first + usize::from(self.starts_at(first));
            let is_timed = hops > 2 && leads.any(is_beat);
            sure = (is_far && is_timed && fastest < EVEN.sqrt() * slowest).then_some(to).or(sure);
        }
        // Where the known path ends sooner, any three hops will do, or two that are all of it.
        let is_long = hops > 2 || hops > 1 && from - first > 2 && self.starts_at(first);
        (is_long && self.step(first, from) >= most(HEADWAY * length, 1.0)).then_some(from).or(sure)
    }
}

/// The first and the last fix that no passage from beyond the run can reach. It follows the longest
/// hops inward, up to a stay that no hop can cross. Stale repeats reach one hop and three fixes.
pub fn out_of_reach(stays: &FixStays, reaches: &[usize]) -> (usize, usize) {
    let end = reaches.len() - 1;
    let (mut first, mut last) = (end.min(3), end.saturating_sub(3));
    for hop in 0..HOPS {
        let (most, least) = (end.min(reaches[first] + 1), reaches.partition_point(|&to| to < last));
        if hop == 0 || stays.last(0) <= most {
            first = most.min(stays.last(first) + 1);
        }
        if hop == 0 || stays.first(end) >= least {
            last = least.max(stays.first(last.saturating_sub(1)));
        }
    }
    (first, last)
}
