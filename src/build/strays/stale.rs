//! Stale repeats: a device that sends its last position again while the object goes on.
//!
//! The edge after the repeats then makes up for them. It is far too fast if the object stood, and
//! fits the pace around it if the object went on from the first of them.

use super::runs::Run;
use crate::calendar::{MINUTE, Micros};
use crate::error::{Result, push};
use crate::geometry::{Fix, Gauge, most};
use crate::poll;

/// A position that is repeated for longer, and more than a few times, is where the object stood.
/// A fleet waits this long before it settles earlier rows, and has three hours in all.
const LONGEST: Micros = 50 * MINUTE;
/// Repeats for up to this long are too brief for a stop.
const BRIEF: Micros = 2 * MINUTE;
/// The edge after the repeats is at least this many sides long, and this many times as fast as the
/// pace around it. A single repeat doubles the speed.
const SHORTEST_EDGE: f64 = 0.5;
const TOO_FAST: f64 = 1.7;
/// Measured from the first of the repeats, it has at least this share of that pace, and at most
/// this multiple. Like the edge before them, it is also faster than a standing receiver wanders,
/// in metres a second.
const FITS_PACE: [f64; 2] = [0.4, 2.0];
const UNDER_WAY: f64 = 0.5;
/// A winding way leaves a smaller share. That will do if the edge is this many times too fast.
const WINDING: f64 = 0.15;
const FAR_TOO_FAST: f64 = 5.0;
/// Such an edge also gives away a single repeat if it takes under this share of the repeat's time,
/// as when a device first sends the position that it had cached.
const EARLY: f64 = 2.0 / 3.0;
/// Travel goes on after that edge if it keeps this share of the speed.
const GOES_ON: f64 = 0.25;
/// The pace on each side goes by the next other position, if that is within this many fixes.
const REACH: usize = 8;

/// Adds each run of stale repeats, without the fix that they repeat. Returns false if a run is so
/// long that fixes far from each other have a say in it.
pub fn find(fixes: &[Fix], gauge: &Gauge, runs: &mut Vec<Run>) -> Result<bool> {
    let (mut next, mut is_plain) = (0, true);
    for same in fixes.chunk_by(is_repeat) {
        let first = next;
        next += same.len();
        if same.len() > 1 && next < fixes.len() {
            poll();
            is_plain &= same.len() <= REACH || gauge.speed(&same[0], &fixes[next]) < UNDER_WAY;
            if is_made_up_for(fixes, first, next, gauge) {
                push(runs, first + 1..next)?;
            }
        }
    }
    Ok(is_plain)
}

/// Whether `fixes` end in such a long run, of which they cannot tell.
pub fn ends_in_repeats(fixes: &[Fix]) -> bool {
    fixes.chunk_by(is_repeat).next_back().is_some_and(|same| same.len() > REACH)
}

/// When a long run near the end of `fixes` began, if later fixes may yet show it to be stale.
pub fn start_of_open_repeats(fixes: &[Fix]) -> Option<Micros> {
    let mut later = 0;
    let mut recent = fixes.chunk_by(is_repeat).rev().take_while(|same| {
        later += same.len();
        later - same.len() <= REACH
    });
    let long = recent.find(|same| same.len() > REACH)?;
    Some(long[0].t).filter(|start| long[long.len() - 1].t - start <= LONGEST)
}

fn is_repeat(a: &Fix, b: &Fix) -> bool {
    a.point() == b.point()
}

fn is_made_up_for(fixes: &[Fix], first: usize, next: usize, gauge: &Gauge) -> bool {
    let (from, last, to) = (&fixes[first], &fixes[next - 1], &fixes[next]);
    let is_too_long = next - first > REACH && last.t - from.t > LONGEST;
    if is_too_long || !gauge.is_longer(from, to, SHORTEST_EDGE * gauge.side()) {
        return false;
    }
    let before = &fixes[first.saturating_sub(REACH)..first];
    let Some(earlier) = before.chunk_by(is_repeat).next_back() else { return false };
    let later = fixes[next..].iter().take(REACH).enumerate().find(|(_, fix)| !is_repeat(fix, to));
    let pace_before = pace(earlier, from, gauge);
    let pace_after = later.map_or(0.0, |(i, fix)| pace(&fixes[next..][..i], fix, gauge));
    let (if_stood, if_went_on) = (gauge.speed(last, to), gauge.speed(from, to));
    // Repeats that could be a stop may also end in a false jump, so the travel must go on.
    let goes_on = last.t - from.t <= BRIEF || pace_after >= GOES_ON * if_went_on;
    let pace = most(pace_before, pace_after);
    let is_far_too_fast = if_stood > FAR_TOO_FAST * pace;
    let share = if is_far_too_fast { WINDING } else { FITS_PACE[0] };
    let fits = (most(share * pace, UNDER_WAY)..=FITS_PACE[1] * pace).contains(&if_went_on);
    let is_early = ((to.t - last.t) as f64) < EARLY * (last.t - from.t) as f64;
    let is_cached = next - first == 2 && is_early && is_far_too_fast && if_went_on >= UNDER_WAY;
    pace_before >= UNDER_WAY
        && (goes_on && fits || is_cached)
        && if_stood > TOO_FAST * most(pace, if_went_on)
        && !gauge.is_impossible(from, to)
}

/// The speed from one position to the next. If it was repeated only briefly, that may be stale too.
fn pace(same: &[Fix], next: &Fix, gauge: &Gauge) -> f64 {
    let (first, last) = (&same[0], &same[same.len() - 1]);
    gauge.speed(if last.t - first.t <= BRIEF { first } else { last }, next)
}
