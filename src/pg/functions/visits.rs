//! Visits to a box, a circle or a polygon, and encounters with another object.

use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span};
use crate::pg::server::{Cached, Elapsed, Geometry, Interval, Set, Time, derived, export, row};
use crate::query::{self, Encounter, Joining, Question, Visit};

export!(trajectory_visits, trajectory_near, trajectory_within, trajectory_encounters);

row! {
    Visit = |visit| {
        start_time: Time = Time(visit.span.start),
        end_time: Time = Time(visit.span.end),
        duration: Elapsed = Elapsed(visit.span.duration()),
        fixes: i32 = visit.fixes as i32,
        assumed: Elapsed = Elapsed(visit.assumed),
        inside: Elapsed = Elapsed(visit.inside),
    }
}

derived!(Joining, |min_duration: Option<Interval>, max_absence: Option<Interval>| {
    let min_duration = Interval::required(min_duration, "min_duration")?;
    Joining::new(min_duration, Interval::required(max_absence, "max_absence")?)
});

/// The arguments that follow the area.
struct Terms(Span, Joining, Option<Micros>);

derived!(Terms, |window: Span, joining: Joining, assumed_after: Option<Interval>| {
    Ok(Terms(window, joining, Interval::optional(assumed_after, "assumed_after")?))
});

impl Terms {
    fn visits<'call>(
        self,
        traj: &Trajectory,
        find: impl FnOnce(Span) -> Result<Vec<Span>>,
    ) -> Result<Set<'call, Visit>> {
        let Self(window, joining, assumed_after) = self;
        query::joined_visits(traj, window, joining, assumed_after, find).map(Set::of)
    }
}

fn trajectory_visits(traj: Cached, area: Rect, asked: Terms) -> Result<Set<Visit>> {
    asked.visits(&traj, |reach| query::visits(&traj, area, reach))
}

fn trajectory_near(traj: Cached, x: f64, y: f64, radius: f64, asked: Terms) -> Result<Set<Visit>> {
    asked.visits(&traj, |reach| query::near(&traj, Point { x, y }, radius, reach))
}

fn trajectory_within<'a>(traj: Cached, area: Geometry, asked: Terms) -> Result<Set<'a, Visit>> {
    asked.visits(&traj, |reach| query::within(&traj, &*area.polygon()?, reach))
}

row! {
    pub struct EncounterRow(Encounter, i32) = |Encounter { span, closest, assumed }, srid| {
        start_time: Time = Time(span.start),
        end_time: Time = Time(span.end),
        duration: Elapsed = Elapsed(span.duration()),
        min_distance: Option<f64> = closest.map(|closest| closest.distance),
        closest_time: Option<Time> = closest.map(|closest| Time(closest.t)),
        x: Option<f64> = closest.map(|closest| closest.middle.x),
        y: Option<f64> = closest.map(|closest| closest.middle.y),
        srid: i32 = srid,
        assumed: Elapsed = Elapsed(assumed),
    }
}

fn trajectory_encounters<'call>(
    a: Cached,
    b: Cached,
    distance: f64,
    window: Span,
    joining: Joining,
    max_silence: Option<Interval>,
    assumed_after: Option<Interval>,
) -> Result<Set<'call, EncounterRow>> {
    let (settings, max_silence) = (*a.settings(), Interval::optional(max_silence, "max_silence")?);
    let assumed_after = Interval::optional(assumed_after, "assumed_after")?;
    let question = Question::new(&settings, distance, window, joining, max_silence, assumed_after)?;
    let found = query::encounters([&a, &b], &question)?;
    Ok(Set::of(found.into_iter().map(move |encounter| EncounterRow(encounter, settings.srid))))
}
