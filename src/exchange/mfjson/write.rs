//! Writes a `MovingPoint`. Its text is ASCII, and holds nothing that users typed.

use crate::calendar::Iso;
use crate::error::{Error, Number, Result, push_str};
use crate::exchange::lines::Lines;
use crate::format::Trajectory;
use crate::geometry::{Fix, Span};

/// More positions may exceed the 256 MB that `jsonb` can hold. Each sequence counts as two
/// positions.
const MOST_POSITIONS: usize = 3_000_000;

/// The recorded fixes in `window`, unless there are none. Gaps cut them into
/// `sequences`, which is MobilityDB's addition to the standard.
pub fn write(trajectory: &Trajectory, window: Span) -> Result<Option<String>> {
    let too_large = || Err(Error::TooLargeForJson(MOST_POSITIONS));
    if trajectory.count_fixes(window)? > MOST_POSITIONS {
        return too_large();
    }
    let lines = Lines::recorded(trajectory, window)?;
    let count = lines.iter().count();
    if lines.fixes.len() + 2 * count.saturating_sub(1) > MOST_POSITIONS {
        return too_large();
    }
    // A document without a crs means lon/lat, so a trajectory without an SRID says EPSG:0.
    let mut out = format!(
        r#"{{"type":"MovingPoint","interpolation":"Linear","crs":{{"type":"Name","properties":{{"name":"EPSG:{}"}}}},"#,
        trajectory.settings().srid
    );
    for (number, line) in lines.iter().enumerate() {
        if count > 1 {
            push_str(&mut out, if number == 0 { r#""sequences":[{"# } else { "},{" })?;
        }
        let mut column = |name: &str, item: fn(&Fix) -> String| {
            push_str(&mut out, &format!(r#""{name}":"#))?;
            for (number, fix) in line.iter().enumerate() {
                (trajectory.poll)();
                push_str(&mut out, if number == 0 { "[" } else { "," })?;
                push_str(&mut out, &item(fix))?;
            }
            push_str(&mut out, "],")
        };
        column("coordinates", |fix| format!("[{},{}]", Number(fix.x), Number(fix.y)))?;
        column("datetimes", |fix| format!("\"{}\"", Iso(fix.t)))?;
        push_str(&mut out, r#""lower_inc":true,"upper_inc":true"#)?;
    }
    push_str(&mut out, if count > 1 { "}]}" } else { "}" })?;
    Ok((count > 0).then_some(out))
}
