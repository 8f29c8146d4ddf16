//! The `crs` and `trs` members, which may stand at every level of a document.

use super::Document;
use crate::error::{Error, Result};
use crate::settings::WGS84;
use crate::srid;

/// Without a `crs`, coordinates are longitude and latitude.
pub fn require_same(one: Option<i32>, other: Option<i32>) -> Result<()> {
    match [one, other].map(|srid| srid.unwrap_or(WGS84)) {
        [one, other] if one == other => Ok(()),
        [one, other] => Err(Error::with_hint(
            format!("the crs differs within the document: srid {one} and {other}"),
            "Export all positions in one system, or remove the crs that is wrong.",
        )),
    }
}

/// The SRID that the first of these levels with a `crs` names. Each `trs` must be the default.
pub fn named_by<D: Document>(levels: &[D]) -> Result<Option<i32>> {
    levels.iter().try_fold(None, |nearer, level| {
        level.member("trs").map(require_iso_8601).transpose()?;
        Ok(nearer.or(level.member("crs").map(srid_of).transpose()?))
    })
}

fn name_of<D: Document>(system: D) -> String {
    let properties = system.member("properties");
    let name = properties.and_then(|p| p.member("name").or_else(|| p.member("href")));
    name.unwrap_or(system).word().unwrap_or_default().to_ascii_uppercase()
}

/// Refuses any `trs` but ISO 8601. The standard calls that `urn:ogc:data:time:iso8601`, and OGC's
/// API calls it `.../ISO-8601/0/Gregorian`.
fn require_iso_8601<D: Document>(trs: D) -> Result<()> {
    let name = name_of(trs);
    match name.replace(['-', '_', ' '], "").contains("ISO8601") {
        true => Ok(()),
        false => Err(Error::with_hint(
            format!("the trs \"{name}\" is not ISO 8601"),
            "Give the times in ISO 8601 or as Unix milliseconds, and leave the trs out.",
        )),
    }
}

/// Reads a name such as `EPSG:3857` or `urn:ogc:def:crs:EPSG::3857`, or a link that ends in such a
/// code.
fn srid_of<D: Document>(crs: D) -> Result<i32> {
    let name = name_of(crs);
    // A compound name lists several systems. Its last code is for heights, and must not be used.
    let single = if name.contains([',', '&', '+']) { "" } else { &name };
    let code = single.trim_end_matches('/').rsplit([':', '/']).next().unwrap_or_default();
    match code.parse() {
        // OGC's names for WGS 84, with heights or without, and for NAD83.
        _ if code.starts_with("CRS84") || code == "CRS83" => Ok(WGS84),
        Ok(code) if name.contains("EPSG") || name.contains("ESRI") => srid::for_positions(code),
        _ => Err(Error::with_hint(
            format!("the crs \"{name}\" is unknown"),
            "Name it as EPSG does, such as EPSG:3857, or leave it out for longitude and latitude.",
        )),
    }
}
