//! What `trajectory_despike` drops beside the strays: any short run with which the track exceeds
//! `max_speed` and without which it does not.

use super::runs::{MAX_RUN, Run};
use super::stretches;
use crate::error::{Result, push};
use crate::geometry::{Fix, Gauge};
use crate::poll;

/// Such runs of up to `max_run` fixes that have a fix on each side. Of the shortest that mend an
/// edge, it takes the one with the slowest way past it.
pub fn find(path: &[Fix], gauge: &Gauge, max_run: usize) -> Result<Vec<Run>> {
    let mut runs = Vec::<Run>::new();
    let past = |run: &Run| gauge.speed(&path[run.start - 1], &path[run.end]);
    for to in stretches::leaps(path, gauge)? {
        poll();
        // The fix after a run stays, since it is known to fit the one before the run.
        let first = runs.last().map_or(1, |run| run.end + 1);
        let mend = |length: usize| {
            // A long run has the fast edge near its start, or at its end.
            let starts = (0..length.min(MAX_RUN)).chain([length]).map(|i| to.saturating_sub(i));
            let runs = starts.filter(|&start| start >= first).map(|start| start..start + length);
            let possible =
                runs.filter(|run| run.end < path.len() && past(run) <= gauge.max_speed());
            possible.min_by(|a, b| past(a).total_cmp(&past(b)))
        };
        if to >= first
            && let Some(run) = (1..=max_run.min(path.len())).find_map(mend)
        {
            push(&mut runs, run)?;
        }
    }
    Ok(runs)
}
