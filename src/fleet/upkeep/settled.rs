//! The time up to which no later fix can change an object's timeline.
//!
//! Later fixes can make strays of the last ones, or take them back. So the model for stops is asked
//! only about the fixes whose marks are firm.

use super::run::Run;
use crate::build::strays::{FAR, FUTURE, NEAR, start_of_open_repeats};
use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Direction;
use crate::geometry::Fix;

/// `run` has the end of the track, and `old` is the settled time before its last change. The time
/// goes back only if the track has lost its end.
pub fn settled(run: &mut Run, old: Option<Micros>) -> Result<Option<Micros>> {
    let (setup, end) = (run.setup, run.fixes[run.fixes.len() - 1].t);
    let at_most = run.settled_by(end)?;
    if !setup.gauge.has_max_speed() {
        return Ok(at_most);
    }
    let old = old.filter(|_| old <= at_most);
    let Some(Fix { t: firm, .. }) = run.reach_back(end, NEAR)? else { return Ok(old) };
    // This spares most refreshes the search for a stray.
    if run.settled_by(firm)? <= old {
        return Ok(old);
    }
    let recent = firm.saturating_sub(FUTURE);
    run.reach_back(recent, 1)?;
    let fixes = &run.fixes[run.before(recent).saturating_sub(1)..];
    let has_leap = fixes.array_windows().any(|[from, to]| setup.gauge.is_impossible(from, to));
    let firm = match has_leap || !run.store.strays(recent, Direction::Forward, 1)?.is_empty() {
        true => run.reach_back(end.saturating_sub(FUTURE), FAR)?.unwrap_or(run.fixes[0]).t,
        false => start_of_open_repeats(fixes).map_or(firm, |t| t.min(firm)),
    };
    Ok(run.settled_by(firm)?.max(old))
}
