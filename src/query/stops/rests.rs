//! From still edges to rests, each from an arrival to a departure.

use super::rule::WALKING;
use super::track::{Mark, Track};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::geometry::{Point, Span, Summary};

pub struct Rest {
    pub span: Span,
    /// The numbers of its first and its last fix.
    pub first: usize,
    pub last: usize,
    /// The mean positions just after the arrival and just before the departure.
    pub head: Point,
    pub tail: Point,
}

impl Track<'_> {
    /// The rests in time order.
    pub fn rests(&self) -> Result<Vec<Rest>> {
        let (mut rests, mut free) = (Vec::<Rest>::new(), 0);
        let skip = |from: usize, mark| (from..self.marks.len()).find(|&i| self.marks[i] != mark);
        while let Some(first) = skip(free, Mark::Moving) {
            (self.poll)();
            let last = skip(first, Mark::Still).unwrap_or(first);
            let rest = self.adjusted(first, last, rests.last().map_or(0, |rest| rest.last + 1));
            free = last.max(rest.last) + 1;
            if rest.span.duration() > 0 {
                push(&mut rests, rest)?;
            }
        }
        Ok(rests)
    }

    /// The rest of a run of still edges. The fixes before `free` belong to earlier rests.
    fn adjusted(&self, mut first: usize, mut last: usize, free: usize) -> Rest {
        let Self { fixes, rule, .. } = *self;
        let mut waits = self.marks[last] == Mark::Waiting;
        let run = self.rest(first, last, waits);
        let away = |i: usize, place: Point| rule.apart(fixes[i].point(), place);
        // The way in and the way out cross the spot too, so cut them off.
        let closes_in = |from: usize, to: usize, place: Point, since: Micros| {
            let speed = rule.speed(away(from, place) - away(to, place), self.time(from, to).abs());
            (fixes[to].t - since).abs() < rule.rest && speed > WALKING
        };
        while first < last && closes_in(first, first + 1, run.head, run.span.start) {
            first += 1;
        }
        while first < last && closes_in(last, last - 1, run.tail, run.span.end) {
            (last, waits) = (last - 1, true);
        }
        // After a silence, the next fix is the first one of the way out.
        if first < last
            && (!waits || self.leaves(last) == fixes[last].t)
            && self.time(last - 1, last) >= rule.rest
            && self.leaves(last - 1) > fixes[last - 1].t
        {
            (last, waits) = (last - 1, true);
        }
        // If the known path ends soon, within a side and with no other rest, that is noise and no
        // trip. The same goes for its start.
        let stays_near = |i: usize, place: Point, t: Micros| {
            let is_free = self.marks[i] != Mark::Still || (run.first..run.last).contains(&i);
            is_free && (fixes[i].t - t).abs() <= rule.view && away(i, place) <= 1.0
        };
        let (start, end) = (fixes[first].t, if waits { self.leaves(last) } else { fixes[last].t });
        let earlier = (free..first).rev().take_while(|&i| stays_near(i, run.head, start));
        let later = (last + 1..fixes.len()).take_while(|&i| stays_near(i, run.tail, end));
        first = [first].into_iter().chain(earlier).find(|&i| self.starts_at(i)).unwrap_or(first);
        last = [last].into_iter().chain(later).find(|&i| self.ends_at(i)).unwrap_or(last);
        self.rest(first, last, waits)
    }

    fn rest(&self, first: usize, last: usize, waits: bool) -> Rest {
        let Self { fixes, rule, .. } = *self;
        let span = Span::new(fixes[first].t, if waits { self.leaves(last) } else { fixes[last].t });
        let part = span.duration().min(2 * rule.rest);
        let path = &fixes[first..fixes.len().min(last + 2)];
        let [head, tail] = [span.start, span.end - part]
            .map(|start| Summary::of(path, Span::new(start, start + part), &rule.gauge).mean());
        Rest { span, first, last, head, tail }
    }
}
