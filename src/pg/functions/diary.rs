//! Stops and trips.

use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::pg::server::{Ascii, Cached, Elapsed, Interval, Set, Time, export, required};
use crate::query::{self, Entry, Kind, Rule};
use crate::search::Stay;

export!(trajectory_stops, trajectory_timeline);

fn trajectory_stops(
    traj: Cached,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    side: Option<f64>,
) -> Result<Set<Stay>> {
    query::stops(&traj, window, &rule(&traj, min_duration, max_absence, side)?).map(Set::of)
}

type Row = (
    Ascii<&'static str>,
    Time,
    Time,
    Elapsed,
    i32,
    Option<f64>,
    Option<f64>,
    i32,
    Option<f64>,
    Elapsed,
);

fn trajectory_timeline(
    traj: Cached,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    side: Option<f64>,
) -> Result<Set<Row>> {
    let rule = rule(&traj, min_duration, max_absence, side)?;
    let row = move |Entry { kind, span, fixes, silence }| {
        let (x, y, distance) = match kind {
            Kind::Stop(at) => (Some(at.x), Some(at.y), None),
            Kind::Trip(distance) => (None, None, Some(distance)),
            Kind::Gap => (None, None, None),
        };
        let (start, end, duration) = (Time(span.start), Time(span.end), Elapsed(span.duration()));
        let (kind, srid) = (Ascii(kind.name()), rule.settings.srid);
        (kind, start, end, duration, fixes as i32, x, y, srid, distance, Elapsed(silence))
    };
    Ok(Set::of(query::timeline(&traj, window, &rule)?.into_iter().map(row)))
}

pub fn rule(
    traj: &Trajectory,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    side: Option<f64>,
) -> Result<Rule> {
    let length = |interval, name| required::<Interval>(interval, name)?.length(name);
    Rule::new(
        traj,
        length(min_duration, "min_duration")?,
        length(max_absence, "max_absence")?,
        side,
    )
}
