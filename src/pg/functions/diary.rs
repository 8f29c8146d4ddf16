//! Stops and trips.

use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::pg::server::{Cached, Elapsed, Interval, Set, Time, export, required, row};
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

row! {
    struct TimelineRow {
        kind: &'static str,
        start_time: Time,
        end_time: Time,
        duration: Elapsed,
        fixes: i32,
        x: Option<f64>,
        y: Option<f64>,
        srid: i32,
        distance: Option<f64>,
        silence: Elapsed,
    }
}

fn trajectory_timeline(
    traj: Cached,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    side: Option<f64>,
) -> Result<Set<TimelineRow>> {
    let rule = rule(&traj, min_duration, max_absence, side)?;
    let row = move |Entry { kind, span, fixes, silence, .. }| {
        let (x, y, distance) = match kind {
            Kind::Stop(at) => (Some(at.x), Some(at.y), None),
            Kind::Trip(distance) => (None, None, Some(distance)),
            Kind::Gap => (None, None, None),
        };
        TimelineRow {
            kind: kind.name(),
            start_time: Time(span.start),
            end_time: Time(span.end),
            duration: Elapsed(span.duration()),
            fixes: fixes as i32,
            x,
            y,
            srid: rule.settings.srid,
            distance,
            silence: Elapsed(silence),
        }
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
