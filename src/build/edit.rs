//! New trajectories from stored ones.

use std::ops::Deref;

use super::{Built, Intake, build};
use crate::error::{Result, push};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::settings::Settings;

/// One trajectory from the fixes of all `chunks`.
pub fn merge<'a, C: Deref<Target = Trajectory<'a>>>(
    chunks: impl IntoIterator<Item = Result<C>>,
) -> Result<Built> {
    let (mut started, mut fixes) = (None, Vec::new());
    for chunk in chunks {
        let chunk = chunk?;
        let (intake, poll) = started.get_or_insert((Intake::new(*chunk.settings())?, chunk.poll));
        intake.settings.require_same(chunk.settings())?;
        chunk.append_fixes(&mut fixes)?;
        intake.note_run(chunk.span().start, chunk.span().end);
        let count = intake.limit(&mut fixes, *poll)?;
        fixes.truncate(count);
    }
    let Some((mut intake, poll)) = started else {
        return Ok(Built { value: None, warnings: Vec::new() });
    };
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
