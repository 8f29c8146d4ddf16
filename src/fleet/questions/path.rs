//! Where an object was, at one time or in a window.

use super::track::Track;
use crate::MAX_FIXES;
use crate::build::slice_path;
use crate::calendar::Micros;
use crate::error::{Error, Result, append};
use crate::format::Trajectory;
use crate::geometry::{Fix, Point, Span};
use crate::query::assumed;

/// The position at `t`, if it is known, and whether it is assumed. At a fix it never is.
pub fn position(track: &Track, t: Micros) -> Result<Option<(Point, bool)>> {
    let Some(chunk) = track.records.chunks_over(Span::new(t, t), 1)?.pop() else { return Ok(None) };
    let chunk = track.open(&chunk)?;
    let Some(point) = chunk.position_at(t)? else { return Ok(None) };
    let is_assumed = chunk.count_fixes(Span::new(t, t))? == 0
        && assumed(&chunk, Span::new(t, t + 1), track.setup.assumed_after)? > 0;
    Ok(Some((point, is_assumed)))
}

/// The fixes of the slice in `window`, which has a new fix at each end that falls on an edge.
pub fn path_in(track: &Track, window: Span) -> Result<Vec<Fix>> {
    let mut fixes: Vec<Fix> = Vec::new();
    for chunk in track.chunks(window) {
        let chunk = chunk?;
        let chunk = Trajectory::open(&chunk.value)?;
        fixes.pop_if(|last| last.t == chunk.span().start);
        match window.contains(chunk.span()) {
            true => chunk.append_fixes(&mut fixes)?,
            false => append(&mut fixes, &slice_path(&chunk, window)?)?,
        }
        if fixes.len() > MAX_FIXES {
            return Err(Error::TooManyFixes);
        }
    }
    Ok(fixes)
}
