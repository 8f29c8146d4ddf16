//! The slice of a whole track, as one trajectory.

use super::records::Records;
use crate::build::{slice, with_strays};
use crate::error::{Error, Result, reserve};
use crate::format::Trajectory;
use crate::geometry::{Fix, Span};
use crate::settings::Settings;
use crate::{MAX_FIXES, Poll};

/// `None` if the object has no position in `window`.
pub fn sliced(
    records: &impl Records,
    window: Span,
    settings: Settings,
    poll: Poll,
) -> Result<Option<Vec<u8>>> {
    let mut fixes: Vec<Fix> = Vec::new();
    records.chunks_over(window, |figures, value| {
        let chunk = Trajectory::open(value, poll)?;
        let part = match window.cut(figures.span) {
            None => Vec::new(),
            Some(all) if all == figures.span => chunk.fixes()?,
            Some(_) => slice(&chunk, window)?
                .map_or(Ok(Vec::new()), |part| Trajectory::open(part, poll)?.fixes())?,
        };
        let known = part.partition_point(|fix| fixes.last().is_some_and(|last| fix.t <= last.t));
        reserve(&mut fixes, part.len())?;
        fixes.extend(&part[known..]);
        if fixes.len() > MAX_FIXES { Err(Error::TooManyFixes) } else { Ok(false) }
    })?;
    with_strays(&fixes, records.strays_in(window)?, settings, poll)
}
