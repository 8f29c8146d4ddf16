//! The first step: marking the edges on which the object is still.

use super::rule::{NEAR, Rule, SPOT, WALKING, is_in_reach};
use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, filled};
use crate::geometry::{Fix, Point, last_fitting, least, most};

/// In noise, at least one fix in this many is a detour.
const DETOURS: usize = 8;
/// The speed across stale repeats is within this factor of the speed around them.
const STALE: f64 = 3.0;
/// One repeat doubles an edge's speed if it is stale, and leaves it if not. This lies halfway.
const CATCH_UP: f64 = 1.5;

/// What the object does on the edge from a fix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Moving,
    /// Still up to the end of the edge's wait.
    Waiting,
    Still,
}

/// A run of fixes, and what is known of each.
pub struct Track<'a> {
    pub fixes: &'a [Fix],
    pub rule: &'a Rule,
    pub poll: Poll,
    pub marks: Vec<Mark>,
    /// Whether the fix belongs to a stay in one spot that lasts at least `brief`.
    pub firm: Vec<bool>,
}

impl<'a> Track<'a> {
    pub fn marked(fixes: &'a [Fix], rule: &'a Rule, poll: Poll) -> Result<Self> {
        let (marks, firm) = (filled(Mark::Moving, fixes.len())?, filled(false, fixes.len())?);
        let mut track = Self { fixes, rule, poll, marks, firm };
        track.mark_spots()?;
        track.mark_noise();
        track.unmark_stale();
        Ok(track)
    }

    /// Whether the known path ends at this fix.
    #[inline]
    pub fn ends_at(&self, i: usize) -> bool {
        self.fixes.get(i + 1).is_none_or(|next| self.rule.gauge.is_gap(&self.fixes[i], next))
    }

    pub fn starts_at(&self, i: usize) -> bool {
        i == 0 || self.ends_at(i - 1)
    }

    /// When the object leaves a fix. No stop rests on the wait before a jump.
    pub fn leaves(&self, i: usize) -> Micros {
        let (gauge, fix) = (&self.rule.gauge, &self.fixes[i]);
        let next = self.fixes.get(i + 1).filter(|next| !gauge.is_jump(fix, next));
        next.map_or(fix.t, |next| gauge.departure(fix, next))
    }

    /// The speed from one fix to another, as a multiple of the standing speed.
    pub fn speed(&self, from: usize, to: usize) -> f64 {
        let (from, to) = (&self.fixes[from], &self.fixes[to]);
        self.rule.speed(self.rule.step(from, to), to.t - from.t)
    }

    /// Marks each stay in one spot that is long enough for a rest. A wait is only assumed, so it
    /// counts half. Also marks long edges of up to a side that are as slow: alone, or in a brief
    /// series, over which noise evens out.
    fn mark_spots(&mut self) -> Result<()> {
        let Self { fixes, rule, .. } = *self;
        // A stay that ends where the one before it does is a part of that one.
        let (mut previous, mut still, mut firm) = (None, 0, 0);
        for (first, last) in
            last_fitting(fixes, &rule.scaled(SPOT), self.poll)?.into_iter().enumerate()
        {
            let (start, last) = (fixes[first].t, last as usize);
            let next = fixes.get(last + 1).unwrap_or(&fixes[last]);
            if previous.replace(last) == Some(last) || next.t - start < rule.rest {
                continue;
            }
            let (seen, wait) = (fixes[last].t - start, self.leaves(last) - fixes[last].t);
            if seen + wait / 2 >= rule.rest {
                self.marks[first.max(still)..last].fill(Mark::Still);
                (self.marks[last], still) = (Mark::Waiting, last);
            }
            if seen + wait >= rule.brief {
                self.firm[first.max(firm)..=last].fill(true);
                firm = last;
            }
        }
        let is_sparse = |[from, to]: &&[Fix; 2]| {
            to.t - from.t >= rule.rest
                && rule.step(from, to) <= 1.0
                && !(rule.gauge.is_gap(from, to) || rule.gauge.is_jump(from, to))
        };
        for first in 0..fixes.len() {
            for (last, [_, end]) in
                (first + 1..).zip(fixes[first..].array_windows().take_while(is_sparse))
            {
                if last > first + 1 && end.t - fixes[first].t >= rule.brief + rule.rest {
                    break;
                } else if self.speed(first, last) <= 1.0 {
                    self.marks[first..last].fill(Mark::Still);
                }
            }
        }
        Ok(())
    }

    /// Marks noise that is wider than a spot: fixes that jump to and fro, where a travelling object
    /// would go on. It checks twice in every `rest`, and looks `2 * rest` back and ahead.
    fn mark_noise(&mut self) {
        let Self { fixes, rule, .. } = *self;
        let (every, reach, mut due) = ((rule.rest / 2).max(1), 2 * rule.rest, Micros::MIN);
        let (mut low, mut high) = (0, 0);
        for (i, centre) in fixes.iter().enumerate() {
            if centre.t < due {
                continue;
            }
            (self.poll)();
            due = centre.t - centre.t.rem_euclid(every) + every;
            low += fixes[low..].iter().take_while(|fix| centre.t - fix.t > reach).count();
            high += fixes[high..].iter().take_while(|fix| fix.t - centre.t <= reach).count();
            if high - low < 4 || self.marks[low..high - 1].iter().all(|&m| m == Mark::Still) {
                continue;
            }
            let is_near =
                |edge, k: usize| !self.ends_at(edge) && rule.step(centre, &fixes[k]) <= 1.0;
            let first = i - (low..i).rev().take_while(|&k| is_near(k, k)).count();
            let last = i + (i + 1..high).take_while(|&k| is_near(k - 1, k)).count();
            let (around, marks) = (&fixes[first..=last], &mut self.marks[first..last]);
            if fixes[last].t - fixes[first].t < reach {
                continue;
            }
            let (count, sum) = (around.len() as f64, |(x, y), f: &Fix| (x + f.x, y + f.y));
            let (x, y): (f64, f64) = around.iter().fold((0.0, 0.0), sum);
            let mean = Point { x: x / count, y: y / count };
            let radius = around.iter().map(|fix| rule.apart(fix.point(), mean)).fold(0.0, most);
            // A detour counts if it is large compared with the scatter of these fixes.
            let mut detours = around.array_windows().enumerate().filter(|(_, [a, b, c])| {
                rule.step(a, b) + rule.step(b, c) - rule.step(a, c) > NEAR * radius
            });
            if let (Some((from, _)), Some((to, _))) = (detours.next(), detours.next_back())
                && (2 + detours.count()) * DETOURS >= around.len()
            {
                marks[from.saturating_sub(1)..(to + 3).min(last - first)].fill(Mark::Still);
            }
        }
    }

    /// Unmarks exact repeats of a position on the way that the next edge makes up for, or that
    /// show too little: they are brief, or one message that came again at the usual interval.
    fn unmark_stale(&mut self) {
        let (fixes, rule, mut end) = (self.fixes, self.rule, 0);
        for run in fixes.chunk_by(|a, b| a.point() == b.point()) {
            let (first, last) = (end, end + run.len() - 1);
            end = last + 1;
            if first == last || first == 0 || end + 1 >= fixes.len() {
                continue;
            }
            let (before, after) = (&fixes[first - 1], &fixes[end]);
            let (entry, exit) = (rule.step(before, &run[0]), rule.step(&run[0], after));
            let across = rule.speed(entry + exit, after.t - before.t);
            let (inward, onward) = (self.speed(first - 1, first), self.speed(end, end + 1));
            let (around, held) = (most(inward, onward), fixes[last].t - run[0].t);
            let beat = (run[0].t - before.t).min(after.t - fixes[last].t);
            // Beside another halt, `around` says less of the pace.
            let factor = if least(inward, onward) > WALKING { CATCH_UP } else { STALE };
            let is_echo = run.len() == 2 && held < 2 * rule.brief && beat / 2 <= held;
            if (self.speed(last, end) > factor * around || is_echo || held < rule.brief)
                && exit > SPOT
                && around > WALKING
                && (around / STALE..=around * STALE).contains(&across)
                && is_in_reach(fixes, first, last)
            {
                self.marks[first..end].fill(Mark::Moving);
            }
        }
    }
}
