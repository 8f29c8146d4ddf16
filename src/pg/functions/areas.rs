//! Visits to a box, a circle or a polygon, and encounters with another object.

use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span};
use crate::pg::server::{Cached, Elapsed, Geometry, Interval, Set, Time, derived, export, row};
use crate::query::{self, Encounter, Joining, Question};

export!(trajectory_visits, trajectory_near, trajectory_within, trajectory_encounters);

row! {
    pub struct JoinedVisit(query::Visit) = |visit| {
        start_time: Time = Time(visit.span.start),
        end_time: Time = Time(visit.span.end),
        duration: Elapsed = Elapsed(visit.span.duration()),
        fixes: i32 = visit.fixes as i32,
        assumed: Elapsed = Elapsed(visit.assumed),
        inside: Elapsed = Elapsed(visit.inside),
    }
}

pub type JoinedVisits<'call> = Set<'call, JoinedVisit>;

derived!(Joining, |shortest: Option<Interval>, absence: Option<Interval>| joining(
    shortest, absence
));

fn trajectory_visits(
    traj: Cached,
    area: Rect,
    window: Span,
    joining: Joining,
    assumed_after: Option<Interval>,
) -> Result<JoinedVisits> {
    let find = |reach| query::visits(&traj, area, reach);
    joined_rows(&traj, window, joining, assumed_after, find)
}

fn trajectory_near(
    traj: Cached,
    x: f64,
    y: f64,
    radius: f64,
    window: Span,
    joining: Joining,
    assumed_after: Option<Interval>,
) -> Result<JoinedVisits> {
    let find = |reach| query::near(&traj, Point { x, y }, radius, reach);
    joined_rows(&traj, window, joining, assumed_after, find)
}

fn trajectory_within<'call>(
    traj: Cached,
    area: Geometry,
    window: Span,
    joining: Joining,
    assumed_after: Option<Interval>,
) -> Result<JoinedVisits<'call>> {
    let find = |reach| query::within(&traj, &*area.polygon()?, reach);
    joined_rows(&traj, window, joining, assumed_after, find)
}

pub fn joining(min_duration: Option<Interval>, max_absence: Option<Interval>) -> Result<Joining> {
    let min_duration = Interval::required(min_duration, "min_duration")?;
    Joining::new(min_duration, Interval::required(max_absence, "max_absence")?)
}

fn joined_rows<'call>(
    traj: &Trajectory,
    window: Span,
    joining: Joining,
    assumed_after: Option<Interval>,
    find: impl FnOnce(Span) -> Result<Vec<Span>>,
) -> Result<JoinedVisits<'call>> {
    let assumed_after = Interval::optional(assumed_after, "assumed_after")?;
    query::joined_visits(traj, window, joining, assumed_after, find).map(joined_set)
}

pub fn joined_set<'call>(visits: Vec<query::Visit>) -> JoinedVisits<'call> {
    Set::of(visits.into_iter().map(JoinedVisit))
}

row! {
    struct EncounterRow(Encounter, i32) = |Encounter { span, closest, assumed }, srid| {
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
