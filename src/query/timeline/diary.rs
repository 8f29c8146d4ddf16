//! The timeline of a run of fixes in memory, for a track that is kept in pieces.

use super::part::{Part, State};
use super::rows::Rows;
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::{Fix, Gauge, Span};
use crate::query::Rule;
use crate::query::stops::Found;

pub struct Diary<'a> {
    fixes: &'a [Fix],
    gauge: Gauge,
    assumed_after: Option<Micros>,
    found: Found,
}

impl<'a> Diary<'a> {
    /// Treats `fixes` as a whole track, in which the model has `found` the stops.
    pub fn new(fixes: &'a [Fix], found: Found, rule: &Rule, assumed_after: Option<Micros>) -> Self {
        Self { fixes, gauge: rule.gauge, assumed_after, found }
    }

    /// The rows from the first fix to the last, cut to `window`.
    ///
    /// A fix exactly at an end of the window counts for the same row as in the whole timeline. If
    /// the window cuts that row, the fix counts in the earlier window.
    pub fn parts(&self, window: Span) -> Result<Vec<Part>> {
        let mut parts = self.rows(window)?;
        let is_fix = |t| self.fixes.binary_search_by_key(&t, |fix| fix.t).is_ok();
        for i in 1..parts.len() {
            parts[i].is_open[0] = parts[i - 1].kind == State::Gap;
            parts[i - 1].is_open[1] = parts[i].kind == State::Gap;
        }
        if let Some(first) = parts.first_mut() {
            let before = self.state_after(first.span.start - 1)?;
            first.is_open[0] = before <= Some(State::Gap);
            first.continues = before == Some(first.kind);
            first.fixes += u64::from(before < Some(first.kind) && is_fix(first.span.start));
        }
        if let Some(last) = parts.last_mut() {
            let after = self.state_after(last.span.end)?;
            last.is_open[1] = after <= Some(State::Gap);
            last.fixes += u64::from(after <= Some(last.kind) && is_fix(last.span.end));
        }
        for stop in parts.iter_mut().filter(|part| part.kind == State::Stop) {
            (stop.mean, stop.weight) = self.found.mean(stop.span, &self.gauge);
        }
        Ok(parts)
    }

    fn rows(&self, window: Span) -> Result<Vec<Part>> {
        let mut rows = Rows::new(&self.gauge, self.assumed_after, window, &self.found.stops);
        rows.add_path(self.fixes, window)?;
        Ok(rows.parts)
    }

    fn state_after(&self, t: Micros) -> Result<Option<State>> {
        Ok(self.rows(Span::new(t, t + 1))?.first().map(|part| part.kind))
    }
}
