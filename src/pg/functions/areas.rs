//! Visits to a box, a circle or a polygon.

use crate::error::Result;
use crate::geometry::{Point, Rect, Span};
use crate::pg::server::{Cached, Elapsed, Geometry, Set, Time, export, row};
use crate::query::{self, Polygon};

export!(trajectory_visits, trajectory_near, trajectory_within);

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
    let polygon = area.prepared(|shape| {
        let polygon = Polygon::new(shape.srid, |see| shape.rings(see))?;
        let bytes = polygon.bytes();
        Ok((polygon, bytes))
    })?;
    query::within(&traj, &polygon, window).map(rows)
}

fn rows<'call>(visits: Vec<Span>) -> Visits<'call> {
    Set::of(visits.into_iter().map(|span| Visit {
        start_time: Time(span.start),
        end_time: Time(span.end),
        duration: Elapsed(span.duration()),
    }))
}
