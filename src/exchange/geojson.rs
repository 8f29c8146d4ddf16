//! RFC 7946 Features. Their text is ASCII, and holds nothing that users typed.

use serde_json::{Value, json};

use super::Answer;
use super::lines::Lines;
use crate::Poll;
use crate::calendar::{Iso, Micros, SECOND};
use crate::error::{Error, Number, Result, push_str};
use crate::format::Trajectory;
use crate::geometry::{Fix, Point, Rect, Span, longitude};
use crate::settings::WGS84;

/// More positions may exceed the 256 MB that `jsonb` can hold. Refusing them early saves gigabytes
/// of memory.
const MOST_POSITIONS: usize = 4_000_000;

pub fn of_stay(stay: &Answer) -> Result<String> {
    of_answer(stay, ["start_time", "end_time", "duration", "fixes"])
}

pub fn of_place(place: &Answer) -> Result<String> {
    of_answer(place, ["first_time", "last_time", "total_duration", "visits"])
}

/// The path in `window`, unless that holds no position.
pub fn of_path(trajectory: &Trajectory, window: Span) -> Result<Option<String>> {
    let mut lines = Lines::of(trajectory, window)?;
    let (Some(first), Some(last)) = (lines.fixes.first(), lines.fixes.last()) else {
        return Ok(None);
    };
    let properties = json!({ "start_time": time(first.t), "end_time": time(last.t) });
    if trajectory.settings().is_lonlat() && lines.fixes.len() <= MOST_POSITIONS {
        lines = lines.cut_at_antimeridian()?;
    }
    if lines.fixes.len() > MOST_POSITIONS {
        return Err(Error::TooLargeForJson(MOST_POSITIONS));
    }
    let crs =
        crs(trajectory.settings().srid).map_or(String::new(), |crs| format!(r#""crs":{crs},"#));
    let mut out = format!(r#"{{"type":"Feature","properties":{properties},"geometry":{{{crs}"#);
    write_geometry(&lines, trajectory.poll, &mut out)?;
    push_str(&mut out, "}}")?;
    Ok(Some(out))
}

/// A line that never leaves one position would be an invalid `LineString`, so it is a `Point`.
fn kind(line: &[Fix]) -> &'static str {
    match line.iter().all(|fix| fix.point() == line[0].point()) {
        true => "Point",
        false => "LineString",
    }
}

/// Writes the members of the geometry object.
fn write_geometry(lines: &Lines, poll: Poll, out: &mut String) -> Result<()> {
    let mut kinds = lines.iter().map(kind);
    let first = kinds.next().unwrap_or_default();
    let (is_single, is_mixed) = (kinds.clone().next().is_none(), kinds.any(|kind| kind != first));
    let opening = match (is_single, is_mixed) {
        (true, _) => format!(r#""type":"{first}","coordinates":"#),
        (_, false) => format!(r#""type":"Multi{first}","coordinates":["#),
        (_, true) => r#""type":"GeometryCollection","geometries":["#.into(),
    };
    push_str(out, &opening)?;
    let position = |fix: &Fix| format!("[{},{}]", Number(fix.x), Number(fix.y));
    for (number, line) in lines.iter().enumerate() {
        let kind = kind(line);
        push_str(out, if number > 0 { "," } else { "" })?;
        if is_mixed {
            push_str(out, &format!(r#"{{"type":"{kind}","coordinates":"#))?;
        }
        if kind == "Point" {
            push_str(out, &position(&line[0]))?;
        } else {
            for (number, fix) in line.iter().enumerate() {
                poll();
                push_str(out, if number > 0 { "," } else { "[" })?;
                push_str(out, &position(fix))?;
            }
            push_str(out, "]")?;
        }
        push_str(out, if is_mixed { "}" } else { "" })?;
    }
    push_str(out, if is_single { "" } else { "]" })
}

fn of_answer(answer: &Answer, [start, end, duration, count]: [&str; 4]) -> Result<String> {
    let Answer { square, srid, .. } = *answer;
    square.require_proper()?;
    let properties = json!({
        start: time(answer.span.start),
        end: time(answer.span.end),
        duration: seconds(answer.duration),
        count: answer.count,
        "x": answer.mean.x,
        "y": answer.mean.y,
    });
    let polygon = |rect: Rect| [rect.ring().map(|Point { x, y }| [x, y])];
    let mut geometry = match if srid == WGS84 { on_map(square) } else { (square, None) } {
        (whole, None) => json!({ "type": "Polygon", "coordinates": polygon(whole) }),
        (west, Some(east)) => {
            json!({ "type": "MultiPolygon", "coordinates": [polygon(west), polygon(east)] })
        }
    };
    if let Some(crs) = crs(srid) {
        geometry["crs"] = crs;
    }
    Ok(json!({ "type": "Feature", "geometry": geometry, "properties": properties }).to_string())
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
fn crs(srid: i32) -> Option<Value> {
    (srid != 0 && srid != WGS84)
        .then(|| json!({ "type": "name", "properties": { "name": format!("EPSG:{srid}") } }))
}

fn time(t: Micros) -> String {
    Iso(t).to_string()
}

fn seconds(duration: Micros) -> Value {
    match duration % SECOND {
        0 => json!(duration / SECOND),
        _ => json!(duration as f64 / SECOND as f64),
    }
}
