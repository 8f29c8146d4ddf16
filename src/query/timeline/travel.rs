//! How far and how fast an object travelled, as against its receiver.
//!
//! The sum of the edges is too long where fixes are dense, since their errors add up, and the speed
//! of one short edge is mostly the error of its times. So the path is cut into **links** by the
//! clock, and each link is straightened. The clock, and not the start of a trip, sets the cuts, so
//! that any window measures an edge alike. All of this stays within the [`context`] of an edge.

use crate::calendar::{MINUTE, Micros, SECOND};
use crate::geometry::{Fix, Gauge, Span, context, least, most, scatter};

/// A link starts at the first fix of each such period. So sparser fixes are taken as they are.
const LINK: Micros = 20 * SECOND;
/// Within a link, a fix that is this many sides off the straight way is a true corner.
const CORNER: f64 = 0.1;
/// A link is cut at a corner, and so are its parts, this many times over.
const DEPTH: u32 = 3;
/// A speed is kept up if it is reached for this long before a fix, again after it, and on the way
/// past it. One wrong time or position leaves one of the three slow.
const KEPT_UP: Micros = 25 * SECOND;
/// Among sparse fixes, each of those ways is this many times the [`scatter`] long, or has
/// [`scatter::REACH`] edges. They are sparse if both ways together take `SUSTAINED`.
const CLEAR: f64 = 20.0;
/// Two wrong fixes can feign a speed for a while. So one over this share of `max_speed`, or over
/// these metres a second, must last `SUSTAINED`, or have `BEARS_OUT` of itself before and after it.
const USUAL_SHARE: f64 = 0.3;
const USUAL_SPEED: f64 = 35.0;
const SUSTAINED: Micros = 5 * MINUTE;
const BEARS_OUT: f64 = 0.6;
/// An edge that lasts this long, such as a flight, needs no second one to bear out its speed.
const LONG_EDGE: Micros = 30 * MINUTE;

/// The distance in `span`, and the top speed, which is 0 if no speed was kept up. Distances add up
/// over adjoining spans, and top speeds give their maximum.
pub fn measure(fixes: &[Fix], span: Span, gauge: &Gauge) -> (f64, f64) {
    let (mut distance, mut top_speed) = (0.0, 0.0);
    for fixes in context::around(fixes, span).chunk_by(|from, to| !gauge.is_gap(from, to)) {
        let (path, mut start) = (Unbroken { fixes, gauge }, 0);
        while start + 1 < fixes.len() && fixes[start].t < span.end {
            let end = path.end_of_link(start);
            if span.start < fixes[end].t {
                distance += path.distance(start, end, span);
                if span.holds(fixes[end].t) {
                    top_speed = path.speed_at(end, top_speed).unwrap_or(top_speed);
                }
                if fixes[end - 1].t < span.end && path.counts_alone(end - 1, end) {
                    top_speed = most(path.speed(end - 1, end), top_speed);
                }
            }
            start = end;
        }
    }
    (distance, top_speed)
}

/// Fixes without a gap between them.
struct Unbroken<'a> {
    fixes: &'a [Fix],
    gauge: &'a Gauge,
}

impl Unbroken<'_> {
    fn end_of_link(&self, start: usize) -> usize {
        let next_period = (self.fixes[start].t.div_euclid(LINK) + 1) * LINK;
        let last = self.fixes.len() - 1;
        let ends_link = |&i: &usize| self.fixes[i].t >= next_period && !self.is_step_back(i);
        (start + 1..last).find(ends_link).unwrap_or(last)
    }

    /// Whether a brief edge leads to the fix against the longer edges on both sides. Such a fix is
    /// older than its time says, as when two apps report under one id.
    fn is_step_back(&self, i: usize) -> bool {
        if i < 2 || self.fixes[i].t - self.fixes[i - 1].t >= LINK {
            return false;
        }
        let step = self.length(i - 1, i);
        let is_against = |other: f64, both: f64| {
            step < other && both.powi(2) < other.powi(2) - step.powi(2) / 2.0
        };
        is_against(self.length(i - 2, i - 1), self.length(i - 2, i))
            && is_against(self.length(i, i + 1), self.length(i - 1, i + 1))
    }

    /// The part of a link's length that lies in `span`. Its edges share it by their own lengths.
    fn distance(&self, start: usize, end: usize, span: Span) -> f64 {
        let (link, whole) = (&self.fixes[start..=end], self.straightened(start, end, DEPTH));
        if span.contains(Span::new(link[0].t, self.fixes[end].t)) {
            return whole;
        }
        let edges_in = |span| -> f64 {
            link.array_windows().map(|[from, to]| self.gauge.length_within(from, to, span)).sum()
        };
        let share = edges_in(span) / edges_in(Span::ALWAYS);
        if share > 0.0 { whole * share } else { 0.0 }
    }

    /// The length of the way through the corners between two fixes, by Douglas and Peucker's method.
    fn straightened(&self, start: usize, end: usize, depth: u32) -> f64 {
        let (straight, mut corner) = (self.length(start, end), None);
        let mut farthest = (CORNER * self.gauge.side()).powi(2);
        for i in (start + 1..end).filter(|_| depth > 0) {
            let off = squared_offset(self.length(start, i), self.length(i, end), straight);
            if off > farthest && !self.is_step_back(i) {
                (corner, farthest) = (Some(i), off);
            }
        }
        corner.map_or(straight, |i| {
            self.straightened(start, i, depth - 1) + self.straightened(i, end, depth - 1)
        })
    }

    /// The speed that is kept up round a fix, if it is over `record`.
    fn speed_at(&self, fix: usize, record: f64) -> Option<f64> {
        let is_record = |speed: &f64| *speed > record;
        let kept_up = |way, at_most| {
            let (before, after) = (self.before(fix, KEPT_UP, way)?, self.after(fix, KEPT_UP, way)?);
            let slower = |so_far, (a, b)| Some(least(so_far, self.speed(a, b))).filter(is_record);
            let ways = [(before, fix), (fix, after), (before, after)];
            Some((before, after, ways.into_iter().try_fold(at_most, slower)?))
        };
        let (before, after, speed) = kept_up(0.0, f64::INFINITY)?;
        if self.fixes[after].t - self.fixes[before].t >= SUSTAINED {
            return kept_up(self.clear_way(fix), speed).map(|(.., speed)| speed);
        } else if speed <= least(USUAL_SHARE * self.gauge.max_speed(), USUAL_SPEED) {
            return Some(speed);
        }
        let first = self.before(fix, 2 * KEPT_UP, 0.0)?.min(before.checked_sub(1)?);
        let last = self.after(fix, 2 * KEPT_UP, 0.0)?.max(after + 1);
        let is_fast = |from, to| self.speed(from, to) >= BEARS_OUT * speed;
        (last < self.fixes.len() && is_fast(first, before) && is_fast(after, last)).then_some(speed)
    }

    /// Whether an edge is long, and the way before it or after it does not take half of it back, as
    /// it would if one end were false.
    fn counts_alone(&self, from: usize, to: usize) -> bool {
        let is_kept = |start, end| 2.0 * self.length(start, end) >= self.length(from, to);
        self.fixes[to].t - self.fixes[from].t >= LONG_EDGE
            && self.length(from, to) >= most(self.clear_way(from), self.clear_way(to))
            && self.before(from, KEPT_UP, 0.0).is_none_or(|before| is_kept(before, to))
            && self.after(to, KEPT_UP, 0.0).is_none_or(|after| is_kept(from, after))
    }

    fn clear_way(&self, fix: usize) -> f64 {
        CLEAR * scatter::around(self.fixes, fix, self.gauge)
    }

    fn before(&self, fix: usize, time: Micros, way: f64) -> Option<usize> {
        (0..fix).rfind(|&other| self.are_apart(other, fix, time, way))
    }

    fn after(&self, fix: usize, time: Micros, way: f64) -> Option<usize> {
        (fix..self.fixes.len()).find(|&other| self.are_apart(fix, other, time, way))
    }

    fn are_apart(&self, from: usize, to: usize, time: Micros, way: f64) -> bool {
        self.fixes[to].t - self.fixes[from].t >= time
            && (way == 0.0 || to - from >= scatter::REACH || self.length(from, to) >= way)
    }

    fn speed(&self, from: usize, to: usize) -> f64 {
        self.gauge.speed(&self.fixes[from], &self.fixes[to])
    }

    fn length(&self, from: usize, to: usize) -> f64 {
        self.gauge.length(&self.fixes[from], &self.fixes[to])
    }
}

/// The square of a point's distance from a segment, given its distances from the segment's ends.
fn squared_offset(from_start: f64, from_end: f64, segment: f64) -> f64 {
    let along = (from_start.powi(2) - from_end.powi(2) + segment.powi(2)) / (2.0 * segment);
    match 0.0 < along && along < segment {
        true => from_start.powi(2) - along.powi(2),
        false => least(from_start, from_end).powi(2),
    }
}
