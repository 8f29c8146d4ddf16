//! Reads a `MovingPoint`, alone or as the one object of a feature or a collection.

use crate::build::{Built, Warning, from_rows};
use crate::calendar::{FINITE, Micros, Utc, from_unix, parse_iso};
use crate::error::{Error, Result, push};
use crate::geometry::{Point, Span};
use crate::settings::{Settings, WGS84};
use crate::{MAX_FIXES, poll, srid};

/// JSON that has been parsed already. The reader looks up only the members that it knows, so other
/// members cost nothing, however large or deeply nested. Each method gives `None` for a value of
/// another kind.
pub trait Document: Copy {
    /// A member of an object, unless it is null.
    fn member(self, name: &str) -> Option<Self>;
    fn length(self) -> Option<usize>;
    fn item(self, number: usize) -> Option<Self>;
    fn number(self) -> Option<f64>;
    fn bytes(&self) -> Option<&[u8]>;

    /// A string that could be a name or a time.
    fn word(&self) -> Option<&str> {
        const LONGEST: usize = 200;
        str::from_utf8(self.bytes().filter(|bytes| bytes.len() <= LONGEST)?).ok()
    }
}

/// Dirty fixes are skipped, as in an aggregate. The document's CRS replaces the SRID of the
/// settings.
pub fn read<D: Document>(document: D, settings: Settings) -> Result<Built> {
    let feature = only_feature(document)?;
    let geometry = feature.member("temporalGeometry").unwrap_or(feature);
    let inherited = named_by(&[geometry, feature, document])?;
    // The nearest `crs` counts. The standard also lets a collection override its features. But if
    // the two differ, one is a mistake and there is no telling which, so that is an error.
    let collection = document.member("features").and(named_by(&[document])?);

    let (mut count, mut crs, mut sequences) = (0, None, Vec::new());
    for point in parts(geometry, "prisms")? {
        require_linear_point(point)?;
        for sequence in parts(point, "sequences")? {
            let own = named_by(&[sequence, point])?.or(inherited);
            require_same_crs(collection.or(own), own)?;
            require_same_crs(*crs.get_or_insert(own), own)?;
            count += columns(sequence)?.2;
            push(&mut sequences, sequence)?;
        }
    }
    if count > MAX_FIXES {
        return Err(Error::TooManyFixes);
    }
    let crs = crs.flatten();
    let built = from_rows(Settings { srid: crs.unwrap_or(WGS84), ..settings }, |see| {
        let mut spans = Vec::new();
        for sequence in sequences {
            poll();
            let ((coordinates, times, count), mut span) = (columns(sequence)?, None);
            for i in 0..count {
                let fix = position(coordinates.item(i), i)?.at(time(times.item(i), i)?);
                let instant = FINITE.contains(&fix.t).then_some(Span::new(fix.t, fix.t));
                span = span.into_iter().chain(instant).reduce(Span::union);
                see(fix)?;
            }
            span.map_or(Ok(()), |span| push(&mut spans, span))?;
        }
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

/// The items of the array `name`, or `whole` itself if it has no such member.
fn parts<D: Document>(whole: D, name: &str) -> Result<impl Iterator<Item = D>> {
    let list = whole.member(name);
    let count =
        list.map_or(Some(1), D::length).ok_or_else(|| malformed(format!("{name} is no array")))?;
    Ok((0..count)
        .filter_map(move |i| list.map_or(Some(whole), |list| list.item(i)))
        .inspect(move |_| poll()))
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

/// Without a `crs`, coordinates are longitude and latitude.
fn require_same_crs(one: Option<i32>, other: Option<i32>) -> Result<()> {
    match [one, other].map(|srid| srid.unwrap_or(WGS84)) {
        [one, other] if one == other => Ok(()),
        [one, other] => Err(Error::with_hint(
            format!("the crs differs within the document: srid {one} and {other}"),
            "Export all positions in one system, or remove the crs that is wrong.",
        )),
    }
}

/// The SRID that the first of these levels with a `crs` names. Each `trs` must be the default.
fn named_by<D: Document>(levels: &[D]) -> Result<Option<i32>> {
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
