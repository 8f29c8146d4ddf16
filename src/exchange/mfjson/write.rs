//! Writes a `MovingPoint`.

use std::fmt::{Display, from_fn};

use crate::calendar::Iso;
use crate::error::{Error, Result};
use crate::exchange::json::{self, array, position};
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
    let srid = trajectory.settings().srid;
    let crs = format!(r#""crs":{{"type":"Name","properties":{{"name":"EPSG:{srid}"}}}}"#);
    let each = lines.iter().map(|line| from_fn(move |f| write!(f, "{{{}}}", sequence(line))));
    let path = from_fn(|f| match count {
        1 => sequence(&lines.fixes).fmt(f),
        _ => write!(f, r#""sequences":{}"#, array(each.clone())),
    });
    let whole = format_args!(r#"{{"type":"MovingPoint","interpolation":"Linear",{crs},{path}}}"#);
    (count > 0).then(|| json::text(whole)).transpose()
}

fn sequence(line: &[Fix]) -> impl Display {
    let points = array(line.iter().map(|fix| position(fix.point())));
    let times = array(line.iter().map(|fix| from_fn(|f| write!(f, "\"{}\"", Iso(fix.t)))));
    from_fn(move |f| {
        write!(f, r#""coordinates":{points},"datetimes":{times},"lower_inc":true,"upper_inc":true"#)
    })
}
