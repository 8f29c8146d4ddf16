//! Which SRIDs are in degrees, known without PostGIS.
//!
//! The codes are those of the EPSG registry, and Esri's that PostGIS lists beside them. A system
//! with heights counts as its horizontal part. A system is near WGS 84 if it is in degrees from
//! Greenwich on an ellipsoid of the same size, and the registry's transformations from its datum
//! to WGS 84 add up to 5 m at most. `tests/support/srids.py` derives both lists.

mod codes;

use crate::error::{Error, Result};
use crate::settings::WGS84;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// WGS 84, or longitude and latitude within a few metres of it, such as ETRS89 and NAD83.
    NearWgs84,
    /// Any other longitude and latitude, such as NAD27.
    OtherGeographic,
    /// Projected, 0, or not in the registry.
    Planar,
}

impl Kind {
    pub fn of(srid: i32) -> Self {
        match srid {
            _ if codes::is_near_wgs84(srid) => Self::NearWgs84,
            _ if codes::is_other_geographic(srid) => Self::OtherGeographic,
            _ => Self::Planar,
        }
    }
}

/// The SRID of a trajectory whose positions are in `srid`: 4326 for a system near
/// WGS 84, and an error for any other in degrees.
pub fn for_positions(srid: i32) -> Result<i32> {
    match Kind::of(srid) {
        Kind::NearWgs84 => Ok(WGS84),
        Kind::OtherGeographic => Err(Error::with_hint(
            format!("srid {srid} is geographic, but is not known to lie near WGS 84"),
            "Bring the positions to SRID 4326 or to a projected one first, as with ST_Transform.",
        )),
        Kind::Planar => Ok(srid),
    }
}
