//! Which chunks of a history a window needs, and which of those must be merged.

use super::Finder;
use super::extend::extend;
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::format::{Direction, Trajectory};
use crate::geometry::{Fix, Span};
use crate::settings::{Method, Settings};

#[derive(Clone, Copy)]
pub struct Chunk {
    pub span: Span,
    pub number: usize,
    pub ends: Ends,
    /// Found while the chunk was open, if its index answers.
    pub stays: Option<Stays>,
}

/// What a search needs of one chunk, within the window.
#[derive(Clone, Copy)]
pub struct Stays {
    /// It may be missing if it is shorter than the floor.
    pub longest: Option<Span>,
    /// The end of the longest that starts at its start, or the earliest time if there is none.
    pub first_end: Micros,
    /// The start of the longest that ends at its end, or the latest time if there is none.
    pub last_start: Micros,
}

impl Stays {
    pub fn of(chunk: &Trajectory, window: Span, side: f64, floor: Micros) -> Result<Self> {
        let mut finder = Finder::new(chunk, Some(side))?;
        let longest = finder.longest(chunk, window, floor)?;
        let tied = |direction| match window.cut(chunk.span()) {
            Some(inside) => extend(chunk, finder.gauge(), inside, direction),
            None => Ok(None),
        };
        let last_start = tied(Direction::Backward)?.map_or(Micros::MAX, |stay| stay.start);
        let first_end = tied(Direction::Forward)?.map_or(Micros::MIN, |stay| stay.end);
        Ok(Self { longest, first_end, last_start })
    }
}

/// The first and the last fix of a chunk.
#[derive(Clone, Copy)]
pub struct Ends {
    pub first: Fix,
    pub last: Fix,
    /// The last with its longitude unwrapped.
    pub last_on_path: Fix,
}

impl Ends {
    pub fn of(chunk: &Trajectory) -> Result<Self> {
        let first = chunk.leaf_at(chunk.span().start)?.recorded()[0];
        let leaf = chunk.leaf_at(chunk.span().end)?;
        let last = leaf.path().len() - 1;
        Ok(Self { first, last: leaf.recorded()[last], last_on_path: leaf.path()[last] })
    }
}

impl Chunk {
    pub fn of(number: usize, chunk: &Trajectory, window: Span, side: f64) -> Result<Self> {
        let is_indexed = chunk.settings().method == Method::Exact && chunk.settings().side == side;
        let ends = Ends::of(chunk)?;
        let stays = is_indexed.then(|| Stays::of(chunk, window, side, 0)).transpose()?;
        Ok(Self { span: chunk.span(), number, ends, stays })
    }
}

/// Calls `take` with the chunks that determine the path in `window`: those that overlap it, and
/// those with the nearest fix before and after it. Several may have a fix at that time.
///
/// Of all other chunks only the header is read, to check their settings.
pub fn around<'a>(
    window: Span,
    count: usize,
    settings: &Settings,
    opener: impl Fn(usize) -> Result<Trajectory<'a>>,
    mut take: impl FnMut(usize, Trajectory<'a>) -> Result<()>,
) -> Result<()> {
    let (mut outside, mut nearest) = (Vec::new(), Span::ALWAYS);
    for number in 0..count {
        let chunk = opener(number)?;
        (chunk.poll)();
        settings.require_same(chunk.settings())?;
        match chunk.span() {
            Span { end, .. } if end < window.start => nearest.start = nearest.start.max(end),
            Span { start, .. } if start > window.end => nearest.end = nearest.end.min(start),
            _ => {
                take(number, chunk)?;
                continue;
            }
        }
        push(&mut outside, (number, chunk.span()))?;
    }
    outside.retain(|(_, span)| span.cut(nearest).is_some());
    outside.into_iter().try_for_each(|(number, _)| take(number, opener(number)?))
}

/// Groups chunks in time order. Two groups share at most one fix, on which all their chunks agree.
pub fn overlapping_groups(chunks: &[Chunk]) -> Result<Vec<&[Chunk]>> {
    let (mut groups, mut start) = (Vec::new(), 0);
    // The latest fix of the current group, and whether its chunks differ at that time.
    let Some(mut latest) = chunks.first().map(|chunk| (chunk.ends.last, false)) else {
        return Ok(groups);
    };
    for (i, chunk) in chunks.iter().enumerate().skip(1) {
        let (last, is_disputed) = latest;
        // A chunk whose only fix is also in another chunk is merged with that one. So no part lies
        // wholly on the border of another.
        let only_shares_a_fix = || {
            let mut rivals = chunks[i..].iter().take_while(|next| next.span.start == last.t);
            chunks[start].span.start < last.t
                && chunk.span.duration() > 0
                && !is_disputed
                && rivals.all(|next| next.ends.first == last)
        };
        if chunk.span.start > last.t || chunk.span.start == last.t && only_shares_a_fix() {
            push(&mut groups, &chunks[start..i])?;
            start = i;
        }
        if chunk.span.end >= last.t {
            let differs = is_disputed || chunk.ends.last != last;
            latest = (chunk.ends.last, chunk.span.end == last.t && differs);
        }
    }
    push(&mut groups, &chunks[start..])?;
    Ok(groups)
}
