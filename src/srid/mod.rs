//! Which SRIDs are in degrees, known without PostGIS.
//!
//! The codes are those of the EPSG registry, and Esri's that PostGIS lists beside them. A system
//! with heights counts as its horizontal part. A system is near WGS 84 if it is in degrees from
//! Greenwich on an ellipsoid of the same size, and the registry's transformations from its datum
//! to WGS 84 add up to 5 m at most. `tests/support/srids.py` derives both lists.

mod codes;

use crate::error::{Error, Result};
use crate::settings::WGS84;

/// The SRID of a trajectory whose positions are in `srid`. It is 4326 for a system near WGS 84, such
/// as ETRS89 and NAD83. Any other in degrees, such as NAD27, is an error.
pub fn for_positions(srid: i32) -> Result<i32> {
    match srid {
        _ if codes::is_near_wgs84(srid) => Ok(WGS84),
        _ if codes::is_other_geographic(srid) => Err(Error::with_hint(
            format!("srid {srid} is geographic, but is not known to lie near WGS 84"),
            "Bring the positions to SRID 4326 or to a projected one first, as with ST_Transform.",
        )),
        _ => Ok(srid),
    }
}
