//! New trajectories from stored ones.

use std::ops::Deref;

use super::{Built, Intake, build};
use crate::MAX_FIXES;
use crate::error::{Error, Result, push};
use crate::format::Trajectory;
use crate::geometry::{Fix, Span};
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
    trajectory.trace(window, |fix, starts_line| match starts_line {
        true => push(&mut fixes, fix),
        false => continue_line(trajectory, &mut fixes, fix),
    })?;
    (!fixes.is_empty()).then(|| build(&fixes, *trajectory.settings(), trajectory.poll)).transpose()
}

/// Appends `to`, which the trajectory reaches from the last of `fixes` without a gap.
///
/// A part of an edge can have a longer wait than the whole, by rounding or because the
/// scale of lon/lat changes along it. If `max_jump` would make that part a gap, it is halved.
fn continue_line(trajectory: &Trajectory, fixes: &mut Vec<Fix>, to: Fix) -> Result<()> {
    while let Some(from) = fixes.last().filter(|from| trajectory.gauge().is_gap(from, &to))
        && let middle = from.t.midpoint(to.t)
        && let Some(point) = trajectory.position_at(middle)?
    {
        continue_line(trajectory, fixes, point.at(middle))?;
    }
    if fixes.len() == MAX_FIXES {
        return Err(Error::TooManyFixes);
    }
    push(fixes, to)
}

/// The same fixes under other settings, which have the same SRID.
pub fn reindex(trajectory: &Trajectory, settings: Settings) -> Result<Vec<u8>> {
    let settings = settings.validated()?;
    build(&trajectory.fixes()?, settings, trajectory.poll)
}
