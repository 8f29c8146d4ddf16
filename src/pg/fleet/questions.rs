//! What the functions of a fleet call for each object.

use super::handle::Fleet;
use super::store::Object;
use crate::error::Result;
use crate::fleet;
use crate::geometry::Span;
use crate::pg::server::database::Anchor;
use crate::pg::server::{Built, Set, export, poll};

export!(hotspot_fleet_track);

fn hotspot_fleet_track<'call>(
    anchor: Anchor,
    number: i32,
    window: Span,
) -> Result<Set<'call, Built>> {
    let fleet = Fleet::for_reading(anchor)?;
    let setup = fleet.arguments()?.setup;
    let object = Object { fleet: &fleet, number, lonlat: setup.is_lonlat() };
    Ok(Set::of(fleet::track(&object, window, setup.settings, poll)?.map(Built)))
}
