//! Which chunks of a history a window needs, and which of those must be merged.

use super::Finder;
use super::extend::extend;
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::format::{Direction, Trajectory};
use crate::geometry::{Fix, Span};
use crate::settings::{Method, Settings};

#[derive(Clone, Copy)]
pub struct Entry {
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

/// The chunks that determine the path in `window`, in time order: those that overlap it, and those
/// with the nearest fix before and after it. `keep` is called with each.
///
/// Of all other chunks only the header is read, to check their settings.
pub fn around<'a>(
    window: Span,
    count: usize,
    settings: &Settings,
    side: f64,
    opener: impl Fn(usize) -> Result<Trajectory<'a>>,
    mut keep: impl FnMut(usize, Trajectory<'a>),
) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let is_indexed = settings.method == Method::Exact && settings.side == side;
    let mut take = |number: usize, chunk: Trajectory<'a>| {
        let ends = Ends::of(&chunk)?;
        let stays = is_indexed.then(|| Stays::of(&chunk, window, side, 0)).transpose()?;
        let entry = Entry { span: chunk.span(), number, ends, stays };
        keep(number, chunk);
        push(&mut entries, entry)
    };
    let [mut before, mut after] = [(); 2].map(|()| Nearest { away: u64::MAX, numbers: Vec::new() });
    for number in 0..count {
        let chunk = opener(number)?;
        (chunk.poll)();
        settings.require_same(chunk.settings())?;
        match chunk.span() {
            Span { end, .. } if end < window.start => {
                before.offer(number, window.start.abs_diff(end))?
            }
            Span { start, .. } if start > window.end => {
                after.offer(number, start.abs_diff(window.end))?
            }
            _ => take(number, chunk)?,
        }
    }
    for number in before.numbers.into_iter().chain(after.numbers) {
        take(number, opener(number)?)?;
    }
    entries.shrink_to_fit();
    entries.sort_unstable_by_key(|entry| (entry.span, entry.number));
    Ok(entries)
}

/// The chunks with the nearest fix beyond one end of a window. Several may have a fix at that time,
/// at different positions.
struct Nearest {
    away: u64,
    numbers: Vec<usize>,
}

impl Nearest {
    fn offer(&mut self, number: usize, away: u64) -> Result<()> {
        if away < self.away {
            self.away = away;
            self.numbers.clear();
        }
        if away == self.away { push(&mut self.numbers, number) } else { Ok(()) }
    }
}

/// Groups chunks in time order. Two groups share at most one fix, on which all their chunks agree.
pub fn overlapping_groups(chunks: &[Entry]) -> Result<Vec<&[Entry]>> {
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
