//! What is reported of a stay: its fixes, its mean position and its square.

use std::ops::Range;

use crate::error::Result;
use crate::format::{Direction, Leaf, Next, Trajectory};
use crate::geometry::{Edge, Gauge, Point, Rect, Span, Summary, longitude};
use crate::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stay {
    pub span: Span,
    /// The recorded fixes in it.
    pub fixes: usize,
    /// The time-weighted mean position. A longitude is in [-180, 180).
    pub mean: Point,
    /// It holds the path and the mean.
    pub square: Rect,
    pub srid: i32,
}

impl Stay {
    pub fn new(span: Span, fixes: usize, summary: &Summary, settings: &Settings) -> Self {
        // The square is made after the move, since smaller longitudes round less.
        let (mean, rect) = on_map(summary.mean(), summary.rect, settings);
        let square = Gauge::new(settings).square_around(&rect);
        Self { span, fixes, mean, square, srid: settings.srid }
    }
}

/// A mean and a box round it, moved by whole turns to where users expect them.
pub fn on_map(mean: Point, rect: Rect, settings: &Settings) -> (Point, Rect) {
    let mean = rect.clamp(mean);
    if !settings.is_lonlat() {
        return (mean, rect);
    }
    let shift = longitude::normalising_shift(mean.x);
    (mean.shifted(shift), rect.shifted(shift))
}

/// The summary of a stretch without gaps, and the number of its fixes.
pub fn summarise(trajectory: &Trajectory, span: Span) -> Result<(Summary, usize)> {
    let (gauge, mut summary) = (trajectory.gauge(), Summary::new(span.duration()));
    if let Some(leaf) = trajectory.recent_leaf(Span::new(span.start, span.end + 1)) {
        let fixes = add_leaf(&leaf, span, &gauge, &mut summary);
        return Ok((summary, fixes.len()));
    }
    // The leaves at both ends are always read, to number the fixes there.
    let (mut first, mut end) = (usize::MAX, 0);
    trajectory.walk(span, Direction::Forward, |branch| {
        if span.start < branch.span.start && branch.span.end < span.end {
            summary.add(branch.rect, branch.mean, branch.span.duration());
            return Ok(Next::Skip);
        }
        if branch.is_leaf() {
            let fixes = add_leaf(&*trajectory.leaf(branch)?, span, &gauge, &mut summary);
            (first, end) = (first.min(fixes.start), fixes.end);
        }
        Ok(Next::Open)
    })?;
    Ok((summary, end.saturating_sub(first)))
}

/// Adds what lies within `span` of a leaf, and gives the numbers of its fixes there.
fn add_leaf(leaf: &Leaf, span: Span, gauge: &Gauge, summary: &mut Summary) -> Range<usize> {
    let (path, within) = (leaf.path(), leaf.within(span));
    match leaf.departures(within.len(), gauge) {
        Some(all) => {
            let own = all.get(within.start..).unwrap_or_default();
            summary.add_leaving(&path[within.clone()], |edge, _| own[edge]);
        }
        None => summary.add_path(&path[within.clone()], gauge),
    }
    let after = Edge::leading_to(within.end, path).filter(|_| !within.is_empty());
    for edge in Edge::leading_to(within.start, path).into_iter().chain(after) {
        summary.add_edge(edge, span, gauge);
    }
    leaf.first + within.start..leaf.first + within.end
}
