//! New trajectories from stored ones.

use super::{Built, Intake, build};
use crate::error::{Result, push};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::settings::Settings;

/// One trajectory from the fixes of all `chunks`, of which there is at least one.
pub fn merge(chunks: &[&Trajectory]) -> Result<Built> {
    let (settings, poll) = (*chunks[0].settings(), chunks[0].poll);
    let (mut intake, mut fixes) = (Intake::new(settings)?, Vec::new());
    for chunk in chunks {
        settings.require_same(chunk.settings())?;
        chunk.append_fixes(&mut fixes)?;
        intake.note_run(chunk.span().start, chunk.span().end);
        let count = intake.limit(&mut fixes, poll)?;
        fixes.truncate(count);
    }
    let count = intake.tidy(&mut fixes, poll)?;
    intake.finish(&fixes[..count], poll)
}

/// The part in `window`, with a new fix at each end that falls on an edge.
pub fn slice(trajectory: &Trajectory, window: Span) -> Result<Option<Vec<u8>>> {
    let mut fixes = Vec::new();
    trajectory.trace(window, |fix, _| push(&mut fixes, fix))?;
    (!fixes.is_empty()).then(|| build(&fixes, *trajectory.settings(), trajectory.poll)).transpose()
}

/// The same fixes under other settings, which have the same SRID.
pub fn reindex(trajectory: &Trajectory, settings: Settings) -> Result<Vec<u8>> {
    let settings = settings.validated()?;
    build(&trajectory.fixes()?, settings, trajectory.poll)
}
