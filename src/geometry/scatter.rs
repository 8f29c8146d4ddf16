//! How far fixes lie off the way that their neighbours show.

use super::{Fix, Gauge, most};

/// This many fixes on each side have a say.
pub const REACH: usize = 5;

/// The median distance of the fixes round `fixes[at]` from where an even pace between their two
/// neighbours would put them. Errors of position and of time raise it, and a few true turns do not.
pub fn around(fixes: &[Fix], at: usize, gauge: &Gauge) -> f64 {
    let near = &fixes[at.saturating_sub(REACH)..fixes.len().min(at + REACH + 1)];
    let mut squares = Vec::from_iter(near.array_windows().map(|[before, fix, after]| {
        // Stewart's theorem needs only lengths, so it holds across the antimeridian.
        let share = (fix.t - before.t) as f64 / (after.t - before.t) as f64;
        let square = |from, to| gauge.length(from, to).powi(2);
        (1.0 - share) * (square(before, fix) - share * square(before, after))
            + share * square(fix, after)
    }));
    squares.sort_unstable_by(f64::total_cmp);
    squares.get(squares.len().saturating_sub(1) / 2).map_or(0.0, |&square| most(square, 0.0).sqrt())
}
