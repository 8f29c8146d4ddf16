//! The fixes that the model looks at.

use super::rule::Rule;
use crate::geometry::{Fix, Point};

/// The numbers of the **samples** among `fixes`, in order: the first fix in each tick of the clock,
/// and the fixes at both ends of the run, of each pause of two ticks, and of each gap.
///
/// Whether a fix is a sample depends only on its two neighbours. So any part of a track has the
/// samples of the whole, apart from its first and its last.
pub fn samples(fixes: &[Fix], rule: &Rule) -> impl DoubleEndedIterator<Item = usize> {
    let tick = rule.tick();
    let is_break = move |a: &Fix, b: &Fix| b.t - a.t >= 2 * tick || rule.gauge.is_gap(a, b);
    // The tick of the fix before, which spares most fixes a division.
    let mut known = 0..0;
    (0..fixes.len()).filter(move |&i| {
        let Some([before, fix, after]) = fixes.get(i.wrapping_sub(1)..i + 2) else { return true };
        if fix.t - before.t >= tick {
            return true;
        } else if !known.contains(&before.t) {
            let start = before.t - before.t.rem_euclid(tick);
            known = start..start + tick;
        }
        !known.contains(&fix.t) || is_break(before, fix) || is_break(fix, after)
    })
}

/// The position of a sample. Where fixes are dense it is the mean of three, which has less noise.
pub fn position(fixes: &[Fix], sample: usize, rule: &Rule) -> Point {
    let fix = &fixes[sample];
    let is_close =
        |other: &Fix| (other.t - fix.t).abs() <= rule.tick() / 4 && !rule.gauge.is_gap(fix, other);
    match fixes.get(sample.wrapping_sub(1)..sample + 2) {
        Some([a, _, b]) if is_close(a) && is_close(b) => {
            // This cannot overflow, and leaves a repeated position exactly as it is.
            let mean =
                |own: f64, a: f64, b: f64| own + (a / 3.0 - own / 3.0) + (b / 3.0 - own / 3.0);
            Point { x: mean(fix.x, a.x, b.x), y: mean(fix.y, a.y, b.y) }
        }
        _ => fix.point(),
    }
}
