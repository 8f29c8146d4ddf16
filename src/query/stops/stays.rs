//! The first step: the stays, longest first, and the times that none crosses.

use super::rule::{Halt, Rule};
use super::{ends, passing};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::format::{Direction, Trajectory};
use crate::geometry::{Rect, Span};
use crate::query::visits;
use crate::search::{Finder, extend, summarise};

/// Another place is so many sides away: just under one, since the way there pulls the mean closer.
const ELSEWHERE: f64 = 0.9;

pub struct Stays<'a> {
    trajectory: &'a Trajectory<'a>,
    rule: &'a Rule,
    finder: Finder,
}

impl<'a> Stays<'a> {
    pub fn new(trajectory: &'a Trajectory<'a>, rule: &'a Rule) -> Result<Self> {
        Ok(Self { trajectory, rule, finder: Finder::new(trajectory, Some(rule.settings.side))? })
    }

    fn longest(&mut self, window: Span) -> Result<Option<Span>> {
        self.finder.longest(self.trajectory, window, self.rule.shortest_stay())
    }

    /// The halts between two breaks, in time order.
    pub fn halts(&mut self, between: Span) -> Result<Vec<Halt>> {
        let (mut halts, mut stretches) = (Vec::new(), vec![between]);
        while let Some(stretch) = stretches.pop() {
            let Some(stay) = self.longest(stretch)? else { continue };
            let mut claimed = stay;
            let edge = self.trajectory.leaf_at(stay.start)?.edge_at(stay.start).span();
            if stay.end < edge.end {
                // One slow edge can hold any number of stays. Only those at its ends reach a fix.
                let inner = Span::new(edge.start + stay.duration(), edge.end - stay.duration());
                claimed = inner.cut(stretch).map_or(stay, |inner| inner.union(stay));
            } else {
                self.add_halts(stay, &mut halts)?;
            }
            push(&mut stretches, Span::new(claimed.end, stretch.end))?;
            push(&mut stretches, Span::new(stretch.start, claimed.start))?;
        }
        halts.sort_unstable_by_key(|halt| halt.stay);
        Ok(halts)
    }

    fn add_halts(&self, stay: Span, halts: &mut Vec<Halt>) -> Result<()> {
        let (Self { trajectory, rule, .. }, mut parts) = (self, vec![stay]);
        while let Some(part) = parts.pop() {
            let Some((mut halt, rect)) = ends::halt_in(trajectory, rule, part)? else { continue };
            if let Some(t) = self.move_across(&halt, rect)? {
                push(&mut parts, Span::new(t, part.end))?;
                push(&mut parts, Span::new(part.start, t))?;
            } else if !passing::passes(trajectory, rule, &halt)? {
                // A rest in the far corner can pass for a slow way in or out.
                let (before, after) = (halt.span.start - 1, halt.span.end + 1);
                if self.is_elsewhere(Span::new(part.start, before), &halt)? {
                    push(&mut parts, Span::new(part.start, before))?;
                    halt.stay.start = halt.span.start;
                }
                if self.is_elsewhere(Span::new(after, part.end), &halt)? {
                    push(&mut parts, Span::new(after, part.end))?;
                    halt.stay.end = halt.span.end;
                }
                push(halts, halt)?;
            }
        }
        Ok(())
    }

    /// Whether `time` is long enough for a stay, and spent at another place than the halt.
    fn is_elsewhere(&self, time: Span, halt: &Halt) -> Result<bool> {
        Ok(time.duration() >= self.rule.shortest_stay()
            && self.rule.apart(summarise(self.trajectory, time)?.0.mean(), halt.mean) > ELSEWHERE)
    }

    /// The corners of a square are more than a side apart, so one stay can hold
    /// two places. This is when the object leaves the first for such another.
    fn move_across(&self, halt: &Halt, rect: Rect) -> Result<Option<Micros>> {
        let (Self { trajectory, rule, .. }, Span { start, end }) = (self, halt.span);
        if rule.apart(rect.min, rect.max) <= ELSEWHERE {
            return Ok(None);
        }
        let mean = |span: Span| summarise(trajectory, span).map(|(summary, _)| summary.mean());
        let first = mean(Span::new(start, start + rule.shortest_rest()))?;
        let there = visits(trajectory, rule.gauge.square(first), halt.span)?;
        let returns = there.iter().skip(1).map(|visit| visit.start).chain([end]);
        for away in there.iter().zip(returns).map(|(visit, back)| Span::new(visit.end, back)) {
            if away.start > start
                && away.duration() >= rule.shortest_stay()
                && rule.apart(first, mean(away)?) > ELSEWHERE
            {
                return Ok(Some(away.start));
            }
        }
        Ok(None)
    }

    /// A time at or beyond `t` that lies within none of the whole trajectory's stays.
    ///
    /// The longest stay of a stretch is one of them unless a stay from either end
    /// of the stretch reaches it: only then could a longer one outside overlap it.
    pub fn break_beyond(&mut self, mut t: Micros, direction: Direction) -> Result<Micros> {
        let whole = self.trajectory.span();
        let mut length = self.rule.shortest_stay().saturating_mul(8);
        loop {
            let (far, end) = match direction {
                Direction::Forward => (t.saturating_add(length), whole.end),
                Direction::Backward => (t.saturating_sub(length), whole.start),
            };
            if !whole.holds(far) {
                return Ok(end);
            }
            let probe = Span::new(t.min(far), t.max(far));
            let Some(stay) = self.longest(probe)? else {
                return Ok(t.midpoint(far));
            };
            let reaches = |inward| -> Result<bool> {
                let tied = extend(self.trajectory, self.rule.gauge, probe, inward)?;
                Ok(tied.is_some_and(|tied| tied.cut(stay).is_some()))
            };
            if !reaches(Direction::Forward)? && !reaches(Direction::Backward)? {
                return Ok(stay.start);
            }
            (t, length) = (far, length.saturating_add(length / 2));
        }
    }
}
