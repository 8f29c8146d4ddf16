//! What a fleet's `near` and `within` call: the times and the box to look up in the index of the
//! chunks, the test of a chunk's sketch, and the visits of one object in the chunks that pass it.

use super::records::{Asked, Fleetwide};
use crate::error::{Result, collect};
use crate::fleet::chunk::sketch::{Scale, among_extents};
use crate::fleet::questions::visits;
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span};
use crate::pg::functions::areas::{JoinedVisits, joined_set, joining};
use crate::pg::server::database::Times;
use crate::pg::server::{Blob, During, Geometry, Interval, export, poll};
use crate::query::{self, Joining};
use crate::settings::WGS84;

export!(
    hotspot_fleet_reach,
    hotspot_fleet_circle_box,
    hotspot_fleet_area_box,
    hotspot_fleet_may_meet,
    hotspot_fleet_circle,
    hotspot_fleet_area
);

fn hotspot_fleet_reach(
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
) -> Result<During> {
    Ok(During::bound(joining(min_duration, max_absence)?.reach(window)))
}

fn hotspot_fleet_circle_box(srid: i32, x: f64, y: f64, radius: f64) -> Result<Rect> {
    let lonlat = srid == WGS84;
    Ok(among_extents(query::around_circle(Point { x, y }, radius, lonlat)?, lonlat))
}

fn hotspot_fleet_area_box(srid: i32, area: Geometry) -> Result<Option<Rect>> {
    let rect = area.polygon()?.rect_in(srid, "fleet")?;
    Ok(rect.is_proper().then(|| among_extents(rect, srid == WGS84)))
}

fn hotspot_fleet_may_meet(
    span: Span,
    extent: Rect,
    sketch: Blob,
    During(times): During,
    area: Rect,
) -> bool {
    Scale(span, extent).may_meet(sketch.as_ref(), times, area)
}

/// An object, and the starts and the ends of its chunks that may meet the area, in any order.
struct Found(i32, Times, Times);

fn hotspot_fleet_circle<'call>(
    fleet: Fleetwide,
    number: i32,
    starts: Times,
    ends: Times,
    x: f64,
    y: f64,
    radius: f64,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
) -> Result<JoinedVisits<'call>> {
    let find = |chunk: &Trajectory, reach| query::near(chunk, Point { x, y }, radius, reach);
    rows(fleet, Found(number, starts, ends), window, joining(min_duration, max_absence)?, find)
}

fn hotspot_fleet_area<'call>(
    fleet: Fleetwide,
    number: i32,
    starts: Times,
    ends: Times,
    area: Geometry,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
) -> Result<JoinedVisits<'call>> {
    let area = area.polygon()?;
    let find = |chunk: &Trajectory, reach| query::within(chunk, &area, reach);
    rows(fleet, Found(number, starts, ends), window, joining(min_duration, max_absence)?, find)
}

fn rows<'call>(
    fleet: Fleetwide,
    Found(number, Times(mut starts), Times(mut ends)): Found,
    window: Span,
    joining: Joining,
    find: impl Fn(&Trajectory, Span) -> Result<Vec<Span>>,
) -> Result<JoinedVisits<'call>> {
    let asked = fleet.get(Asked::new)?;
    starts.sort_unstable();
    ends.sort_unstable();
    let chunks = collect(starts.iter().zip(&ends).map(|(&start, &end)| Ok(Span::new(start, end))))?;
    let rule = (joining, asked.setup.assumed_after);
    visits(&asked.records(number), &chunks, window, rule, poll, find).map(joined_set)
}
