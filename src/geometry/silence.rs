//! The one place that says what a silence is: an edge on which a device was not heard for much
//! longer than usual.

use super::Fix;
use crate::calendar::{HOUR, MINUTE, Micros};

/// An edge of up to this long is never a silence.
pub const SHORTEST: Micros = 2 * MINUTE;
/// A longer edge is always a silence.
pub const LONGEST_INTERVAL: Micros = 6 * HOUR;
/// A device may miss this many reports in a row. Half an interval more allows for uneven times.
const MISSED: Micros = 2;
/// The usual interval on one side of an edge is the median of this many edges. So nothing further
/// away has a say in whether an edge is a silence.
pub const REACH: usize = 5;

/// Whether the edge from `fixes[edge]` to the next fix takes longer than `limit`, or without one,
/// is a silence. Unless it is a gap, its time is then assumed.
pub fn is_long(fixes: &[Fix], edge: usize, limit: Option<Micros>) -> bool {
    match limit {
        Some(limit) => fixes[edge + 1].t - fixes[edge].t > limit,
        None => is_silence(fixes, edge),
    }
}

/// Whether the edge from `fixes[edge]` to the next fix is a silence. A gap may be one too.
pub fn is_silence(fixes: &[Fix], edge: usize) -> bool {
    let duration = fixes[edge + 1].t - fixes[edge].t;
    let after = &fixes[edge + 1..fixes.len().min(edge + 2 + REACH)];
    duration > SHORTEST && duration > patience(&fixes[..=edge]) && duration > patience(after)
}

/// The longest time after the last of `fixes` that is not yet a silence, as far as they tell.
pub fn patience(fixes: &[Fix]) -> Micros {
    let (mut intervals, mut count) = ([0; REACH], 0);
    for [from, to] in fixes.array_windows().rev().take(REACH) {
        intervals[count] = to.t - from.t;
        count += 1;
    }
    intervals[..count].sort_unstable();
    let usual = intervals[count.saturating_sub(1) / 2].min(LONGEST_INTERVAL);
    ((MISSED + 1) * usual + usual / 2).clamp(SHORTEST, LONGEST_INTERVAL)
}
