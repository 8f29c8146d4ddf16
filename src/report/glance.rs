//! An object's row in the table of the fleet.

use super::marks::{self, Silences};
use super::source::Object;
use super::strip::{self, Strip};
use super::words::Report;
use crate::error::Result;
use crate::fleet::questions::Totals;
use crate::geometry::Fix;
use crate::query::{Part, Period, State, Utc};

/// One period that reaches from any year to the end of the calendar.
const ALL_TIME: Period = Period::Months(12 * 300_000);

/// The parts of the table, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Marked,
    Plain,
    /// It has no position in the window.
    Absent,
}

pub struct Glance<'a> {
    pub object: &'a Object,
    /// The object's position in the fleet's list.
    pub number: usize,
    pub totals: Totals,
    pub fixes: usize,
    /// Whether it has a position in the window.
    pub is_present: bool,
    pub silences: Option<Silences<'a>>,
    /// What someone should act on, and the problems that need no action.
    pub warnings: Vec<String>,
    pub remarks: Vec<String>,
    pub shares: Strip,
    /// The last fix, and what the object did then.
    pub last_seen: Option<(Fix, &'static str)>,
}

impl<'a> Glance<'a> {
    /// `None` for an object that only appears after the window, unless it was asked for.
    pub fn new(report: &Report<'a>, number: usize) -> Result<Option<Self>> {
        let (object, window) = (&report.fleet.objects[number], report.window);
        let last = object.last_fix_up_to(window.end)?;
        if last.is_none() && object.problems.is_empty() && !report.fleet.is_selection {
            return Ok(None);
        }
        let totals = object.summary(window, ALL_TIME, Utc)?.pop().map(|(_, totals)| totals);
        let (totals, timeline) = (totals.unwrap_or_default(), object.timeline(window)?);
        let count = |rows: &[Part]| rows.iter().map(|row| row.fixes as usize).sum();
        let fixes_in = |span| Ok(count(&object.timeline(span)?));
        let are_many = marks::are_many(&object.problems, window, fixes_in)?;
        let [warnings, remarks] = report.problems(&object.problems, are_many)?;
        let (mut silences, mut last_seen) = (None, None);
        if let Some(fix) = last {
            let kind = object.state_at(fix.t)?;
            silences = Silences::new(object, &timeline, (fix.t, kind == State::Trip), window.end);
            let state = match kind {
                State::Stop => "stopped",
                _ if object.is_waiting && object.latest == last => "assumed to have stopped",
                State::Trip => "moving",
                State::Gap => "heard once",
            };
            last_seen = Some((fix, state));
        }
        Ok(Some(Self {
            object,
            number,
            totals,
            fixes: count(&timeline),
            is_present: last.is_some_and(|fix| fix.t >= window.start)
                || totals.stop_duration + totals.trip_duration > 0,
            silences,
            warnings,
            remarks,
            shares: strip::shares(&timeline, totals.gap_duration, window),
            last_seen,
        }))
    }

    pub fn group(&self) -> Group {
        match (self.warnings.is_empty(), self.is_present) {
            (false, _) => Group::Marked,
            (true, true) => Group::Plain,
            (true, false) => Group::Absent,
        }
    }
}
