//! When the paths of two leaves are within reach of each other.
//!
//! Between two times at which either path bends, the offset between the objects changes at
//! an even pace, so the square of their distance is a quadratic.

use super::reach::{Offset, Reach};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::format::{Leaf, Trajectory};
use crate::geometry::wgs84::dot;
use crate::geometry::{Edge, Gauge, Point, Rect, Span, most};
use crate::poll;

/// A stretch of time, more than an instant, in which two objects are within reach throughout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Meeting {
    pub span: Span,
    /// The closest approach within the question's window, if the meeting shares time with it.
    pub closest: Option<Closest>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Closest {
    pub t: Micros,
    pub points: [Point; 2],
    /// The length of the offset, as [`Reach`] measures it.
    pub length: f64,
    noise: f64,
}

impl Closest {
    /// Replaces `earlier` if this approach is closer by more than the rounding error.
    pub fn challenge(self, earlier: &mut Option<Self>) {
        if earlier.is_none_or(|best| self.length < best.length - most(self.noise, best.noise)) {
            *earlier = Some(self);
        }
    }
}

/// Where both objects are at one time.
#[derive(Clone, Copy)]
struct Moment {
    t: Micros,
    points: [Point; 2],
}

impl Moment {
    fn of(edges: &[Edge; 2], t: Micros) -> Self {
        Self { t, points: [edges[0].at(t), edges[1].at(t)] }
    }
}

pub struct Solver<'a> {
    pub tracks: [&'a Trajectory<'a>; 2],
    pub reach: Reach,
    /// Meetings are cut to this span.
    pub search: Span,
    /// Only a time in this span can be the closest.
    pub window: Span,
    pub max_silence: Micros,
    /// In time order. A meeting that touches the last one extends it.
    pub meetings: Vec<Meeting>,
}

impl Solver<'_> {
    /// Adds the meetings on the edges that share time with `span`. `around` is a box that holds
    /// both paths during `span`.
    pub fn leaves(&mut self, leaves: [&Leaf; 2], span: Span, around: &Rect) -> Result<()> {
        let (gauges, margin) = (self.tracks.map(Trajectory::gauge), self.reach.margin(around));
        let [mut ours, mut theirs] =
            [0, 1].map(|i| pieces(leaves[i], &gauges[i], span, self.max_silence));
        let (mut a, mut b) = (ours.next(), theirs.next());
        // Most pieces start where the one before ended.
        let mut known: Option<(Micros, Offset)> = None;
        while let (Some(one), Some(other)) = (a, b) {
            if let Some(common) = one.span().cut(other.span()).filter(|span| span.duration() > 0) {
                let edges = [one, other];
                let [from, to] = [common.start, common.end].map(|t| Moment::of(&edges, t));
                let apart = |[a, b]: [Point; 2]| Point { x: b.x - a.x, y: b.y - a.y };
                let differences = Rect::of(apart(from.points)).with(apart(to.points));
                if !self.reach.rules_out(&differences, margin) {
                    let start = known
                        .filter(|(t, _)| *t == from.t)
                        .map_or_else(|| self.offset(&from), |known| known.1);
                    let end = known.insert((to.t, self.offset(&to))).1;
                    self.solve(&edges, [from, to], [start, end])?;
                }
            }
            if one.to.t <= other.to.t {
                a = ours.next();
            } else {
                b = theirs.next();
            }
        }
        Ok(())
    }

    fn offset(&self, moment: &Moment) -> Offset {
        self.reach.offset(moment.points[0], moment.points[1])
    }

    /// Solves a part of two edges. On lon/lat it is halved until the offset is as good as
    /// straight. Only the result is cut, so that it does not depend on the window.
    fn solve(
        &mut self,
        edges: &[Edge; 2],
        [from, to]: [Moment; 2],
        ends: [Offset; 2],
    ) -> Result<()> {
        let [a, b] = [0, 1].map(|i| [from.points[i], to.points[i]]);
        let noise = self.reach.noise(&[edges[0].from.point(), edges[1].from.point(), a[1], b[1]]);
        let (drift, limit, bend) =
            (Drift::new(ends[0], ends[1]), self.reach.limit, self.reach.bend(a, b));
        let shortest = drift.length_at(drift.nearest.clamp(0.0, 1.0));
        if shortest - bend > limit + noise || to.t <= self.search.start || self.search.end <= from.t
        {
            return Ok(());
        }
        if bend > self.reach.harmless_bend(shortest) && to.t - from.t > 1 {
            poll();
            let middle = Moment::of(edges, from.t.midpoint(to.t));
            let offset = self.offset(&middle);
            self.solve(edges, [from, middle], [ends[0], offset])?;
            return self.solve(edges, [middle, to], [offset, ends[1]]);
        }
        // Despite rounding, two that keep exactly the distance must stay together, and two that
        // only touch it must not meet.
        let span = match [0.0, 1.0].map(|end| drift.length_at(end) <= limit + noise) {
            [true, true] => Some(Span::new(from.t, to.t)),
            _ if shortest >= limit - noise => None,
            [starts_in, ends_in] => {
                let (enter, leave) = drift.crossings(limit);
                let enter = if starts_in { 0.0 } else { most(enter, 0.0) };
                let leave = if ends_in { 1.0 } else { leave };
                let part = Edge::new(a[0].at(from.t), a[1].at(to.t));
                let length = dot(drift.step, drift.step).sqrt() * drift.unit;
                part.between_roots(enter, leave, length / limit)
            }
        };
        let Some(span) = span.and_then(|span| span.cut(self.search)).filter(|s| s.duration() > 0)
        else {
            return Ok(());
        };
        let mut meeting = match self.meetings.pop_if(|last| last.span.end >= span.start) {
            Some(last) => Meeting { span: last.span.union(span), ..last },
            None => Meeting { span, closest: None },
        };
        if let Some(part) = span.cut(self.window)
            && meeting.closest.is_none_or(|best| shortest - bend < best.length - noise)
        {
            let whole = (to.t - from.t) as f64;
            let [first, last] = [part.start, part.end].map(|t| (t - from.t) as f64 / whole);
            for share in [first, drift.nearest.clamp(first, last)] {
                let t = from.t.saturating_add((share * whole).round() as Micros);
                let moment @ Moment { t, points } =
                    Moment::of(edges, t.clamp(part.start, part.end));
                let length = match bend {
                    0.0 => drift.length_at(share),
                    _ => self.offset(&moment).iter().map(|part| part * part).sum::<f64>().sqrt(),
                };
                Closest { t, points, length, noise }.challenge(&mut meeting.closest);
            }
        }
        push(&mut self.meetings, meeting)
    }
}

/// The waits and motions of the known edges that share time with `span`.
fn pieces(
    leaf: &Leaf,
    gauge: &Gauge,
    span: Span,
    max_silence: Micros,
) -> impl Iterator<Item = Edge> {
    let edges = leaf.path_around(span).array_windows();
    let known =
        edges.filter(move |[from, to]| to.t - from.t <= max_silence && !gauge.is_gap(from, to));
    known.flat_map(|[from, to]| gauge.pieces(from, to))
}

/// An offset that changes evenly along one step. A point of it is given as a share of the
/// step, from 0 to 1.
struct Drift {
    /// `from` and `step` are divided by this length, so that their squares cannot overflow.
    unit: f64,
    from: Offset,
    step: Offset,
    /// The share at which the offset is shortest. It may lie outside 0 to 1.
    nearest: f64,
}

impl Drift {
    fn new(from: Offset, to: Offset) -> Self {
        let parts = from.into_iter().chain(to);
        let unit = parts.fold(f64::MIN_POSITIVE, |unit, part| most(part.abs(), unit));
        let [from, to] = [from, to].map(|end| end.map(|part| part / unit));
        let step = [0, 1, 2].map(|i| to[i] - from[i]);
        let nearest = -dot(from, step) / dot(step, step);
        Self { unit, from, step, nearest: if nearest.is_finite() { nearest } else { 0.0 } }
    }

    fn length_at(&self, share: f64) -> f64 {
        let offset = [0, 1, 2].map(|i| self.from[i] + share * self.step[i]);
        dot(offset, offset).sqrt() * self.unit
    }

    /// The two shares at which the offset has the length `limit`. The offset must get shorter than
    /// `limit` somewhere. Solving from the nearest point stays precise when a long step passes a
    /// small limit.
    fn crossings(&self, limit: f64) -> (f64, f64) {
        let (limit, miss) = (limit / self.unit, self.length_at(self.nearest) / self.unit);
        let half = (most((limit - miss) * (limit + miss), 0.0) / dot(self.step, self.step)).sqrt();
        (self.nearest - half, self.nearest + half)
    }
}
