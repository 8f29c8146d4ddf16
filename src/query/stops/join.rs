//! The last step: joining the halts that a brief absence keeps apart.

use std::cmp::Reverse;
use std::ops::Range;

use super::rule::{Halt, Rule};
use crate::error::{Result, collect, filled, push};
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span, Summary, longitude};
use crate::query::visits;

/// Two halts within so many sides are at the same place.
const SAME_PLACE: f64 = 0.5;

/// What a halt is to the stops that have been made so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Free,
    Member,
    Absence,
}

/// Halts in time order, and the one that continues each.
pub struct Links<'a> {
    trajectory: &'a Trajectory<'a>,
    rule: &'a Rule,
    halts: &'a [Halt],
    next: Vec<Option<usize>>,
}

impl<'a> Links<'a> {
    pub fn new(trajectory: &'a Trajectory<'a>, rule: &'a Rule, halts: &'a [Halt]) -> Result<Self> {
        let mut links = Self { trajectory, rule, halts, next: Vec::new() };
        links.next = collect((0..halts.len()).map(|from| links.continuation(from)))?;
        Ok(links)
    }

    /// The next halt at the same place, if the object is never away for longer
    /// than `max_absence` until then.
    fn continuation(&self, from: usize) -> Result<Option<usize>> {
        let (rule, halt) = (self.rule, &self.halts[from]);
        for (number, later) in self.halts.iter().enumerate().skip(from + 1) {
            (self.trajectory.poll)();
            let between = Span::new(halt.stay.end, later.stay.start);
            let apart = rule.apart(halt.mean, later.mean);
            if between.duration() > rule.horizon() {
                break;
            } else if apart <= SAME_PLACE {
                return Ok(self.keeps_returning(halt.mean, between)?.then_some(number));
            } else if apart > 1.0 && later.span.duration() > rule.max_absence {
                break;
            }
        }
        Ok(None)
    }

    fn keeps_returning(&self, place: Point, between: Span) -> Result<bool> {
        let Rule { max_absence, gauge, .. } = self.rule;
        let mut last_seen = between.start;
        if between.duration() > *max_absence {
            for visit in visits(self.trajectory, gauge.square(place), between)? {
                if visit.start - last_seen > *max_absence {
                    return Ok(false);
                }
                last_seen = visit.end;
            }
        }
        Ok(between.end - last_seen <= *max_absence)
    }

    /// The first and the end of a run of halts that holds every stop in `window`,
    /// and that no link enters or leaves. `None` if a halt outside `known` might.
    pub fn settled(&self, known: Span, window: Span) -> (Option<usize>, Option<usize>) {
        let (whole, horizon, halts) = (self.trajectory.span(), self.rule.horizon(), self.halts);
        let is_open_before =
            |halt: &Halt| known.start > whole.start && halt.stay.start - known.start <= horizon;
        let is_open_after =
            |halt: &Halt| known.end < whole.end && known.end - halt.stay.end <= horizon;
        let (mut first, mut linked) = (None, halts.partition_point(is_open_before));
        for border in 0..=halts.len() {
            let before = border.checked_sub(1).map(|i| &halts[i]);
            if linked <= border {
                if before.is_none_or(|halt| halt.span.end <= window.start) {
                    first = Some(border);
                }
                if halts.get(border).is_none_or(|halt| halt.span.start >= window.end) {
                    return (first, (!before.is_some_and(is_open_after)).then_some(border));
                }
            }
            linked =
                linked.max(self.next.get(border).copied().flatten().map_or(0, |next| next + 1));
        }
        (first, None)
    }

    /// The span and the mean of each stop of a settled run, in time order.
    ///
    /// The longest halt goes first. It takes those that links lead to, and all
    /// that lies between them, as long as they stay within a side of it.
    pub fn join(&self, run: Range<usize>) -> Result<Vec<(Span, Point)>> {
        let mut previous = filled(None, self.halts.len())?;
        for (from, next) in self.next.iter().enumerate() {
            next.inspect(|&next| previous[next] = Some(from));
        }
        let mut longest_first = collect(run.map(Ok))?;
        longest_first.sort_unstable_by_key(|&i| (Reverse(self.halts[i].span.duration()), i));
        let (mut roles, mut stops) = (filled(Role::Free, self.halts.len())?, Vec::new());
        for anchor in longest_first {
            if roles[anchor] != Role::Free {
                continue;
            }
            (self.trajectory.poll)();
            let place = self.halts[anchor].mean;
            let belongs = |&i: &usize| {
                roles[i] != Role::Member && self.rule.apart(place, self.halts[i].mean) <= 1.0
            };
            let [earlier, later] = [&previous, &self.next].map(|links| {
                std::iter::successors(Some(anchor), move |&i| links[i].filter(belongs))
            });
            let mut members = collect(earlier.chain(later.skip(1)).map(Ok))?;
            // It may go through the absences of another stop, but not end in one.
            let free = members.iter().filter(|&&i| roles[i] == Role::Free);
            let (first, last) = free.fold((anchor, anchor), |(a, b), &i| (a.min(i), b.max(i)));
            members.retain(|i| (first..=last).contains(i));
            roles[first..=last].fill(Role::Absence);
            members.iter().for_each(|&i| roles[i] = Role::Member);
            let span = Span::new(self.halts[first].span.start, self.halts[last].span.end);
            push(&mut stops, (span, self.mean(&members, place)))?;
        }
        // A stop that lies within another was one of its absences.
        stops.sort_unstable_by_key(|(span, _)| *span);
        stops.dedup_by(|(inner, _), (outer, _)| outer.contains(*inner));
        Ok(stops)
    }

    fn mean(&self, members: &[usize], near: Point) -> Point {
        let halts = members.iter().map(|&i| &self.halts[i]);
        let mut summary = Summary::new(halts.clone().map(|halt| halt.span.duration()).sum());
        for halt in halts {
            let mean = longitude::beside(halt.mean, near, self.rule.gauge.is_lonlat());
            summary.add(Rect::of(mean), mean, halt.span.duration());
        }
        summary.mean()
    }
}
