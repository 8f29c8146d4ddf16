//! The straight motion between two fixes.

use super::{Fix, Point, Rect, Span, least, most};
use crate::calendar::Micros;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: Fix,
    pub to: Fix,
}

impl Edge {
    pub fn new(from: Fix, to: Fix) -> Self {
        Self { from, to }
    }

    /// The edge that ends at fix `to` of `path`, if there is one.
    pub fn leading_to(to: usize, path: &[Fix]) -> Option<Self> {
        Some(Self::new(*path.get(to.wrapping_sub(1))?, *path.get(to)?))
    }

    pub fn span(&self) -> Span {
        Span::new(self.from.t, self.to.t)
    }

    pub fn rect(&self) -> Rect {
        Rect::of(self.from.point()).with(self.to.point())
    }

    /// The position at a time within the edge; at either end, that very fix.
    pub fn at(&self, t: Micros) -> Point {
        if t <= self.from.t {
            return self.from.point();
        }
        if t >= self.to.t {
            return self.to.point();
        }
        let (part, whole) = ((t - self.from.t) as f64, self.span().duration() as f64);
        let between = |a: f64, b: f64| {
            // Multiplying first is exact on grids, but may overflow.
            let value = a + (b - a) * part / whole;
            if value.is_finite() { value } else { a * (1.0 - part / whole) + b * (part / whole) }
        };
        self.rect()
            .clamp(Point { x: between(self.from.x, self.to.x), y: between(self.from.y, self.to.y) })
    }

    /// When the motion from `from` to `to`, which takes `duration`, enters and
    /// leaves `area`, counted from its start.
    pub fn passage(from: Point, to: Point, duration: f64, area: &Rect) -> Option<(f64, f64)> {
        let (mut enter, mut leave) = (0.0, duration);
        for (a, b, low, high) in
            [(from.x, to.x, area.min.x, area.max.x), (from.y, to.y, area.min.y, area.max.y)]
        {
            let (a, b, low, high) = if a <= b { (a, b, low, high) } else { (-a, -b, -high, -low) };
            if b < low || high < a {
                return None;
            }
            let crossing = |line: f64| {
                let time = (line - a) * duration / (b - a);
                if time.is_finite() && (b - a).is_finite() {
                    time
                } else {
                    (line / 2.0 - a / 2.0) / (b / 2.0 - a / 2.0) * duration
                }
            };
            if a < low {
                enter = most(crossing(low), enter);
            }
            if high < b {
                leave = least(crossing(high), leave);
            }
        }
        (enter <= leave).then_some((enter, leave))
    }

    /// The whole microseconds between two times that count from the edge's start.
    pub fn between(&self, enter: f64, leave: f64) -> Option<Span> {
        let whole = self.span().duration() as f64;
        let instant =
            |offset: f64| if offset >= whole { self.to.t } else { self.from.t + offset as Micros };
        Span::new(instant(enter.ceil()), instant(leave)).cut(self.span())
    }

    /// The whole microseconds between two shares of the edge at which it crosses a circle, given its
    /// length in `radii`.
    ///
    /// The rounding of a square root must not cost a whole microsecond. So the times may be off by a
    /// nanosecond, or by a billionth of the radius if that is less.
    pub fn between_roots(&self, enter: f64, leave: f64, radii: f64) -> Option<Span> {
        let whole = self.span().duration() as f64;
        let noise = least(1e-9 * whole / radii, 1e-3);
        self.between(enter * whole - noise, leave * whole + noise)
    }
}

/// The fixes of the edges that share time with `span`.
pub fn path_around(fixes: &[Fix], span: Span) -> &[Fix] {
    let first = fixes.partition_point(|fix| fix.t <= span.start).saturating_sub(1);
    let last = first + fixes[first..].partition_point(|fix| fix.t < span.end);
    &fixes[first..fixes.len().min(last + 1)]
}

pub fn within(fixes: &[Fix], span: Span) -> std::ops::Range<usize> {
    let start = fixes.partition_point(|fix| fix.t < span.start);
    start..fixes.partition_point(|fix| fix.t <= span.end).max(start)
}
