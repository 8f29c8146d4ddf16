//! An object's row in the table of the fleet.

use askama::Template;
use askama::filters::HtmlSafe;

use super::marks::{self, Silences};
use super::source::{Entry, Totals};
use super::strip::{Bins, Ink, Strip};
use super::track::{last_fix, timeline};
use super::words::{self, Figures, Position, Report};
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::Span;
use crate::query::{Period, State};

/// The parts of the table, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Marked,
    Plain,
    /// It has no position in the window.
    Absent,
}

#[derive(Template)]
#[template(path = "glance.html")]
pub struct Glance {
    pub object: usize,
    pub name: String,
    pub totals: Totals,
    pub fixes: i64,
    /// Whether it has a position in the window.
    pub is_present: bool,
    pub has_section: bool,
    pub silences: Option<Silences>,
    /// What someone should act on, and the problems that need no action.
    pub warnings: Vec<String>,
    pub remarks: Vec<String>,
    pub figures: Figures,
    shares: Strip,
    pub last_seen: Option<LastSeen>,
}

impl HtmlSafe for Glance {}

pub struct LastSeen {
    pub time: String,
    pub state: &'static str,
    pub position: Position,
}

impl Glance {
    /// `None` for an object that only appears after the window, unless it was asked for.
    pub fn new(report: &Report, object: usize) -> Result<Option<Self>> {
        let Report { fleet, window, .. } = *report;
        let (about, last) = (&fleet.objects[object], last_fix(fleet, object, window.end)?);
        if last.is_none() && about.problems.is_empty() && !fleet.is_selection {
            return Ok(None);
        }
        let years = fleet.source.summary(object, window, Period::Months(12))?;
        let totals = years.iter().fold(Totals::default(), |sum, year| sum.plus(year.totals));
        let (tracked, entries) = timeline(fleet, object, window)?;
        let count = |entries: &[Entry]| entries.iter().map(|entry| entry.fixes).sum();
        let fixes_in = |span| Ok(count(&fleet.source.timeline(object, span)?));
        let are_many = marks::are_many(&about.problems, window, fixes_in)?;
        let [warnings, remarks] = report.problems(&about.problems, are_many)?;
        let is_present = last.is_some_and(|fix| fix.t >= window.start) || totals.known() > 0;
        let (mut silences, mut last_seen) = (None, None);
        if let Some(fix) = last {
            let kind = fleet.source.state_at(object, fix.t)?;
            silences = Silences::new(object, &entries, (fix.t, kind == State::Trip), window.end);
            let state = match kind {
                State::Stop => "stopped",
                _ if about.is_waiting && about.latest == last => "assumed to have stopped",
                State::Trip => "moving",
                State::Gap => "heard once",
            };
            let (time, position) = (report.moment(fix.t)?, report.position(fix.point()));
            last_seen = Some(LastSeen { time, state, position });
        }
        let length = tracked.map_or(0, Span::duration);
        Ok(Some(Self {
            object,
            name: words::name(&about.name),
            totals,
            fixes: count(&entries),
            is_present,
            has_section: is_present,
            silences,
            warnings,
            remarks,
            figures: report.figures(totals, length),
            shares: shares(&entries, length, window),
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

/// The inks side by side, each as wide as its share of the window. The track takes `length`
/// of it, and the rest stays blank.
fn shares(entries: &[Entry], length: Micros, window: Span) -> Strip {
    let (mut bins, mut at) = (Bins::new(), 0.0);
    for (kind, is_assumed) in
        [(State::Trip, false), (State::Trip, true), (State::Stop, false), (State::Stop, true)]
    {
        let part = |entry: &Entry| match is_assumed {
            true => entry.assumed,
            false => entry.span.duration() - entry.assumed,
        };
        let time: Micros = entries.iter().filter(|entry| entry.kind == kind).map(part).sum();
        let share = time as f64 / window.duration().max(1) as f64;
        bins.add(at, at + share, Ink::of(kind, is_assumed));
        at += share;
    }
    bins.add(at, length as f64 / window.duration().max(1) as f64, Ink::Unknown);
    bins.finish(std::iter::empty())
}
