//! Visits to a box, a circle or a polygon.

use std::rc::Rc;

use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span};
use crate::pg::server::{Cached, Elapsed, Geometry, Interval, Set, Time, export, required, row};
use crate::query::{self, Joining, Polygon};

export!(
    trajectory_visits,
    trajectory_near,
    trajectory_within,
    trajectory_visits_joined,
    trajectory_near_joined,
    trajectory_within_joined
);

row! {
    struct Visit {
        start_time: Time,
        end_time: Time,
        duration: Elapsed,
    }
}

type Visits<'call> = Set<'call, Visit>;

fn trajectory_visits(traj: Cached, area: Rect, window: Span) -> Result<Visits> {
    query::visits(&traj, area, window).map(rows)
}

fn trajectory_near(traj: Cached, x: f64, y: f64, radius: f64, window: Span) -> Result<Visits> {
    query::near(&traj, Point { x, y }, radius, window).map(rows)
}

fn trajectory_within<'call>(traj: Cached, area: Geometry, window: Span) -> Result<Visits<'call>> {
    query::within(&traj, &*polygon(area)?, window).map(rows)
}

pub fn polygon(area: Geometry) -> Result<Rc<Polygon>> {
    area.prepared(|shape| {
        let polygon = Polygon::new(shape.srid, |see| shape.rings(see))?;
        let bytes = polygon.bytes();
        Ok((polygon, bytes))
    })
}

fn rows<'call>(visits: Vec<Span>) -> Visits<'call> {
    Set::of(visits.into_iter().map(|span| Visit {
        start_time: Time(span.start),
        end_time: Time(span.end),
        duration: Elapsed(span.duration()),
    }))
}

row! {
    pub struct JoinedVisit {
        start_time: Time,
        end_time: Time,
        duration: Elapsed,
        fixes: i32,
        assumed: Elapsed,
    }
}

pub type JoinedVisits<'call> = Set<'call, JoinedVisit>;

fn trajectory_visits_joined(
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

#[allow(clippy::too_many_arguments)]
fn trajectory_near_joined(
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

fn trajectory_within_joined<'call>(
    traj: Cached,
    area: Geometry,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    assumed_after: Option<Interval>,
) -> Result<JoinedVisits<'call>> {
    let find = |reach| query::within(&traj, &*polygon(area)?, reach);
    joined_rows(&traj, window, joining(min_duration, max_absence)?, assumed_after, find)
}

pub fn joining(min_duration: Option<Interval>, max_absence: Option<Interval>) -> Result<Joining> {
    let length = |interval, name| required::<Interval>(interval, name)?.length(name);
    Joining::new(length(min_duration, "min_duration")?, length(max_absence, "max_absence")?)
}

fn joined_rows<'call>(
    traj: &Trajectory,
    window: Span,
    joining: Joining,
    assumed_after: Option<Interval>,
    find: impl FnOnce(Span) -> Result<Vec<Span>>,
) -> Result<JoinedVisits<'call>> {
    let assumed_after = required(assumed_after, "assumed_after")?.length("assumed_after")?;
    query::joined_visits(traj, window, joining, assumed_after, find).map(joined_set)
}

pub fn joined_set<'call>(visits: Vec<query::Visit>) -> JoinedVisits<'call> {
    Set::of(visits.into_iter().map(|visit| JoinedVisit {
        start_time: Time(visit.span.start),
        end_time: Time(visit.span.end),
        duration: Elapsed(visit.span.duration()),
        fixes: visit.fixes as i32,
        assumed: Elapsed(visit.assumed),
    }))
}
