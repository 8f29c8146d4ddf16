//! What is reported of a stay: its fixes, its mean position and its square.

use std::ops::{ControlFlow, Range};

use crate::calendar::Micros;
use crate::error::Result;
use crate::format::{Branch, Direction, Leaf, Next, Trajectory, Visitor};
use crate::geometry::{Edge, Fix, Gauge, Point, Rect, Span, longitude};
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
        let (summary, fixes) = Summary::of(trajectory, span)?;
        Ok(Self::new(span, fixes, &summary, settings))
    }

    pub fn new(span: Span, fixes: usize, summary: &Summary, settings: &Settings) -> Self {
        let square = Gauge::new(settings).square_around(&summary.rect);
        let (mean, square) = summary.placed_in(square, settings);
        Self { span, fixes, mean, square, srid: settings.srid }
    }
}

/// The box and the time-weighted mean of pieces of a path.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub rect: Rect,
    /// The first position. Sums are taken from it, which keeps their digits.
    origin: Option<Point>,
    offset: Point,
    /// The time that all pieces will add up to.
    whole: f64,
}

impl Summary {
    /// An empty summary for pieces that last `duration` in all.
    pub fn new(duration: Micros) -> Self {
        Self {
            rect: Rect::EMPTY,
            origin: None,
            offset: Point::default(),
            whole: duration.max(1) as f64,
        }
    }

    /// The summary of a stretch without gaps, and the number of its fixes.
    pub fn of(trajectory: &Trajectory, span: Span) -> Result<(Self, usize)> {
        let mut walker = Walker { span, summary: Self::new(span.duration()), fixes: None };
        trajectory.walk(span, Direction::Forward, &mut walker)?;
        Ok((walker.summary, walker.fixes.map_or(0, |fixes| fixes.len())))
    }

    #[inline]
    pub fn add(&mut self, rect: Rect, mean: Point, duration: Micros) {
        let origin = *self.origin.get_or_insert(mean);
        let weight = duration as f64 / self.whole;
        self.offset.x += (mean.x - origin.x) * weight;
        self.offset.y += (mean.y - origin.y) * weight;
        self.rect = self.rect.union(rect);
    }

    /// Adds what lies within `span` of an edge.
    pub fn add_edge(&mut self, edge: Edge, span: Span) {
        if let Some(part) = edge.span().cut(span) {
            let (from, to) = (edge.at(part.start), edge.at(part.end));
            self.add(Rect::of(from).with(to), from.midway(to), part.duration());
        }
    }

    /// Adds whole edges.
    fn add_path(&mut self, path: &[Fix]) {
        let Some(first) = path.first() else { return };
        let origin = *self.origin.get_or_insert(first.point());
        let half_share = 0.5 / self.whole;
        let (mut rect, mut offset) = (self.rect.with(first.point()), self.offset);
        for (a, b) in path.iter().zip(&path[1..]) {
            let weight = (b.t - a.t) as f64 * half_share;
            offset.x += (a.x - origin.x) * weight + (b.x - origin.x) * weight;
            offset.y += (a.y - origin.y) * weight + (b.y - origin.y) * weight;
            rect = rect.with(b.point());
        }
        (self.rect, self.offset) = (rect, offset);
    }

    pub fn mean(&self) -> Point {
        let origin = self.origin.unwrap_or_default();
        self.rect.clamp(Point { x: origin.x + self.offset.x, y: origin.y + self.offset.y })
    }

    /// The mean and `square`, moved by whole turns to where users expect them.
    pub fn placed_in(&self, square: Rect, settings: &Settings) -> (Point, Rect) {
        let mean = square.clamp(self.mean());
        if !settings.is_lonlat() {
            return (mean, square);
        }
        let shift = longitude::normalising_shift(mean.x);
        (mean.shifted(shift), square.shifted(shift))
    }
}

struct Walker {
    span: Span,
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
        self.summary.add_path(&path[within.clone()]);
        for edge in partial_edge(within.start).into_iter().chain(after) {
            self.summary.add_edge(edge, self.span);
        }
        let first = self.fixes.as_ref().map_or(leaf.first + within.start, |fixes| fixes.start);
        self.fixes = Some(first..leaf.first + within.end);
        Ok(ControlFlow::Continue(()))
    }
}
