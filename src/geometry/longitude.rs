//! Longitudes along a path, which goes the short way round.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::{Fix, Point, Rect};
use crate::error::{Result, reserve};

pub const TURN: f64 = 360.0;

pub fn degrees(turns: i32) -> f64 {
    TURN * f64::from(turns)
}

/// The turns to add to `to` that bring it within 180° of `from`. Exactly 180°
/// is taken as written.
pub fn turns_between(from: f64, to: f64) -> i32 {
    let step = to - from;
    i32::from(step < -180.0) - i32::from(step > 180.0)
}

/// The multiple of 360° to add to `x` that brings it into [-180, 180).
pub fn normalising_shift(x: f64) -> f64 {
    if (-180.0..180.0).contains(&x) {
        return 0.0;
    }
    let shift = -TURN * ((x + 180.0) / TURN).floor();
    if x + shift < -180.0 { shift + TURN } else { shift }
}

/// `point`, on lon/lat with the turns that bring it within 180° of `other`.
pub fn beside(point: Point, other: Point, lonlat: bool) -> Point {
    if lonlat { point.shifted(normalising_shift(point.x - other.x)) } else { point }
}

/// The fixes with whole turns added, `turns` to the first, so that the path
/// has no jump.
pub fn unwrapped(fixes: &[Fix], mut turns: i32) -> Result<Cow<'_, [Fix]>> {
    let jumps = |any: bool, pair: &[Fix]| any | ((pair[1].x - pair[0].x).abs() > 180.0);
    if turns == 0 && !fixes.windows(2).fold(false, jumps) {
        return Ok(Cow::Borrowed(fixes));
    }
    let mut path = Vec::new();
    reserve(&mut path, fixes.len())?;
    let mut previous = fixes.first().map_or(0.0, |fix| fix.x);
    path.extend(fixes.iter().map(|fix| {
        turns += turns_between(previous, fix.x);
        previous = fix.x;
        fix.shifted(degrees(turns))
    }));
    Ok(Cow::Owned(path))
}

/// The numbers of turns that could move `rect` east onto `area`.
pub fn turns_onto(rect: &Rect, area: &Rect) -> RangeInclusive<i32> {
    // Rounding must not lose a box that only touches.
    const MARGIN: f64 = 1e-9;
    let first = ((area.min.x - rect.max.x) / TURN - MARGIN).ceil();
    let last = ((area.max.x - rect.min.x) / TURN + MARGIN).floor();
    first as i32..=last as i32
}

/// The degrees of [`turns_onto`] if the area `repeats` with every turn, and otherwise just 0.
pub fn shifts_onto(rect: &Rect, area: &Rect, repeats: bool) -> impl Iterator<Item = f64> + use<> {
    // If the latitudes do not overlap, no turn helps. Skip them, since a box can span millions.
    let repeats = repeats && area.min.y <= rect.max.y && rect.min.y <= area.max.y;
    if repeats { turns_onto(rect, area) } else { 0..=0 }.map(degrees)
}
