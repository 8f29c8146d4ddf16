//! What `trajectory_despike` drops beside the strays: any short run with which the track exceeds
//! `max_speed` and without which it does not.

use super::runs::{MAX_RUN, Run};
use super::stretches;
use crate::Poll;
use crate::error::{Result, push};
use crate::geometry::{Fix, Gauge};

/// Such runs of up to `max_run` fixes that have a fix on each side.
pub fn find(path: &[Fix], gauge: &Gauge, max_run: usize, poll: Poll) -> Result<Vec<Run>> {
    let mut runs = Vec::<Run>::new();
    for to in stretches::leaps(path, gauge)? {
        poll();
        // The fix after a run stays, since it is known to fit the one before the run.
        let first = runs.last().map_or(1, |run| run.end + 1);
        if to >= first
            && let Some(run) = (1..=max_run.min(path.len())).find_map(|length| {
                // A long run has the fast edge near its start, or at its end.
                let starts = (0..length.min(MAX_RUN)).chain([length]).map(|i| to.saturating_sub(i));
                slowest_way_past(path, starts.filter(|&start| start >= first), length, gauge)
            })
        {
            push(&mut runs, run)?;
        }
    }
    Ok(runs)
}

/// Of the runs with these starts, the one with the slowest way past it, if that way is possible.
fn slowest_way_past(
    path: &[Fix],
    starts: impl Iterator<Item = usize>,
    length: usize,
    gauge: &Gauge,
) -> Option<Run> {
    let speed = |run: &Run| gauge.speed(&path[run.start - 1], &path[run.end]);
    let runs = starts.map(|start| start..start + length).filter(|run| run.end < path.len());
    runs.filter(|run| speed(run) <= gauge.max_speed()).min_by(|a, b| speed(a).total_cmp(&speed(b)))
}
