//! Visits to a box, a circle or a polygon.

use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span};
use crate::pg::server::{Cached, Elapsed, Geometry, Interval, Set, Time, export, row};
use crate::query::{self, Joining};

export!(trajectory_visits, trajectory_near, trajectory_within);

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

fn trajectory_visits(
    traj: Cached,
    area: Rect,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    assumed_after: Option<Interval>,
) -> Result<JoinedVisits> {
    let find = |reach| query::visits(&traj, area, reach);
    joined_rows(&traj, window, joining(min_duration, max_absence)?, assumed_after, find)
}

fn trajectory_near(
    traj: Cached,
    x: f64,
    y: f64,
    radius: f64,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    assumed_after: Option<Interval>,
) -> Result<JoinedVisits> {
    let find = |reach| query::near(&traj, Point { x, y }, radius, reach);
    joined_rows(&traj, window, joining(min_duration, max_absence)?, assumed_after, find)
}

fn trajectory_within<'call>(
    traj: Cached,
    area: Geometry,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    assumed_after: Option<Interval>,
) -> Result<JoinedVisits<'call>> {
    let find = |reach| query::within(&traj, &*area.polygon()?, reach);
    joined_rows(&traj, window, joining(min_duration, max_absence)?, assumed_after, find)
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
