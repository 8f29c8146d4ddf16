//! Stops and trips.

use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::pg::server::{Cached, Elapsed, Interval, Set, Time, export, required, row};
use crate::query::{self, Entry, Kind, Rule, Trip};
use crate::search::Stay;

export!(trajectory_stops, trajectory_timeline, trajectory_trips);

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
    // These rows have no column for the assumed time, so no edge needs to count as assumed.
    Ok(Set::of(query::timeline(&traj, window, &rule, Some(Micros::MAX))?.into_iter().map(row)))
}

row! {
    struct TripRow {
        start_time: Time,
        end_time: Time,
        duration: Elapsed,
        fixes: i32,
        distance: f64,
        max_speed: f64,
        start_x: f64,
        start_y: f64,
        end_x: f64,
        end_y: f64,
        srid: i32,
        assumed: Elapsed,
    }
}

fn trajectory_trips(
    traj: Cached,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    side: Option<f64>,
    assumed_after: Option<Interval>,
) -> Result<Set<TripRow>> {
    let rule = rule(&traj, min_duration, max_absence, side)?;
    let assumed_after = Interval::optional(assumed_after, "assumed_after")?;
    let row = move |Trip { span, fixes, distance, max_speed, from, to, assumed }| TripRow {
        start_time: Time(span.start),
        end_time: Time(span.end),
        duration: Elapsed(span.duration()),
        fixes: fixes as i32,
        distance,
        max_speed,
        start_x: from.x,
        start_y: from.y,
        end_x: to.x,
        end_y: to.y,
        srid: rule.settings.srid,
        assumed: Elapsed(assumed),
    };
    Ok(Set::of(query::trips(&traj, window, &rule, assumed_after)?.into_iter().map(row)))
}

fn length(interval: Option<Interval>, name: &'static str) -> Result<Micros> {
    required(interval, name)?.length(name)
}

pub fn rule(
    traj: &Trajectory,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    side: Option<f64>,
) -> Result<Rule> {
    let min_duration = length(min_duration, "min_duration")?;
    let max_absence = length(max_absence, "max_absence")?;
    Rule::new(traj.settings().at_side(side)?, min_duration, max_absence)
}
