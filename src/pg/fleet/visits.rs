//! What a fleet's `near` and `within` call: the times and the box to look up in the index of the
//! chunks, the test of a chunk's sketch, and the visits of one object in the chunks that pass it.

use super::records::{Asked, Fleetwide};
use crate::error::{Result, collect};
use crate::fleet::chunk::sketch::{Scale, among_extents};
use crate::fleet::questions::visits;
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span};
use crate::pg::functions::areas::{JoinedVisits, joined_set, joining};
use crate::pg::server::database::Instants;
use crate::pg::server::{Blob, During, Geometry, Interval, export};
use crate::query::{self, Polygon};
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
    area_box(srid, &*area.polygon()?)
}

fn area_box(srid: i32, area: &Polygon) -> Result<Option<Rect>> {
    let rect = area.rect_in(srid, "fleet")?;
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

fn hotspot_fleet_circle<'call>(
    fleet: Fleetwide,
    number: i32,
    starts: Instants,
    ends: Instants,
    x: f64,
    y: f64,
    radius: f64,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
) -> Result<JoinedVisits<'call>> {
    let (asked, joining) = (fleet.get(Asked::new)?, joining(min_duration, max_absence)?);
    let area = hotspot_fleet_circle_box(asked.setup.settings.srid, x, y, radius)?;
    let track = asked.chunks(number, joining.reach(window), Some(area));
    let find = |chunk: &Trajectory, reach| query::near(chunk, Point { x, y }, radius, reach);
    visits(&track, &spans(starts, ends)?, window, joining, find).map(joined_set)
}

fn hotspot_fleet_area<'call>(
    fleet: Fleetwide,
    number: i32,
    starts: Instants,
    ends: Instants,
    area: Geometry,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
) -> Result<JoinedVisits<'call>> {
    let (asked, joining) = (fleet.get(Asked::new)?, joining(min_duration, max_absence)?);
    let (area, srid) = (area.polygon()?, asked.setup.settings.srid);
    let track = asked.chunks(number, joining.reach(window), area_box(srid, &area)?);
    let find = |chunk: &Trajectory, reach| query::within(chunk, &area, reach);
    visits(&track, &spans(starts, ends)?, window, joining, find).map(joined_set)
}

/// The chunks that may meet the area, from their starts and their ends in any order.
fn spans(Instants(mut starts): Instants, Instants(mut ends): Instants) -> Result<Vec<Span>> {
    starts.sort_unstable();
    ends.sort_unstable();
    collect(starts.iter().zip(&ends).map(|(&start, &end)| Ok(Span::new(start, end))))
}
