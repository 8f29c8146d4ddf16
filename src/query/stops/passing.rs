//! The second step: unmarking slow travel.
//!
//! A **hop** goes from a fix to the first later fix at which the path no longer fits a square of
//! `NEAR` sides. A **passage** is a series of hops that keeps its direction.

use super::rule::{HEADWAY, NEAR, WALKING, is_in_reach};
use super::still::{Mark, Track};
use crate::calendar::DAY;
use crate::error::{Result, filled};
use crate::geometry::{last_fitting, least, most};

/// The number of hops in a passage. They cover over two sides, which no swing at anchor does.
const HOPS: usize = 5;
/// At an even pace, no hop is this many times faster than another.
const EVEN: f64 = 2.0;

impl Track<'_> {
    /// Returns the first and the last fix whose marks are certain: no passage that starts or ends
    /// beyond these fixes can reach them.
    pub fn unmark_passages(&mut self) -> Result<(usize, usize)> {
        let stays = last_fitting(self.fixes, &self.rule.scaled(NEAR), self.poll)?;
        let (reaches, mut done) = (self.reaches(&stays)?, [0; 2]);
        for first in 0..self.fixes.len() {
            if first.is_multiple_of(4096) {
                (self.poll)();
            }
            // Of the fixes whose hops end at the same fix, only the last starts a passage.
            if stays.get(first + 1) == Some(&stays[first]) && !self.starts_at(first) {
                continue;
            }
            let Some((last, is_even)) = self.passage(first, &stays, &reaches) else { continue };
            let done = &mut done[usize::from(is_even)];
            for i in (first.max(*done)..last).filter(|&i| is_even || !self.firm[i]) {
                self.marks[i] = Mark::Moving;
            }
            *done = last.max(*done);
        }
        Ok(out_of_reach(&stays, &reaches))
    }

    /// For each fix, the last one that a hop from it may end with. A hop goes on while it makes
    /// headway, but for a day at most. That keeps the rule local.
    fn reaches(&self, stays: &[u32]) -> Result<Vec<usize>> {
        let (fixes, end) = (self.fixes, self.fixes.len() - 1);
        let (mut reaches, mut to, mut last) = (filled(end, fixes.len())?, end, end);
        let step = |from: usize, to: usize| self.rule.step(&fixes[from], &fixes[to]);
        for from in (0..end).rev() {
            while !is_in_reach(fixes, from, to) {
                to -= 1;
            }
            let half = from.midpoint(to);
            let goes_on = to <= stays[from] as usize
                && step(from, to) > HEADWAY * (step(from, half) + step(half, to));
            while last > to && !(goes_on && fixes[last].t - fixes[from].t <= DAY) {
                last -= 1;
            }
            reaches[from] = last;
        }
        Ok(reaches)
    }

    /// The last fix of the passage that starts at `first`, and whether its pace is even. A passage
    /// with an uneven pace is a queue: each hop is short and slow, and has time for at most two
    /// brief halts.
    fn passage(&self, first: usize, stays: &[u32], reaches: &[usize]) -> Option<(usize, bool)> {
        let Self { fixes, rule, .. } = *self;
        let (mut from, mut hops, mut length) = (first, 0, 0.0);
        let (mut slowest, mut fastest, mut is_even, mut is_queue) =
            (f64::INFINITY, 0.0, true, true);
        while hops < HOPS && !self.ends_at(from) {
            // A hop that the end of the known path cuts short can show that the pace is too slow to
            // be even, but not that it is too fast.
            let is_cut = self.ends_at(stays[from] as usize);
            let to = stays[from] as usize + usize::from(!is_cut);
            let duration = fixes[to].t - fixes[from].t;
            if (hops == 0 && duration < rule.rest) || to > reaches[from] {
                return None;
            }
            let step = rule.step(&fixes[from], &fixes[to]);
            let speed = rule.speed(if is_cut { most(step, NEAR) } else { step }, duration);
            slowest = least(speed, slowest);
            fastest = if is_cut { fastest } else { most(speed, fastest) };
            is_even &= fastest <= EVEN * slowest && !self.stands_and_leaps(from, to);
            is_queue &= !is_cut && step <= 1.0 && (rule.rest..=2 * rule.brief).contains(&duration);
            if !(is_even || is_queue) {
                return None;
            }
            (from, hops, length) = (to, hops + 1, length + step);
        }
        // Where the known path ends sooner, three edges can show an even pace.
        let is_long = hops == HOPS || (is_even && hops > 1 && from - first > 2);
        (is_long && rule.leads_on(fixes[first].point(), fixes[from].point(), length))
            .then_some((from, is_even))
    }

    /// Whether a hop consists of a stop that the fixes show and a quick move: one long last edge, or
    /// a few edges at its ends. A series of such hops is a series of stops, not a passage.
    fn stands_and_leaps(&self, from: usize, to: usize) -> bool {
        let (rule, [start, last, end]) = (self.rule, [from, to - 1, to].map(|i| &self.fixes[i]));
        let share = least((end.t - last.t) as f64 / (last.t - start.t) as f64, 1.0);
        let (a, b) = (from + (to - from).div_ceil(8), to - (to - from).div_ceil(8));
        end.t - start.t >= rule.brief
            && last.t - start.t >= rule.rest
            && (rule.step(last, end) > most(EVEN * share * rule.step(start, last), NEAR)
                || (self.fixes[b].t - self.fixes[a].t >= rule.rest
                    && WALKING * self.speed(a, b) < self.speed(from, to)))
    }
}

/// Follows the longest hops inward from both ends, up to a stay that no hop can cross.
/// Stale repeats at an end lie within the first of those hops, and the two fixes before it.
fn out_of_reach(stays: &[u32], reaches: &[usize]) -> (usize, usize) {
    let end = stays.len() - 1;
    let first_stay_to = |to: usize| stays.partition_point(|&last| (last as usize) < to);
    let (mut first, mut last) = (end.min(2), end.saturating_sub(2));
    for hop in 0..HOPS {
        let (most, least) = (end.min(reaches[first] + 1), reaches.partition_point(|&to| to < last));
        if hop == 0 || stays[0] as usize <= most {
            first = most.min(stays[first] as usize + 1);
        }
        if hop == 0 || first_stay_to(end) >= least {
            last = least.max(first_stay_to(last.saturating_sub(1)));
        }
    }
    (first, last)
}
