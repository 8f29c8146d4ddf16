//! Hops: a position that lags, as a phone's does in a tunnel, and then catches up in one edge.
//!
//! The edge is within `max_speed`, but no object gets so fast and then so slow again in so little
//! time. So the object left earlier, and the last fixes before the hop are stale.

use super::runs::{MAX_RUN, Run};
use crate::calendar::{MINUTE, Micros, SECOND};
use crate::geometry::{Fix, Gauge, most};

/// An edge may always have this many metres a second, or this many for each of its seconds.
pub const ORDINARY: f64 = 40.0;
const GAIN: f64 = 0.3;
/// A hop is faster than that by this multiple of the pace after it.
const FAR_FASTER: f64 = 3.0;
/// A fix that comes this many times sooner than the hop took may be the same one, sent again.
const TOO_SOON: Micros = 10;
/// Without this many fixes, an edge at a phone's `max_speed` has an ordinary speed.
const MOST_STALE: usize = 10;
/// A true fix follows a cached first one within this time. A longer edge may be a landing.
const WARMING_UP: Micros = MINUTE;

/// Whether the edge that leads to `path[to]` is a hop. It is none if the object is next found
/// further on than the edge is long, however long the device was silent.
pub fn is_hop(path: &[Fix], to: usize, gauge: &Gauge) -> bool {
    let [from, end, next, later @ ..] = &path[to - 1..] else { return false };
    let has_slowed = || {
        let is_too_soon = next.t - end.t < (end.t - from.t) / TOO_SOON;
        let next = later.first().filter(|_| is_too_soon).unwrap_or(next);
        !gauge.is_longer(end, next, gauge.length(from, end))
            && is_too_fast(from, end, gauge.speed(end, next), gauge)
    };
    is_too_fast(from, end, 0.0, gauge)
        && !gauge.is_impossible(from, end)
        && (gauge.is_impossible(end, next) || has_slowed())
}

/// The fewest fixes before a hop without which it has an ordinary speed, or else a few first fixes
/// of the track. There are none if the object was already on its way to the end of the hop.
pub fn stale_before(path: &[Fix], to: usize, gauge: &Gauge) -> Run {
    let (end, reach) = (&path[to], gauge.length(&path[to - 1], &path[to]) + gauge.side());
    for from in (0..to - 1).rev().take(MOST_STALE) {
        if gauge.is_longer(&path[from], end, reach) {
            return to..to;
        } else if !is_too_fast(&path[from], end, 0.0, gauge) {
            return from + 1..to;
        }
    }
    if to <= MAX_RUN && end.t - path[to - 1].t <= WARMING_UP { 0..to } else { to..to }
}

fn is_too_fast(from: &Fix, to: &Fix, pace: f64, gauge: &Gauge) -> bool {
    let seconds = (to.t - from.t) as f64 / SECOND as f64;
    gauge.is_faster(from, to, most(ORDINARY, GAIN * seconds) + FAR_FASTER * pace, gauge.side())
}
