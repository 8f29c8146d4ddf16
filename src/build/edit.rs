//! New trajectories from stored ones.

use std::ops::Deref;

use super::{Built, Intake, assemble, build, strays};
use crate::MAX_FIXES;
use crate::error::{Error, Result, append, push};
use crate::format::Trajectory;
use crate::geometry::{Fix, Gauge, Span};
use crate::settings::Settings;

/// One trajectory from the fixes of all `chunks`. If it `judges`, their strays are judged anew.
/// Otherwise it has their paths as they are, and no strays.
pub fn merge<'a, C: Deref<Target = Trajectory<'a>>>(
    chunks: impl IntoIterator<Item = Result<C>>,
    judges: bool,
) -> Result<Built> {
    let (mut started, mut fixes) = (None, Vec::new());
    for chunk in chunks {
        let chunk = chunk?;
        let intake = started.get_or_insert(Intake::new(*chunk.settings())?);
        intake.settings.require_same(chunk.settings())?;
        chunk.append_fixes(&mut fixes)?;
        intake.note_run(chunk.span().start, chunk.span().end);
        if judges {
            append(&mut fixes, &intake.admit_strays(&chunk)?)?;
        }
        let count = intake.limit(&mut fixes)?;
        fixes.truncate(count);
    }
    let Some(mut intake) = started else {
        return Ok(Built { value: None, warnings: Vec::new() });
    };
    let count = intake.tidy(&mut fixes)?;
    if judges {
        return intake.finish(&mut fixes[..count]);
    }
    let value = assemble(&fixes[..count], &[], intake.settings)?;
    Ok(Built { value: Some(value), warnings: intake.warnings() })
}

/// The part in `window`, with a new fix at each end that falls on an edge. It keeps its
/// strays, except one at the very time of such a new fix.
pub fn slice(trajectory: &Trajectory, window: Span) -> Result<Option<Vec<u8>>> {
    let path = slice_path(trajectory, window)?;
    with_strays(&path, trajectory.strays(window)?, *trajectory.settings())
}

/// The fixes of a [`slice`], without its strays.
pub fn slice_path(trajectory: &Trajectory, window: Span) -> Result<Vec<Fix>> {
    let mut fixes = Vec::new();
    trajectory.trace(window, |fix, starts_line| match starts_line {
        true => push(&mut fixes, fix),
        false => continue_line(trajectory, &mut fixes, fix),
    })?;
    Ok(fixes)
}

/// A slice from its path, unless that is empty, and the strays of its window.
pub fn with_strays(
    path: &[Fix],
    mut strays: Vec<Fix>,
    settings: Settings,
) -> Result<Option<Vec<u8>>> {
    strays.retain(|stray| path.binary_search_by_key(&stray.t, |fix| fix.t).is_err());
    (!path.is_empty()).then(|| assemble(path, &strays, settings)).transpose()
}

/// Appends `to`, which the trajectory reaches from the last of `fixes` without a gap.
///
/// A part of an edge can have a longer wait than the whole, by rounding or because the
/// scale of lon/lat changes along it. If that would make the part a gap, it is halved.
fn continue_line(trajectory: &Trajectory, fixes: &mut Vec<Fix>, to: Fix) -> Result<()> {
    while let Some(from) = fixes.last().filter(|from| trajectory.gauge().is_gap(from, &to))
        && let middle = from.t.midpoint(to.t)
        && middle != from.t
        && middle != to.t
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
    build(trajectory.recorded()?, settings)
}

/// The trajectory without its own strays, those that the rule finds under `max_speed`, and the runs
/// of up to `max_run` fixes that still make it exceed that speed.
pub fn despike(trajectory: &Trajectory, max_speed: f64, max_run: i32) -> Result<Vec<u8>> {
    let settings = *trajectory.settings();
    let limited = Settings { max_speed: Some(max_speed), ..settings }.validated()?;
    if max_run < 1 {
        return Err(Error::parameter(format!("max_run must be positive, not {max_run}")));
    }
    let mut fixes = trajectory.fixes()?;
    let mut judged = strays::judge(&mut fixes, &Gauge::new(&limited), max_run as usize)?;
    let strict = Gauge::new(&Settings { built_side: Some(0.0), ..limited });
    judged.leave_out_speeding(&strict, max_run as usize)?;
    assemble(judged.path, &[], settings)
}
