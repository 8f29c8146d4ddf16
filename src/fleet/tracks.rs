//! The slice of a whole track, as one trajectory.

use super::store::Chunks;
use crate::build::{build, slice};
use crate::calendar::Micros;
use crate::error::{Error, Result, reserve};
use crate::format::{Direction, Trajectory};
use crate::geometry::{Fix, Span};
use crate::settings::Settings;
use crate::{MAX_FIXES, Poll};

const CHUNKS_AT_A_TIME: usize = 256;

/// `None` if the object has no position in `window`.
pub fn track(
    store: &impl Chunks,
    window: Span,
    settings: Settings,
    poll: Poll,
) -> Result<Option<Vec<u8>>> {
    let mut fixes: Vec<Fix> = Vec::new();
    let mut take = |chunk: Vec<Fix>| -> Result<Micros> {
        let span = Span::new(chunk[0].t, chunk[chunk.len() - 1].t);
        let part = match window.cut(span) {
            None => Vec::new(),
            Some(all) if all == span => chunk,
            Some(_) => slice(&Trajectory::open(build(&chunk, settings, poll)?, poll)?, window)?
                .map_or(Ok(Vec::new()), |part| Trajectory::open(part, poll)?.fixes())?,
        };
        let known = part.partition_point(|fix| fixes.last().is_some_and(|last| fix.t <= last.t));
        reserve(&mut fixes, part.len())?;
        fixes.extend(&part[known..]);
        if fixes.len() > MAX_FIXES { Err(Error::TooManyFixes) } else { Ok(span.end) }
    };
    let mut reached = Micros::MIN;
    for chunk in store.chunks(window.start, Direction::Backward, 1)? {
        reached = take(chunk)?;
    }
    let (mut from, mut count) = (window.start, 1);
    while reached < window.end {
        let (chunks, mut last_start) = (store.chunks(from, Direction::Forward, count)?, from);
        let is_last = chunks.len() < count;
        for chunk in chunks {
            last_start = chunk[0].t;
            reached = take(chunk)?;
        }
        if is_last {
            break;
        }
        (from, count) = (last_start + 1, CHUNKS_AT_A_TIME.min(2 * count));
    }
    (!fixes.is_empty()).then(|| build(&fixes, settings, poll)).transpose()
}
