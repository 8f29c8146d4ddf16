//! Cutting a path into the rows that lie between and within its stops.

use super::part::{Part, State};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::geometry::{Fix, Gauge, Span};

/// The rows of a window. The caller counts any fix that lies exactly at an end of the window.
pub struct Rows<'a> {
    gauge: &'a Gauge,
    assumed_after: Option<Micros>,
    window: Span,
    /// The stops that have not ended yet, in time order.
    stops: &'a [Span],
    pub parts: Vec<Part>,
}

impl<'a> Rows<'a> {
    pub fn new(
        gauge: &'a Gauge,
        assumed_after: Option<Micros>,
        window: Span,
        stops: &'a [Span],
    ) -> Self {
        let stops = &stops[stops.partition_point(|stop| stop.end <= window.start)..];
        Self { gauge, assumed_after, window, stops, parts: Vec::new() }
    }

    /// Adds the next `span` of the window, from its fixes and their context.
    pub fn add_path(&mut self, fixes: &[Fix], span: Span) -> Result<()> {
        let Some((first, last)) = fixes.first().zip(fixes.last()) else { return Ok(()) };
        let (mut t, end, mut path) = (first.t.max(span.start), last.t.min(span.end), fixes);
        while t < end {
            path = &path[path.partition_point(|fix| fix.t <= t) - 1..];
            let (kind, until) = self.state_from(t, end, path);
            let span = Span::new(t, until);
            let part = Part::measure(kind, span, [false; 2], fixes, self.gauge, self.assumed_after);
            self.add(part, path[0].t == t)?;
            t = until;
        }
        Ok(())
    }

    /// Adds time before the first fix or after the last. `at_fix` says if it starts at a fix.
    pub fn add_unknown(&mut self, span: Span, at_fix: bool) -> Result<()> {
        let Some(span) = span.cut(self.window).filter(|span| span.duration() > 0) else {
            return Ok(());
        };
        self.add(Part { silence: span.duration(), ..Part::blank(State::Gap, span) }, at_fix)
    }

    /// The state just after `t`, and the time until which it holds. `t` is on the first edge of
    /// `path`.
    fn state_from(&mut self, t: Micros, mut end: Micros, path: &[Fix]) -> (State, Micros) {
        if self.stops.first().is_some_and(|stop| stop.end <= t) {
            self.stops = &self.stops[1..];
        }
        match self.stops.first() {
            Some(stop) if stop.start <= t => return (State::Stop, end.min(stop.end)),
            Some(stop) => end = end.min(stop.start),
            None => {}
        }
        let is_gap = self.gauge.is_gap(&path[0], &path[1]);
        let change = path
            .array_windows()
            .take_while(|[from, _]| from.t < end)
            .find(|[from, to]| self.gauge.is_gap(from, to) != is_gap);
        (if is_gap { State::Gap } else { State::Trip }, change.map_or(end, |[from, _]| from.t))
    }

    fn add(&mut self, mut part: Part, at_fix: bool) -> Result<()> {
        if let Some(last) = self.parts.last_mut() {
            let owner = if last.kind >= part.kind { &mut last.fixes } else { &mut part.fixes };
            *owner += u64::from(at_fix);
            if last.kind == part.kind {
                last.absorb(&part, self.gauge.is_lonlat());
                return Ok(());
            }
        }
        push(&mut self.parts, part)
    }
}
