//! Marking the edges on which the object is still.

use super::rule::{NEAR, SPOT};
use super::track::{Mark, Track};
use crate::calendar::{Micros, SECOND};
use crate::geometry::FixStays;

impl Track<'_> {
    /// Marks each stay in one spot that lasts a `rest`, with half of its wait, which is only
    /// assumed. With the whole wait it must last `least`.
    pub fn mark_spots(&mut self, spots: &FixStays, least: Micros) {
        let mut done = 0;
        for (first, last) in spots.long.iter().map(|&first| (first, spots.last(first))) {
            let (seen, wait) = (self.time(first, last), self.leaves(last) - self.fixes[last].t);
            if seen + wait / 2 >= self.rule.rest && seen + wait >= least {
                self.marks[first.max(done)..last].fill(Mark::Still);
                (self.marks[last], done) = (self.marks[last].max(Mark::Waiting), last);
            }
        }
    }

    /// Marks standing with fixes that are too noisy for a spot. It looks ahead twice in each
    /// `rest`, and from each longer edge. If `is_strict`, the fixes must jump from one to the next.
    pub fn mark_noise(&mut self, spots: &FixStays, is_strict: bool) {
        let Self { fixes, rule, .. } = *self;
        let (every, mut due, mut ahead, mut unmarked) = ((rule.rest / 2).max(1), Micros::MIN, 0, 0);
        for (first, [from, to]) in fixes.array_windows().enumerate() {
            if from.t < due && to.t - from.t < every {
                continue;
            }
            (self.poll)();
            due = from.t - from.t.rem_euclid(every) + every;
            // Skip where the object is soon gone, or is known to be still.
            ahead += fixes[ahead + 1..].iter().take_while(|f| f.t - from.t <= rule.brief).count();
            unmarked = unmarked.max(first);
            unmarked += self.marks[unmarked..].iter().take_while(|&&m| m == Mark::Still).count();
            let may_stay = to.t - from.t >= rule.rest || self.step(first, ahead) <= 1.0;
            if may_stay && self.time(first, unmarked) < rule.view {
                let last = self.end_of_noise(first, spots, is_strict);
                self.marks[first..last].fill(Mark::Still);
            }
        }
    }

    /// The last fix within `view` up to which the object stays within a side, and is on the whole
    /// as slow as standing. The fixes must jump to and fro, or be too sparse to tell.
    fn end_of_noise(&self, first: usize, spots: &FixStays, is_strict: bool) -> usize {
        let Self { fixes, rule, .. } = *self;
        let (start, mut mean) = (fixes[first].point(), fixes[first].point());
        let (mut from, mut end, mut is_sparse) = (first, first, !is_strict);
        let (mut count, mut length, mut sum) = (1.0, 0.0, 0.0);
        for to in (first + 1..).take_while(|to| !self.ends_at(to - 1)) {
            let (time, away) = (self.time(first, to), self.step(first, to));
            let within = |most: Micros| to == first + 1 || time < most;
            // A stop in one spot shows that the fixes are good enough to tell two places apart.
            let is_away = away > 1.0 || away > NEAR && self.time(to, spots.last(to)) >= rule.brief;
            if !within(rule.view) || is_away || rule.gauge.is_jump(&fixes[to - 1], &fixes[to]) {
                break;
            }
            is_sparse &= self.time(to - 1, to) >= rule.rest && within(rule.brief + rule.rest);
            // A receiver's error takes most of a minute to change, so a close fix adds nothing.
            let step = self.step(from, to);
            if !is_strict && !is_sparse && step <= SPOT && self.time(from, to) < 40 * SECOND {
                continue;
            }
            (from, count, length, sum) = (to, count + 1.0, length + step, sum + away * away);
            mean.x += (fixes[to].x - mean.x) / count;
            mean.y += (fixes[to].y - mean.y) / count;
            // In noise, the mean step exceeds the scatter and the squared whole way is about twice
            // the variance. Travel has four times or more. Under five fixes may fit that by chance.
            let variance = || sum / count - rule.apart(start, mean).powi(2);
            let jumps = |v: f64| (length / (count - 1.0)).powi(2) > v && away * away < 3.0 * v;
            let is_noise = time >= rule.view - rule.rest && count > 4.0 && jumps(variance());
            if (is_sparse || is_noise) && rule.speed(away, time) <= 1.0 {
                end = to;
            }
        }
        end
    }
}
