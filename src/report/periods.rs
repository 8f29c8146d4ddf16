//! An object's days, or its hours, weeks, months or years, each with its part of the timeline.

use super::source::Object;
use super::strip::{self, Ink, Strip};
use super::words::{Report, WEEKDAYS, last_moment};
use crate::calendar::{DAY, HOUR, MINUTE, Micros, SECOND};
use crate::error::{Result, collect, push};
use crate::fleet::questions::Totals;
use crate::geometry::Span;
use crate::picture::ticks::MONTHS;
use crate::query::{Part, Period, State};

pub struct Periods {
    pub period: Period,
    pub heading: &'static str,
    /// Each label, and how far along a strip it lies.
    pub axis: Vec<(f64, &'static str)>,
    /// Each with its name. A run of periods without a position is one row, and has nothing else.
    pub rows: Vec<(String, Option<(Strip, Totals)>)>,
}

impl Periods {
    /// `assumed` has the spans of the assumed edges, in time order.
    pub fn new(
        report: &Report,
        object: &Object,
        timeline: &[Part],
        assumed: &[Span],
    ) -> Result<Self> {
        let (period, inks) = (period_for(report.window, timeline), inks(timeline, assumed)?);
        let (heading, length, step, labels): (_, _, _, &[_]) = match period {
            Period::Hour => ("Hour", HOUR, 15 * MINUTE, &[":00", ":15", ":30", ":45"]),
            Period::Day => ("Day", DAY, 6 * HOUR, &["00:00", "06:00", "12:00", "18:00"]),
            Period::Week => ("Week of", 7 * DAY, DAY, &WEEKDAYS),
            Period::Months(1) => ("Month", 31 * DAY, 7 * DAY, &["1", "8", "15", "22", "29"]),
            Period::Months(_) => ("Year", 366 * DAY, 91 * DAY, &["Jan", "Apr", "Jul", "Oct"]),
        };
        let axis = (0..).map(|at| (at * step) as f64 / length as f64).zip(labels.iter().copied());
        let is_unknown = |(span, totals): &(Span, Totals)| totals.gap_duration == span.duration();
        let summary = object.summary(report.window, period, report.clock)?;
        let rows = summary.chunk_by(|a, b| is_unknown(a) && is_unknown(b)).map(|run| {
            let (span, totals) = run[0];
            if is_unknown(&run[0]) {
                return Ok((name_of_run(period, span.union(run[run.len() - 1].0), report)?, None));
            }
            let strip = strip(&inks, span, period, length, report)?;
            Ok((name(period, span.start, report)?, Some((strip, totals))))
        });
        Ok(Self { period, heading, axis: axis.collect(), rows: collect(rows)? })
    }
}

/// The shortest period that gives about three dozen rows at most.
fn period_for(window: Span, timeline: &[Part]) -> Period {
    let known = timeline.iter().filter(|row| row.kind != State::Gap).map(|row| row.span);
    match known.reduce(Span::union).map_or(0, Span::duration) / DAY {
        _ if window.duration() <= 6 * HOUR => Period::Hour,
        ..35 => Period::Day,
        35..183 => Period::Week,
        183..1100 => Period::Months(1),
        _ => Period::Months(12),
    }
}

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

fn name_of_run(period: Period, span: Span, report: &Report) -> Result<String> {
    // The name of a week is its first day, which would seem to end the run.
    let period = if period == Period::Week { Period::Day } else { period };
    let first = name(period, span.start, report)?;
    let last = name(period, last_moment(span), report)?;
    Ok(if first == last { first } else { format!("{first} to {last}") })
}

/// The timeline, split where it passes between seen and assumed.
fn inks(timeline: &[Part], mut assumed: &[Span]) -> Result<Vec<(Span, Ink)>> {
    let mut inks = Vec::new();
    for row in timeline {
        let mut t = row.span.start;
        while t < row.span.end {
            assumed = &assumed[assumed.partition_point(|span| span.end <= t)..];
            let (is_assumed, change) = match assumed.first() {
                Some(next) if next.start <= t => (true, next.end),
                next => (false, next.map_or(Micros::MAX, |next| next.start)),
            };
            let span = Span::new(t, change.min(row.span.end));
            push(&mut inks, (span, strip::ink(row.kind, is_assumed)))?;
            t = span.end;
        }
    }
    Ok(inks)
}

/// The strip of a period, which stands for `length`. Inks are placed by the time on the clock, so
/// that one axis also serves days of 23 and 25 hours.
fn strip(
    inks: &[(Span, Ink)],
    span: Span,
    period: Period,
    length: Micros,
    report: &Report,
) -> Result<Strip> {
    let origin = period.on_clock(report.clock.local(span.start)?).start;
    let share = |t: Micros| -> Result<f64> {
        let elapsed = (report.clock.local(t)? - origin) * SECOND + t.rem_euclid(SECOND);
        Ok(elapsed as f64 / length as f64)
    };
    let first = inks.partition_point(|(part, _)| part.end <= span.start);
    let within = inks[first..].iter().take_while(|(part, _)| part.start < span.end);
    let parts = within.map(|&(part, ink)| {
        Ok(([share(part.start.max(span.start))?, share(part.end.min(span.end) - 1)?], ink))
    });
    collect(parts).map(strip::of)
}
