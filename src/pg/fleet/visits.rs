//! What a fleet's `near` and `within` call: the times and the box to look up in the index of the
//! chunks, the test of a chunk's sketch, and the visits of one object in the chunks that pass it.

use super::records::{Asked, Fleetwide};
use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::fleet::chunk::sketch::{Scale, among_extents};
use crate::fleet::questions::visits;
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span};
use crate::pg::server::{Blob, During, Geometry, Set, export};
use crate::query::{self, Joining, Polygon, Visit};
use crate::settings::WGS84;

export!(
    hotspot_fleet_reach,
    hotspot_fleet_circle_box,
    hotspot_fleet_area_box,
    hotspot_fleet_may_meet,
    hotspot_fleet_circle,
    hotspot_fleet_area
);

fn hotspot_fleet_reach(window: Span, joining: Joining) -> During {
    During::bound(joining.reach(window))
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
    starts: Vec<Micros>,
    ends: Vec<Micros>,
    x: f64,
    y: f64,
    radius: f64,
    window: Span,
    joining: Joining,
) -> Result<Set<'call, Visit>> {
    let asked = fleet.get(Asked::new)?;
    let area = hotspot_fleet_circle_box(asked.setup.settings.srid, x, y, radius)?;
    let track = asked.chunks(number, joining.reach(window), Some(area));
    let find = |chunk: &Trajectory, reach| query::near(chunk, Point { x, y }, radius, reach);
    visits(&track, &spans(starts, ends)?, window, joining, find).map(Set::of)
}

fn hotspot_fleet_area<'call>(
    fleet: Fleetwide,
    number: i32,
    starts: Vec<Micros>,
    ends: Vec<Micros>,
    area: Geometry,
    window: Span,
    joining: Joining,
) -> Result<Set<'call, Visit>> {
    let asked = fleet.get(Asked::new)?;
    let (area, srid) = (area.polygon()?, asked.setup.settings.srid);
    let track = asked.chunks(number, joining.reach(window), area_box(srid, &area)?);
    let find = |chunk: &Trajectory, reach| query::within(chunk, &area, reach);
    visits(&track, &spans(starts, ends)?, window, joining, find).map(Set::of)
}

/// The chunks that may meet the area, from their starts and their ends in any order.
fn spans(mut starts: Vec<Micros>, mut ends: Vec<Micros>) -> Result<Vec<Span>> {
    starts.sort_unstable();
    ends.sort_unstable();
    collect(starts.iter().zip(&ends).map(|(&start, &end)| Ok(Span::new(start, end))))
}
