//! How a track was recorded: what a user needs to choose its settings.

use crate::calendar::{Micros, SECOND};
use crate::error::{Result, reserve};
use crate::format::Trajectory;
use crate::geometry::{Span, median, most};

/// The figures of the edges that share time with a window. `length` and `gap_duration` count only
/// the part within the window, so that windows add up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stats {
    pub fixes: usize,
    pub length: f64,
    pub median_interval: Option<Micros>,
    pub longest_interval: Option<Micros>,
    pub gaps: usize,
    pub gap_duration: Micros,
    /// From fix to fix, whatever `min_speed` is.
    pub max_speed: Option<f64>,
}

/// `None` if the window lies outside the trajectory.
pub fn stats(trajectory: &Trajectory, window: Span) -> Result<Option<Stats>> {
    let Some(window) = window.cut(trajectory.span()) else {
        return Ok(None);
    };
    let (gauge, mut intervals) = (trajectory.gauge(), Vec::new());
    let mut stats = Stats { fixes: trajectory.count_fixes(window)?, ..Stats::default() };
    if window.duration() == 0 {
        return Ok(Some(stats));
    }
    trajectory.leaves_over(window, |branch| {
        let leaf = trajectory.leaf_once(branch)?;
        let path = leaf.path_around(window);
        reserve(&mut intervals, path.len())?;
        for (from, to) in path.iter().zip(&path[1..]) {
            intervals.push(to.t - from.t);
            if gauge.is_gap(from, to) {
                stats.gaps += 1;
                stats.gap_duration += to.t.min(window.end) - from.t.max(window.start);
            } else {
                let distance = gauge.distance(from.point(), to.point());
                let speed = distance / ((to.t - from.t) as f64 / SECOND as f64);
                stats.length += gauge.length_within(from, to, window);
                stats.max_speed = Some(most(stats.max_speed.unwrap_or(0.0), speed));
            }
        }
        Ok(())
    })?;
    stats.longest_interval = intervals.iter().copied().max();
    stats.median_interval = median(&mut intervals);
    Ok(Some(stats))
}
