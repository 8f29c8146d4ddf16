//! From a `MovingPoint`, alone or as the one object of a feature or a collection.

use super::Document;
use crate::build::{Built, Warning, from_rows};
use crate::calendar::{Micros, from_unix, parse_iso};
use crate::error::{Error, Result};
use crate::geometry::{Fix, Point};
use crate::settings::{Settings, WGS84};
use crate::{MAX_FIXES, Poll};

/// The fixes are treated as rows are. The document's CRS replaces the SRID of the settings.
pub fn read<D: Document>(document: D, settings: Settings, poll: Poll) -> Result<Built> {
    let feature = only_feature(document)?;
    let geometry = feature.member("temporalGeometry").unwrap_or(feature);
    let parts = geometry.member("prisms");
    let first = parts.and_then(|parts| parts.item(0));
    let crs =
        first.into_iter().chain([geometry, feature, document]).find_map(|item| item.member("crs"));
    let srid = crs.map_or(Ok(WGS84), srid_of)?;

    let mut count = 0;
    for_each_sequence(geometry, poll, |sequence| {
        count += columns(sequence)?.2;
        if count > MAX_FIXES { Err(Error::TooManyFixes) } else { Ok(()) }
    })?;
    let mut is_degrees = true;
    let built = from_rows(Settings { srid, ..settings }, poll, |see| {
        for_each_sequence(geometry, poll, |sequence| {
            let (coordinates, times, count) = columns(sequence)?;
            (0..count).try_for_each(|i| {
                let fix: Fix = position(coordinates.item(i), i)?.at(time(times.item(i), i)?);
                is_degrees &= fix.is_degrees();
                see(fix)
            })
        })
    })?;

    let is_projected =
        |warning: &Warning| matches!(warning, Warning::Unusable { mostly_out_of_range: true, .. });
    if crs.is_none() && built.warnings.iter().any(is_projected) {
        return Err(Error::with_hint(
            "the document has no crs, but its coordinates are not longitude and latitude",
            r#"Name the system, as in document || '{"crs": {"type": "Name", "properties": {"name": "EPSG:3857"}}}'."#,
        ));
    }
    // EPSG gave these numbers to its geographic systems, and to a few others.
    if (4001..5000).contains(&srid) && srid != WGS84 && is_degrees && count > 0 {
        return Err(Error::with_hint(
            format!("srid {srid} is geographic, but is not {WGS84}"),
            "Bring the positions to EPSG:4326 or to a projected system before you export them.",
        ));
    }
    Ok(built)
}

fn malformed(message: impl std::fmt::Display) -> Error {
    Error::with_hint(
        format!("invalid MF-JSON: {message}"),
        r#"A moving point looks like {"type": "MovingPoint", "coordinates": [[5.1, 52.1]], "datetimes": ["2025-08-04T08:00:00Z"]}."#,
    )
}

fn only_feature<D: Document>(document: D) -> Result<D> {
    let Some(features) = document.member("features") else { return Ok(document) };
    match (features.length(), features.item(0)) {
        (Some(1), Some(feature)) => Ok(feature),
        (count, _) => Err(Error::with_hint(
            format!(
                "the collection has {} features, but a trajectory is one object",
                count.unwrap_or(0)
            ),
            "Read each on its own, from jsonb_array_elements(document -> 'features').",
        )),
    }
}

/// Shows `see` each object with coordinates and times.
fn for_each_sequence<D: Document>(
    geometry: D,
    poll: Poll,
    mut see: impl FnMut(D) -> Result<()>,
) -> Result<()> {
    let each = |parent: D, name: &str, see: &mut dyn FnMut(D) -> Result<()>| match parent
        .member(name)
    {
        None => see(parent),
        Some(list) => {
            let count = list.length().ok_or_else(|| malformed(format!("{name} is no array")))?;
            (0..count).filter_map(|i| list.item(i)).inspect(|_| poll()).try_for_each(see)
        }
    };
    each(geometry, "prisms", &mut |point| {
        require_linear_point(point)?;
        each(point, "sequences", &mut see)
    })
}

fn require_linear_point<D: Document>(geometry: D) -> Result<()> {
    match geometry.member("type").as_ref().and_then(D::word) {
        // The last two are from MobilityDB 1.0 and 1.1.
        Some("MovingPoint" | "MovingGeomPoint" | "MovingGeogPoint") => {}
        Some(other) if other.starts_with("Moving") => {
            return Err(Error::with_hint(
                format!("a trajectory must be a MovingPoint, not a {other}"),
                "Export the position alone, such as the centroid of a moving shape.",
            ));
        }
        _ => return Err(malformed("it has no MovingPoint")),
    }
    let listed = geometry.member("interpolations").and_then(|list| list.item(0));
    let is_instant = geometry.member("datetimes").and_then(D::length) == Some(1);
    match geometry
        .member("interpolation")
        .or(listed)
        .as_ref()
        .map(|name| name.word().unwrap_or("?"))
    {
        Some(name) if name != "Linear" && !is_instant => Err(Error::with_hint(
            format!("the interpolation is {name}, but a trajectory moves in straight lines"),
            r#"If that suits the fixes, set "interpolation" to "Linear". A min_speed makes the object wait at each fix, much as Step does."#,
        )),
        _ => Ok(()),
    }
}

/// The coordinates, the times, and how many there are of each.
fn columns<D: Document>(sequence: D) -> Result<(D, D, usize)> {
    let column = |name: &str| {
        let found = sequence.member(name).and_then(|list| Some((list, list.length()?)));
        found.ok_or_else(|| malformed(format!("it has no array of {name}")))
    };
    let ((coordinates, count), (times, other)) = (column("coordinates")?, column("datetimes")?);
    match count == other {
        true => Ok((coordinates, times, count)),
        false => Err(malformed(format!("it has {count} coordinates, but {other} datetimes"))),
    }
}

/// A height is ignored.
fn position<D: Document>(item: Option<D>, number: usize) -> Result<Point> {
    let axis = |axis: usize| item?.item(axis)?.number();
    let point = axis(0).zip(axis(1)).map(|(x, y)| Point { x, y });
    point.ok_or_else(|| malformed(format!("coordinates[{number}] is no pair of numbers")))
}

/// ISO 8601, in UTC unless it has an offset, or Unix milliseconds.
fn time<D: Document>(item: Option<D>, number: usize) -> Result<Micros> {
    let word = item.as_ref().and_then(D::word);
    let time = word.map_or_else(|| Some(from_unix(item?.number()? / 1000.0)), parse_iso);
    time.ok_or_else(|| {
        let quoted = word.map_or(String::new(), |word| format!(" (\"{word}\")"));
        malformed(format!("datetimes[{number}]{quoted} is no ISO 8601 time"))
    })
}

/// From a name such as `EPSG:3857`, `urn:ogc:def:crs:EPSG::3857` or a link that ends alike.
fn srid_of<D: Document>(crs: D) -> Result<i32> {
    let properties = crs.member("properties");
    let name =
        properties.and_then(|p| p.member("name").or_else(|| p.member("href"))).unwrap_or(crs);
    let name = name.word().unwrap_or_default().to_ascii_uppercase();
    let code = name.trim_end_matches('/').rsplit([':', '/']).next().unwrap_or_default();
    match code.parse() {
        _ if code.starts_with("CRS84") => Ok(WGS84),
        // WGS 84 with heights.
        Ok(4979) => Ok(WGS84),
        Ok(srid) if name.contains("EPSG") || name.contains("ESRI") => Ok(srid),
        _ => Err(Error::with_hint(
            format!("the crs \"{name}\" is unknown"),
            "Name it as EPSG does, such as EPSG:3857, or leave it out for longitude and latitude.",
        )),
    }
}
