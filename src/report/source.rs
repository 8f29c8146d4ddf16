//! What a report is made from.

use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::fleet::questions::{Totals, Track, summaries, timeline};
use crate::geometry::context::Runs;
use crate::geometry::{Fix, Point, Span};
use crate::query::{Part, Period, Periods, State, Zone};
use crate::settings::Settings;

pub struct Fleet<'a> {
    pub name: String,
    pub settings: Settings,
    pub assumed_after: Option<Micros>,
    pub now: Micros,
    pub refreshed_at: Option<Micros>,
    pub has_pending_changes: bool,
    /// In the order of their ids.
    pub objects: Vec<Object>,
    /// The problems of rows without an id.
    pub problems: Vec<Problem>,
    /// Whether the objects were chosen with `ids`.
    pub is_selection: bool,
    /// The site at each of one or more points, as far as the reader may know.
    pub sites: &'a dyn Fn(Vec<Point>) -> Result<Vec<Option<String>>>,
}

#[derive(Default)]
pub struct Object {
    pub name: String,
    /// Its track and its last fix of all time, unless it has only problems.
    pub track: Option<Track>,
    pub latest: Option<Fix>,
    /// Whether the view `latest` takes it to be at a stop now.
    pub is_waiting: bool,
    pub problems: Vec<Problem>,
}

impl Object {
    /// The part of `window` between the first fix and the last. The fleet's own questions would
    /// call the rest a gap.
    pub(super) fn tracked(&self, window: Span) -> Option<(&Track, Span)> {
        self.track.as_ref().and_then(|track| Some((track, window.cut(track.span)?)))
    }

    pub(super) fn timeline(&self, window: Span) -> Result<Vec<Part>> {
        let Some((track, span)) = self.tracked(window) else { return Ok(Vec::new()) };
        collect(timeline(track, span)?.iter().map(|row| Ok(row.part)))
    }

    pub(super) fn summary(
        &self,
        window: Span,
        period: Period,
        zone: impl Zone,
    ) -> Result<Vec<(Span, Totals)>> {
        let Some((track, span)) = self.tracked(window) else { return Ok(Vec::new()) };
        collect(summaries(track.clone(), Periods::new(period, zone, span))?)
    }

    /// The kind of the timeline's row at `t`. Where two meet, it is the greater.
    pub(super) fn state_at(&self, t: Micros) -> Result<State> {
        let Some(track) = &self.track else { return Ok(State::Gap) };
        let around = track.rows(Span::new(t - 1, t + 1))?;
        Ok(around.iter().map(|row| row.part.kind).max().unwrap_or(State::Gap))
    }

    pub(super) fn last_fix_up_to(&self, t: Micros) -> Result<Option<Fix>> {
        let Some(track) = self.track.as_ref().filter(|track| t < track.span.end) else {
            return Ok(self.latest);
        };
        Ok(track.run_at(Span::new(t, t))?.into_iter().rfind(|fix| fix.t <= t))
    }
}

pub struct Problem {
    pub text: String,
    pub rows: usize,
    pub span: Option<Span>,
}

impl Problem {
    /// Whether a fault of its rows keeps them out of every answer.
    pub(super) fn is_of_unusable_rows(&self) -> bool {
        !["impossible jump", "rows gone", "failed"].iter().any(|other| self.text.starts_with(other))
    }
}
