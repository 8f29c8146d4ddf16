//! RFC 7946 Features.

use std::fmt::{Display, from_fn};

use super::Answer;
use super::json::{self, array, position};
use super::lines::Lines;
use crate::calendar::{Iso, SECOND};
use crate::error::{Error, Number, Result};
use crate::format::Trajectory;
use crate::geometry::{Fix, Rect, Span, longitude};
use crate::settings::WGS84;

/// More positions may exceed the 256 MB that `jsonb` can hold. Refusing them early saves gigabytes
/// of memory.
const MOST_POSITIONS: usize = 4_000_000;

/// The path in `window`, unless that holds no position.
pub fn of_path(trajectory: &Trajectory, window: Span) -> Result<Option<String>> {
    let mut lines = Lines::of(trajectory, window)?;
    let (Some(first), Some(last)) = (lines.fixes.first(), lines.fixes.last()) else {
        return Ok(None);
    };
    let properties = format!(r#""start_time":"{}","end_time":"{}""#, Iso(first.t), Iso(last.t));
    if trajectory.settings().is_lonlat() && lines.fixes.len() <= MOST_POSITIONS {
        lines = lines.cut_at_antimeridian()?;
    }
    if lines.fixes.len() > MOST_POSITIONS {
        return Err(Error::TooLargeForJson(MOST_POSITIONS));
    }
    feature(geometry(&lines), trajectory.settings().srid, &properties).map(Some)
}

/// A line that never leaves one position would be an invalid `LineString`, so it is a `Point`.
fn kind(line: &[Fix]) -> &'static str {
    match line.iter().all(|fix| fix.point() == line[0].point()) {
        true => "Point",
        false => "LineString",
    }
}

/// The members of the geometry object.
fn geometry(lines: &Lines) -> impl Display {
    from_fn(move |f| {
        let first = lines.iter().next().map_or("", kind);
        let each = lines.iter().map(coordinates);
        if lines.iter().count() == 1 {
            write!(f, r#""type":"{first}","coordinates":{}"#, coordinates(&lines.fixes))
        } else if lines.iter().all(|line| kind(line) == first) {
            write!(f, r#""type":"Multi{first}","coordinates":{}"#, array(each))
        } else {
            let members = lines.iter().map(kind).zip(each).map(|(kind, own)| {
                from_fn(move |f| write!(f, r#"{{"type":"{kind}","coordinates":{own}}}"#))
            });
            write!(f, r#""type":"GeometryCollection","geometries":{}"#, array(members))
        }
    })
}

fn coordinates(line: &[Fix]) -> impl Display {
    from_fn(move |f| match kind(line) {
        "Point" => position(line[0].point()).fmt(f),
        _ => array(line.iter().map(|fix| position(fix.point()))).fmt(f),
    })
}

/// It is given the names of the answer's start, end, duration and count.
pub fn of_answer(answer: &Answer, [start, end, length, number]: [&str; 4]) -> Result<String> {
    let Answer { span, duration, count, mean, square, srid } = *answer;
    square.require_proper()?;
    let ring = |rect: Rect| array(rect.ring().into_iter().map(position));
    let geometry = match if srid == WGS84 { on_map(square) } else { (square, None) } {
        (whole, None) => format!(r#""type":"Polygon","coordinates":[{}]"#, ring(whole)),
        (west, Some(east)) => {
            format!(r#""type":"MultiPolygon","coordinates":[[{}],[{}]]"#, ring(west), ring(east))
        }
    };
    let (from, to, seconds) =
        (Iso(span.start), Iso(span.end), Number(duration as f64 / SECOND as f64));
    let [x, y] = [mean.x, mean.y]
        .map(|it| if it.is_finite() { Number(it).to_string() } else { "null".into() });
    let times = format!(r#""{start}":"{from}","{end}":"{to}","{length}":{seconds}"#);
    feature(geometry, srid, &format!(r#"{times},"{number}":{count},"x":{x},"y":{y}"#))
}

/// A lon/lat square within [-180, 180], in two parts if the antimeridian cuts it.
fn on_map(square: Rect) -> (Rect, Option<Rect>) {
    let between = |west: f64, east: f64| Rect::from([west, square.min.y, east, square.max.y]);
    let moved = square.shifted(longitude::normalising_shift(square.min.x));
    let overhang = moved.max.x - longitude::TURN;
    if moved.max.x <= 180.0 {
        (moved, None)
    } else if overhang >= moved.min.x - 1e-9 {
        (between(-180.0, 180.0), None)
    } else {
        (between(moved.min.x, 180.0), Some(between(-180.0, overhang)))
    }
}

/// RFC 7946 has only WGS 84. Any other system is named in the way that PostGIS names it.
fn feature(geometry: impl Display, srid: i32, properties: &str) -> Result<String> {
    let crs = match srid {
        0 | WGS84 => "",
        _ => &format!(r#","crs":{{"type":"name","properties":{{"name":"EPSG:{srid}"}}}}"#),
    };
    json::text(format_args!(
        r#"{{"type":"Feature","geometry":{{{geometry}{crs}}},"properties":{{{properties}}}}}"#
    ))
}
