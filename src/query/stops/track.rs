//! A run of fixes with a mark on each edge, which the steps of the rule work on.

use super::rule::Rule;
use crate::Poll;
use crate::calendar::Micros;
use crate::geometry::Fix;

/// What the object does on the edge from a fix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Moving,
    /// Still up to the end of the edge's wait.
    Waiting,
    Still,
}

pub struct Track<'a> {
    pub fixes: &'a [Fix],
    pub rule: &'a Rule,
    pub poll: Poll,
    pub marks: Vec<Mark>,
}

impl Track<'_> {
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

    pub fn time(&self, from: usize, to: usize) -> Micros {
        self.fixes[to].t - self.fixes[from].t
    }

    /// The distance from one fix to another, in sides.
    #[inline(always)]
    pub fn step(&self, from: usize, to: usize) -> f64 {
        self.rule.apart(self.fixes[from].point(), self.fixes[to].point())
    }

    /// The speed from one fix to another, as a multiple of the standing speed.
    pub fn speed(&self, from: usize, to: usize) -> f64 {
        self.rule.speed(self.step(from, to), self.time(from, to))
    }
}
