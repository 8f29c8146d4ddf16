//! Stops and trips.

use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::pg::server::{Cached, Elapsed, Interval, Set, Time, export, row};
use crate::query::{self, Entry, Kind, Part, Rule};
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
    struct TimelineRow(Entry, i32) = |entry, srid| {
        kind: &'static str = entry.kind.name(),
        start_time: Time = Time(entry.span.start),
        end_time: Time = Time(entry.span.end),
        duration: Elapsed = Elapsed(entry.span.duration()),
        fixes: i32 = entry.fixes as i32,
        x: Option<f64> = if let Kind::Stop(at) = entry.kind { Some(at.x) } else { None },
        y: Option<f64> = if let Kind::Stop(at) = entry.kind { Some(at.y) } else { None },
        srid: i32 = srid,
        distance: Option<f64> = if let Kind::Trip(way) = entry.kind { Some(way) } else { None },
        silence: Elapsed = Elapsed(entry.silence),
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
    let row = move |entry| TimelineRow(entry, rule.settings.srid);
    // These rows have no column for the assumed time, so no edge needs to count as assumed.
    Ok(Set::of(query::timeline(&traj, window, &rule, Some(Micros::MAX))?.into_iter().map(row)))
}

row! {
    struct TripRow(Part, i32) = |trip, srid| {
        start_time: Time = Time(trip.span.start),
        end_time: Time = Time(trip.span.end),
        duration: Elapsed = Elapsed(trip.span.duration()),
        fixes: i32 = trip.fixes as i32,
        distance: f64 = trip.distance,
        max_speed: f64 = trip.max_speed,
        start_x: f64 = trip.from.x,
        start_y: f64 = trip.from.y,
        end_x: f64 = trip.to.x,
        end_y: f64 = trip.to.y,
        srid: i32 = srid,
        assumed: Elapsed = Elapsed(trip.assumed),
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
    let row = move |trip| TripRow(trip, rule.settings.srid);
    Ok(Set::of(query::trips(&traj, window, &rule, assumed_after)?.into_iter().map(row)))
}

pub fn rule(
    traj: &Trajectory,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    side: Option<f64>,
) -> Result<Rule> {
    let min_duration = Interval::required(min_duration, "min_duration")?;
    let max_absence = Interval::required(max_absence, "max_absence")?;
    Rule::new(traj.settings().at_side(side)?, min_duration, max_absence)
}
