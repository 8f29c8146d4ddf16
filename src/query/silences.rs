//! The long edges of a path, on which the position is assumed or unknown.

use std::collections::VecDeque;

use super::joining::require_not_negative;
use crate::calendar::Micros;
use crate::error::Result;
use crate::format::{Direction, Leaf, Next, Trajectory};
use crate::geometry::{Fix, Gauge, Point, Span, context, silence};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Silence {
    /// `gap`, `move`, or `wait` if the object stands at the earlier fix for some of the time.
    pub kind: &'static str,
    /// Cut to the window.
    pub span: Span,
    /// The length of the whole edge.
    pub distance: f64,
    /// The fix before, as recorded.
    pub from: Point,
}

/// The edges that last longer than `min_duration`, or without one the silences, in time order. It
/// reads a leaf at a time.
pub struct Silences {
    /// The part of the window that has not been read.
    left: Option<Span>,
    min_duration: Option<Micros>,
    ready: VecDeque<Silence>,
}

impl Silences {
    pub fn new(window: Span, min_duration: Option<Micros>) -> Result<Self> {
        require_not_negative(min_duration.unwrap_or(0), "min_duration")?;
        Ok(Self { left: Some(window), min_duration, ready: VecDeque::new() })
    }

    pub fn next(&mut self, trajectory: &Trajectory) -> Result<Option<Silence>> {
        if self.ready.is_empty()
            && let Some(window) = self.left.take()
        {
            let gauge = trajectory.gauge();
            long_leaves(trajectory, window, self.min_duration, |leaf| {
                for (i, span) in long_edges(trajectory, leaf, window, self.min_duration)? {
                    let (from, to) = (&leaf.path()[i], &leaf.path()[i + 1]);
                    let (kind, distance) = (kind_of(from, to, &gauge), gauge.length(from, to));
                    let from = leaf.recorded()[i].point();
                    self.ready.push_back(Silence { kind, span, distance, from });
                }
                if self.ready.is_empty() {
                    return Ok(Next::Skip);
                }
                self.left =
                    (leaf.span.end < window.end).then_some(Span::new(leaf.span.end, window.end));
                Ok(Next::Stop)
            })?;
        }
        Ok(self.ready.pop_front())
    }
}

fn kind_of(from: &Fix, to: &Fix, gauge: &Gauge) -> &'static str {
    if gauge.is_gap(from, to) {
        "gap"
    } else if from.point() == to.point() || gauge.departure(from, to) > from.t {
        "wait"
    } else {
        "move"
    }
}

/// The time within `span` that lies on edges which are [long](silence::is_long) and are not
/// gaps. It adds up over adjoining spans, and over chunks that share their border fixes.
pub fn assumed(
    trajectory: &Trajectory,
    span: Span,
    assumed_after: Option<Micros>,
) -> Result<Micros> {
    sum_over_assumed(trajectory, span, assumed_after, Micros::MAX, |part| Ok(part.duration()))
}

/// The time within `span` that is assumed for either of two trajectories. An edge that is
/// longer than `max_silence` counts as a gap.
pub fn assumed_for_either(
    [a, b]: [&Trajectory; 2],
    span: Span,
    assumed_after: Option<Micros>,
    max_silence: Micros,
) -> Result<Micros> {
    let of_b =
        |span| sum_over_assumed(b, span, assumed_after, max_silence, |part| Ok(part.duration()));
    let only_of_a = |part: Span| Ok(part.duration() - of_b(part)?);
    Ok(of_b(span)? + sum_over_assumed(a, span, assumed_after, max_silence, only_of_a)?)
}

/// Adds up what `weigh` gives for the time within `span` of each assumed edge.
fn sum_over_assumed(
    trajectory: &Trajectory,
    span: Span,
    assumed_after: Option<Micros>,
    max_silence: Micros,
    weigh: impl Fn(Span) -> Result<Micros>,
) -> Result<Micros> {
    let (gauge, mut total) = (trajectory.gauge(), 0);
    long_leaves(trajectory, span, assumed_after, |leaf| {
        for (i, part) in long_edges(trajectory, leaf, span, assumed_after)? {
            let (from, to) = (&leaf.path()[i], &leaf.path()[i + 1]);
            if to.t - from.t <= max_silence && !gauge.is_gap(from, to) {
                total += weigh(part)?;
            }
        }
        Ok(Next::Skip)
    })?;
    Ok(total)
}

/// The long edges of a leaf that overlap `window`, not just touch it. Each comes as the index of
/// its first fix, and its time in the window.
fn long_edges(
    trajectory: &Trajectory,
    leaf: &Leaf,
    window: Span,
    limit: Option<Micros>,
) -> Result<Vec<(usize, Span)>> {
    let (path, first) = (leaf.path(), leaf.up_to(window.start).saturating_sub(1));
    let (mut edges, mut reader) = (Vec::new(), context::Reader::default());
    let shortest = limit.unwrap_or(silence::SHORTEST);
    for (i, [from, to]) in (first..).zip(leaf.path_around(window).array_windows()) {
        let span = Span::new(from.t, to.t);
        let Some(part) = span.cut(window).filter(|_| span.duration() > shortest) else { continue };
        let mut is_long = silence::is_long(path, i, limit);
        if limit.is_none() && (i < silence::REACH || i + 1 + silence::REACH >= path.len()) {
            // Fixes of a neighbouring leaf have a say.
            reader.scan(trajectory, span, false, |fixes, _| {
                is_long = silence::is_silence(fixes, fixes.partition_point(|fix| fix.t < from.t));
                Ok(())
            })?;
        }
        edges.extend(is_long.then_some((i, part)));
    }
    Ok(edges)
}

/// Calls `see` with each leaf in `window` that lasts long enough to hold a long edge.
fn long_leaves(
    trajectory: &Trajectory,
    window: Span,
    limit: Option<Micros>,
    mut see: impl FnMut(&Leaf) -> Result<Next>,
) -> Result<()> {
    let limit = limit.unwrap_or(silence::SHORTEST);
    trajectory.walk(window, Direction::Forward, |branch| match branch.span.duration() > limit {
        true if branch.is_leaf() => see(&*trajectory.leaf(branch)?),
        true => Ok(Next::Open),
        false => Ok(Next::Skip),
    })
}
