//! An object's days, or its hours, weeks, months or years, each with its part of the timeline.

use super::source::{Entry, Summary};
use super::strip::{Bins, Ink, Strip};
use super::words::{Figures, Report, WEEKDAYS, last_moment};
use crate::calendar::{DAY, HOUR, Micros, SECOND};
use crate::error::{Result, push};
use crate::geometry::Span;
use crate::picture::ticks::MONTHS;
use crate::query::{Period, State};

pub struct Periods {
    pub period: Period,
    pub heading: &'static str,
    /// Each label, and how far along a strip it lies.
    pub axis: Vec<(f64, String)>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub name: String,
    /// `None` for a run of periods without a position.
    pub content: Option<Content>,
}

pub struct Content {
    pub strip: Strip,
    pub figures: Figures,
    pub first_departure: Option<TripEnd>,
    pub last_arrival: Option<TripEnd>,
}

/// An end of a trip. If no stop adjoins it, the object was already or still under way there.
pub struct TripEnd {
    pub time: String,
    pub is_at_stop: bool,
}

impl Periods {
    /// The rows cover the `tracked` part of the window. `assumed` has the spans of the assumed edges, in time order.
    pub fn new(
        report: &Report,
        object: usize,
        tracked: Span,
        entries: &[Entry],
        assumed: &[Span],
    ) -> Result<Self> {
        let Report { fleet, window, .. } = *report;
        let (period, inks) = (period_for(window, entries), inks(entries, assumed)?);
        let (heading, _, axis) = scale(period);
        let (mut rows, mut reached) = (Vec::new(), tracked.start);
        let empty = |span: Span| -> Result<Row> {
            // The name of a week is its first day, which would seem to end the run.
            let period = if period == Period::Week { Period::Day } else { period };
            let first = name(period, span.start, report)?;
            let last = name(period, last_moment(span), report)?;
            let name = if first == last { first } else { format!("{first} to {last}") };
            Ok(Row { name, content: None })
        };
        let trip_end = |t: Micros| -> Result<TripEnd> {
            let near = &entries[entries.partition_point(|entry| entry.span.end < t)..];
            let is_at_stop = match near {
                [before, after, ..] if after.span.start == t => {
                    before.kind.max(after.kind) == State::Stop
                }
                _ => fleet.source.state_at(object, t)? == State::Stop,
            };
            Ok(TripEnd { time: report.time(t)?, is_at_stop })
        };
        for Summary { span, totals, first_departure, last_arrival } in
            fleet.source.summary(object, window, period)?
        {
            (fleet.poll)();
            let Some(span) = span.cut(tracked).filter(|_| totals.known() > 0) else { continue };
            if reached < span.start {
                push(&mut rows, empty(Span::new(reached, span.start))?)?;
            }
            reached = span.end;
            let bins = bins(&inks, span, period, report)?;
            let content = Content {
                strip: bins.finish(axis.iter().skip(1).map(|&(share, _)| share)),
                figures: report.figures(totals, span.duration()),
                first_departure: first_departure.map(trip_end).transpose()?,
                last_arrival: last_arrival.map(trip_end).transpose()?,
            };
            let name = name(period, span.start, report)?;
            push(&mut rows, Row { name, content: Some(content) })?;
        }
        if reached < tracked.end {
            push(&mut rows, empty(Span::new(reached, tracked.end))?)?;
        }
        Ok(Self { period, heading, axis, rows })
    }
}

/// The shortest period that gives about three dozen rows at most.
fn period_for(window: Span, entries: &[Entry]) -> Period {
    let known = entries.iter().filter(|entry| entry.kind != State::Gap).map(|entry| entry.span);
    match known.reduce(Span::union).map_or(0, Span::duration) / DAY {
        _ if window.duration() <= 6 * HOUR => Period::Hour,
        ..35 => Period::Day,
        35..183 => Period::Week,
        183..1100 => Period::Months(1),
        _ => Period::Months(12),
    }
}

/// A period's name, the length of time that its strip covers, and the strip's axis.
fn scale(period: Period) -> (&'static str, Micros, Vec<(f64, String)>) {
    let axis = |whole: u32, marks: &[u32], name: &dyn Fn(u32) -> String| {
        marks.iter().map(|&mark| (f64::from(mark) / f64::from(whole), name(mark))).collect()
    };
    let (weekday, day) = (|at: u32| WEEKDAYS[at as usize].into(), |at: u32| (at + 1).to_string());
    let month = |at: u32| MONTHS[at as usize / 30].into();
    match period {
        Period::Hour => ("Hour", HOUR, axis(60, &[0, 15, 30, 45], &|at| format!(":{at:02}"))),
        Period::Day => ("Day", DAY, axis(24, &[0, 6, 12, 18], &|at| format!("{at:02}:00"))),
        Period::Week => ("Week of", 7 * DAY, axis(7, &[0, 1, 2, 3, 4, 5, 6], &weekday)),
        Period::Months(1) => ("Month", 31 * DAY, axis(31, &[0, 7, 14, 21, 28], &day)),
        Period::Months(_) => ("Year", 366 * DAY, axis(366, &[0, 90, 181, 273], &month)),
    }
}

/// The name of the period that holds `t`.
fn name(period: Period, t: Micros, report: &Report) -> Result<String> {
    let (date, local) = (report.clock.date(t)?, report.clock.local(t)?);
    let elapsed = (local - period.on_clock(local).start) * SECOND;
    match period {
        Period::Hour => report.time(t - elapsed),
        Period::Day => report.day(t),
        // Noon falls on the right day even when the clocks change.
        Period::Week => report.day(t - elapsed + 12 * HOUR),
        Period::Months(1) => Ok(format!("{} {}", MONTHS[date.month as usize - 1], date.year)),
        Period::Months(_) => Ok(date.year.to_string()),
    }
}

/// The timeline, split where it passes between seen and assumed.
fn inks(entries: &[Entry], mut assumed: &[Span]) -> Result<Vec<(Span, Ink)>> {
    let mut inks = Vec::new();
    for entry in entries {
        let mut t = entry.span.start;
        while t < entry.span.end {
            assumed = &assumed[assumed.partition_point(|span| span.end <= t)..];
            let (is_assumed, change) = match assumed.first() {
                Some(next) if next.start <= t => (true, next.end),
                next => (false, next.map_or(Micros::MAX, |next| next.start)),
            };
            let span = Span::new(t, change.min(entry.span.end));
            push(&mut inks, (span, Ink::of(entry.kind, is_assumed)))?;
            t = span.end;
        }
    }
    Ok(inks)
}

/// Inks are placed by the time on the clock, so that one axis also serves days of 23 and 25 hours.
fn bins(inks: &[(Span, Ink)], span: Span, period: Period, report: &Report) -> Result<Bins> {
    let (_, length, _) = scale(period);
    let origin = period.on_clock(report.clock.local(span.start)?).start;
    let share = |t: Micros| -> Result<f64> {
        let elapsed = (report.clock.local(t)? - origin) * SECOND + t.rem_euclid(SECOND);
        Ok(elapsed as f64 / length as f64)
    };
    let mut bins = Bins::new();
    let first = inks.partition_point(|(part, _)| part.end <= span.start);
    for &(part, ink) in inks[first..].iter().take_while(|(part, _)| part.start < span.end) {
        bins.add(share(part.start.max(span.start))?, share(part.end.min(span.end) - 1)?, ink);
    }
    Ok(bins)
}
