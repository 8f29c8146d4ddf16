//! What is reported of a stay: its fixes, its mean position and its square.

use std::ops::{ControlFlow, Range};

use crate::error::Result;
use crate::format::{Branch, Direction, Leaf, Next, Trajectory, Visitor};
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
    /// `span` is a stay under `settings`.
    pub fn of(trajectory: &Trajectory, span: Span, settings: &Settings) -> Result<Self> {
        let (summary, fixes) = trajectory.summary_of(span, || summarise(trajectory, span))?;
        Ok(Self::new(span, fixes, &summary, settings))
    }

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
    let (gauge, summary) = (trajectory.gauge(), Summary::new(span.duration()));
    let mut walker = Walker { span, gauge, summary, fixes: None };
    match trajectory.recent_leaf(Span::new(span.start, span.end + 1)) {
        Some(leaf) => _ = walker.leaf(&leaf)?,
        None => trajectory.walk(span, Direction::Forward, &mut walker)?,
    }
    Ok((walker.summary, walker.fixes.map_or(0, |fixes| fixes.len())))
}

struct Walker {
    span: Span,
    gauge: Gauge,
    summary: Summary,
    fixes: Option<Range<usize>>,
}

impl Visitor for Walker {
    /// The leaves at both ends are always opened, to number the fixes there.
    #[inline]
    fn branch(&mut self, branch: &Branch) -> Result<Next> {
        if self.span.start < branch.span.start && branch.span.end < self.span.end {
            self.summary.add(branch.rect, branch.mean, branch.span.duration());
            Ok(Next::Skip)
        } else {
            Ok(Next::Open)
        }
    }

    fn leaf(&mut self, leaf: &Leaf) -> Result<ControlFlow<()>> {
        let (path, within) = (leaf.path(), leaf.within(self.span));
        let partial_edge = |to: usize| match path.get(to.wrapping_sub(1)..to + 1) {
            Some(&[from, to]) => Some(Edge::new(from, to)),
            _ => None,
        };
        let after = partial_edge(within.end).filter(|_| !within.is_empty());
        match leaf.departures_for(within.len(), &self.gauge) {
            Some(all) => {
                let own = all.get(within.start..).unwrap_or_default();
                self.summary.add_waiting_path(&path[within.clone()], own.iter().copied());
            }
            None => self.summary.add_path(&path[within.clone()], &self.gauge),
        }
        for edge in partial_edge(within.start).into_iter().chain(after) {
            self.summary.add_edge(edge, self.span, &self.gauge);
        }
        let first = self.fixes.as_ref().map_or(leaf.first + within.start, |fixes| fixes.start);
        self.fixes = Some(first..leaf.first + within.end);
        Ok(ControlFlow::Continue(()))
    }
}
