//! Reads a `MovingPoint`, alone or as the one object of a feature or a collection.

use super::Document;
use super::systems::{named_by, require_same};
use crate::build::{Built, Warning, from_rows};
use crate::calendar::{FINITE, Micros, Utc, from_unix, parse_iso};
use crate::error::{Error, Result, push};
use crate::geometry::{Point, Span};
use crate::settings::{Settings, WGS84};
use crate::{MAX_FIXES, Poll};

/// Dirty fixes are skipped, as in an aggregate. The document's CRS replaces the SRID of the
/// settings.
pub fn read<D: Document>(document: D, settings: Settings, poll: Poll) -> Result<Built> {
    let feature = only_feature(document)?;
    let geometry = feature.member("temporalGeometry").unwrap_or(feature);
    let inherited = named_by(&[geometry, feature, document])?;
    // The nearest `crs` counts. The standard also lets a collection override its features. But if
    // the two differ, one is a mistake and there is no telling which, so that is an error.
    let collection = document.member("features").and(named_by(&[document])?);

    let (mut count, mut crs) = (0, None);
    for_each_sequence(geometry, poll, |point, sequence| {
        let own = named_by(&[sequence, point])?.or(inherited);
        require_same(collection.or(own), own)?;
        require_same(*crs.get_or_insert(own), own)?;
        count += columns(sequence)?.2;
        if count > MAX_FIXES { Err(Error::TooManyFixes) } else { Ok(()) }
    })?;
    let crs = crs.flatten();
    let built = from_rows(Settings { srid: crs.unwrap_or(WGS84), ..settings }, poll, |see| {
        let mut spans = Vec::new();
        for_each_sequence(geometry, poll, |_, sequence| {
            let (coordinates, times, count) = columns(sequence)?;
            let mut span: Option<Span> = None;
            for i in 0..count {
                let fix = position(coordinates.item(i), i)?.at(time(times.item(i), i)?);
                if FINITE.contains(&fix.t) {
                    let instant = Span::new(fix.t, fix.t);
                    span = Some(span.map_or(instant, |span| span.union(instant)));
                }
                see(fix)?;
            }
            span.map_or(Ok(()), |span| push(&mut spans, span))
        })?;
        require_one_at_a_time(spans)
    })?;

    let is_projected =
        |warning: &Warning| matches!(warning, Warning::Unusable { mostly_out_of_range: true, .. });
    if crs.is_none() && built.warnings.iter().any(is_projected) {
        return Err(Error::with_hint(
            "the document has no crs, but its coordinates are not longitude and latitude",
            r#"Name the system, as in document || '{"crs": {"type": "Name", "properties": {"name": "EPSG:3857"}}}'."#,
        ));
    }
    Ok(built)
}

/// Refuses prisms that overlap in time, since they describe several points at once.
fn require_one_at_a_time(mut spans: Vec<Span>) -> Result<()> {
    spans.sort_unstable();
    match spans.windows(2).find(|pair| pair[1].start < pair[0].end) {
        None => Ok(()),
        Some(pair) => Err(Error::with_hint(
            format!(
                "two parts of the document overlap in time at {}, but a trajectory is one object",
                Utc(pair[1].start)
            ),
            "Read each of the prisms on its own. If they are one object, merge the results \
             with trajectory_merge_agg.",
        )),
    }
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

/// Calls `see` with each object that has coordinates and times. The first argument is the moving
/// point that the object belongs to.
fn for_each_sequence<D: Document>(
    geometry: D,
    poll: Poll,
    mut see: impl FnMut(D, D) -> Result<()>,
) -> Result<()> {
    let each = |parent: D, name: &str, see: &mut dyn FnMut(D) -> Result<()>| {
        let Some(list) = parent.member(name) else { return see(parent) };
        let count = list.length().ok_or_else(|| malformed(format!("{name} is no array")))?;
        (0..count).filter_map(|i| list.item(i)).inspect(|_| poll()).try_for_each(see)
    };
    each(geometry, "prisms", &mut |point| {
        require_linear_point(point)?;
        each(point, "sequences", &mut |sequence| see(point, sequence))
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
    let interpolation = geometry.member("interpolation").or(listed);
    match interpolation.as_ref().map(|name| name.word().unwrap_or("?")) {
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
