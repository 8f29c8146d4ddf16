//! An object's row in the table of the fleet.

use askama::Template;
use askama::filters::HtmlSafe;

use super::source::{Entry, Fleet, Totals};
use super::strip::{Bins, Ink, Strip};
use super::track::last_fix;
use super::words::{self, Figures, Position, Words};
use crate::calendar::{DAY, Micros};
use crate::error::{Result, collect};
use crate::geometry::{Fix, Span};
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
    pub group: Group,
    pub totals: Totals,
    pub has_fixes: bool,
    pub has_section: bool,
    pub silence: Option<String>,
    pub problems: Vec<String>,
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

/// A silence longer than this is marked. A night never is, since parked devices are silent.
pub fn longest_usual_silence(fleet: &Fleet, window: Span) -> Micros {
    ((window.duration() / (7 * DAY)).clamp(1, 7) * DAY).max(fleet.assumed_after)
}

impl Glance {
    /// `None` for an object that only appears after the window, unless it was asked for.
    pub fn new(fleet: &Fleet, object: usize, window: Span, words: &Words) -> Result<Option<Self>> {
        let (about, last) = (&fleet.objects[object], last_fix(fleet, object, window.end)?);
        if last.is_none() && about.problems.is_empty() && !fleet.is_selection {
            return Ok(None);
        }
        let years = fleet.source.summary(object, window, Period::Months(12))?;
        let totals = years.iter().fold(Totals::default(), |sum, year| sum.plus(year.totals));
        let entries = fleet.source.timeline(object, window)?;
        let silence = silence(fleet, object, window, last, &entries)?;
        let has_fixes = last.is_some_and(|fix| fix.t >= window.start);
        let group = match silence.is_some() || !about.problems.is_empty() {
            _ if !has_fixes && totals.known() == 0 => Group::Absent,
            true => Group::Marked,
            false => Group::Plain,
        };
        let last_seen = last.map(|fix| -> Result<_> {
            let (time, position) = (words.moment(fix.t)?, words.position(fix.point()));
            Ok(LastSeen { time, state: state(fleet, object, fix)?, position })
        });
        Ok(Some(Self {
            object,
            name: words::name(&about.name),
            group,
            totals,
            has_fixes,
            has_section: group != Group::Absent,
            silence,
            problems: collect(about.problems.iter().map(|problem| words.problem(problem, window)))?,
            figures: words.figures(totals, window.duration()),
            shares: shares(&entries, window),
            last_seen: last_seen.transpose()?,
        }))
    }
}

fn state(fleet: &Fleet, object: usize, fix: Fix) -> Result<&'static str> {
    let about = &fleet.objects[object];
    Ok(match fleet.source.state_at(object, fix.t)? {
        State::Stop => "stopped",
        _ if about.is_waiting && about.latest == Some(fix) => "assumed to have stopped",
        State::Trip => "moving",
        State::Gap => "a lone fix",
    })
}

/// The warning about an object's silence, if it needs one.
fn silence(
    fleet: &Fleet,
    object: usize,
    window: Span,
    last: Option<Fix>,
    entries: &[Entry],
) -> Result<Option<String>> {
    let Some(last) = last.filter(|fix| fix.t >= window.start) else {
        return Ok(Some("No fix in this time".into()));
    };
    let limit = longest_usual_silence(fleet, window);
    // The time before an object's very first fix is no silence.
    let is_new = entries.first().is_some_and(|first| first.kind == State::Gap)
        && entries[0].silence > limit
        && last_fix(fleet, object, window.start)?.is_none();
    let longest = entries.iter().skip(usize::from(is_new)).map(|entry| entry.silence).max();
    let lengths = [window.end - last.t, longest.unwrap_or(0)];
    let [lately, once] = lengths.map(words::unbroken);
    Ok(match lengths.map(|length| length > limit) {
        [true, _] if lengths[1] > lengths[0] => {
            Some(format!("Silent for the last {lately}, and earlier for {once}"))
        }
        [true, _] => Some(format!("Silent for the last {lately}")),
        [_, true] => Some(format!("Was silent for {once}")),
        _ => None,
    })
}

/// The inks side by side, each as wide as its share of the window.
fn shares(entries: &[Entry], window: Span) -> Strip {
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
    bins.add(at, 1.0, Ink::Unknown);
    bins.finish(std::iter::empty())
}
