//! Which chunks of a history a window needs, and which of those must be merged.

use std::rc::Rc;

use super::Finder;
use super::extend::extend;
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::format::{Direction, Trajectory};
use crate::geometry::{Edge, Fix, Gauge, Span};
use crate::poll;
use crate::settings::{Method, Settings};

/// A chunk, or the merge of chunks that overlap.
#[derive(Default)]
pub struct Portion {
    pub span: Span,
    /// The number of the chunk, or of the first of them.
    pub number: usize,
    pub merged: Option<Rc<Trajectory<'static>>>,
    /// Its first and last fix, as recorded.
    pub first: Fix,
    pub last: Fix,
    /// The unwrapped longitude of the last fix.
    pub last_x: f64,
    /// Found while the chunk was open, if its index answers.
    pub stays: Option<Stays>,
    /// The degrees to add to its longitudes, so that it continues the path of the parts before it.
    pub shift: f64,
    /// The edge from the part before, unless that is a gap. It lasts no time if they share a fix.
    pub border: Option<Edge>,
}

impl Portion {
    /// It is not yet joined to the part before.
    pub fn of(number: usize, chunk: &Trajectory, window: Span, side: f64) -> Result<Self> {
        let is_indexed = chunk.settings().method == Method::Exact && chunk.settings().side == side;
        let span = chunk.span();
        let (first, leaf) = (chunk.leaf_at(span.start)?.recorded()[0], chunk.leaf_at(span.end)?);
        let end = leaf.path().len() - 1;
        let (last, last_x) = (leaf.recorded()[end], leaf.path()[end].x);
        let stays = is_indexed.then(|| Stays::of(chunk, window, side, 0)).transpose()?;
        Ok(Self { span, number, first, last, last_x, stays, ..Self::default() })
    }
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
            Some(inside) => extend(chunk, Gauge::new(&finder.settings), inside, direction),
            None => Ok(None),
        };
        let last_start = tied(Direction::Backward)?.map_or(Micros::MAX, |stay| stay.start);
        let first_end = tied(Direction::Forward)?.map_or(Micros::MIN, |stay| stay.end);
        Ok(Self { longest, first_end, last_start })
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
        poll();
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

/// How many of the chunks, which are in time order, must be merged with the first, itself included.
/// They share at most one fix with the others, on which all agree.
pub fn overlapping(chunks: &[Portion]) -> usize {
    // The latest fix so far, and whether the chunks differ at that time.
    let (mut last, mut is_disputed) = (chunks[0].last, false);
    for (i, chunk) in chunks.iter().enumerate().skip(1) {
        // A chunk whose only fix is also in another chunk is merged with that one. So no part lies
        // wholly on the border of another.
        let only_shares_a_fix = || {
            let mut rivals = chunks[i..].iter().take_while(|next| next.span.start == last.t);
            chunks[0].span.start < last.t
                && chunk.span.duration() > 0
                && !is_disputed
                && rivals.all(|next| next.first == last)
        };
        if chunk.span.start > last.t || chunk.span.start == last.t && only_shares_a_fix() {
            return i;
        }
        if chunk.span.end >= last.t {
            is_disputed = chunk.span.end == last.t && (is_disputed || chunk.last != last);
            last = chunk.last;
        }
    }
    chunks.len()
}
