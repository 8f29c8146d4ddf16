//! The longest stay in a window, at a cost that does not grow with the window.
//!
//! Each chunk in which the object moves stores an upper bound. It covers the stays that end in that
//! chunk, or in the still chunks just before it. The chunks are searched from the highest bound
//! down, until no bound can beat the best stay. The bounds hold for a smaller side too.

use std::cmp::Reverse;

use super::stretch::Stretch;
use super::track::{Bound, Packed, Track};
use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::geometry::{Gauge, Longest, Span};
use crate::query::{Periods, Zone};
use crate::search::{Stay, any_side};

/// The index of bounds is not in time order, so it is slow for a small share of the track. A window
/// of an n-th of the track is read whole if it has under n chunks, and under this many.
const FEW_CHUNKS: usize = 64;
const FIRST_BOUNDS: usize = 2;

/// The stay, and its assumed time.
pub fn longest_stay(
    track: &Track,
    window: Span,
    side: Option<f64>,
) -> Result<Option<(Stay, Micros)>> {
    let length = window.cut(track.span).map_or(0, |known| known.duration());
    search(track, window, side, FEW_CHUNKS.min((track.span.duration() / length.max(1)) as usize))
}

/// The next of `periods`, with the longest stay in it and its assumed time.
pub fn next_period(
    track: &Track,
    periods: &mut Periods<impl Zone>,
    side: Option<f64>,
) -> Result<Option<(Span, (Stay, Micros))>> {
    let known_from = |t| {
        let chunk = track.chunk_at(t)?;
        if chunk.figures.has_gap { track.open(&chunk)?.known_from(t) } else { Ok(t) }
    };
    periods.next(track.span, known_from, |window| search(track, window, side, FEW_CHUNKS))
}

fn search(
    track: &Track,
    window: Span,
    side: Option<f64>,
    few: usize,
) -> Result<Option<(Stay, Micros)>> {
    let settings = track.setup.settings.at_side(side)?;
    let Some(window) = window.cut(track.span) else { return Ok(None) };
    let gauge = Gauge::new(&settings);
    let mut search = Search { track, window, gauge, best: Longest::NONE, found: None };
    if settings.side > track.setup.settings.side {
        search.look_in(window)?;
    } else {
        search.follow_bounds(few)?;
    }
    let Some((span, stretch)) = search.best.span().zip(search.found) else { return Ok(None) };
    Ok(Some((stretch.stay(span, &settings)?, stretch.assumed(span)?)))
}

struct Search<'a> {
    track: &'a Track,
    window: Span,
    gauge: Gauge,
    best: Longest,
    /// The stretch that holds the best stay.
    found: Option<Stretch<'a>>,
}

impl Search<'_> {
    fn follow_bounds(&mut self, few: usize) -> Result<()> {
        let (records, window) = (&self.track.records, self.window);
        let last_moving = if let Some(chunks) = records.few_chunks(window, few)? {
            let bound = |Packed { figures, .. }: &Packed| {
                Some(Ok(Bound { chunk: figures.span, longest_stay: figures.longest_stay? }))
            };
            let mut bounds = collect(chunks.iter().filter_map(|chunk| bound(chunk)))?;
            let last = bounds.last().map(|bound| bound.chunk);
            bounds.sort_by_key(|bound| Reverse(bound.longest_stay));
            self.try_bounds(&bounds)?;
            last
        } else {
            let (mut tried, mut count) = (0, FIRST_BOUNDS);
            loop {
                let bounds = records.bounds_over(window, self.best.duration(), count)?;
                let goes_on = self.try_bounds(bounds.get(tried..).unwrap_or_default())?;
                if !goes_on || bounds.len() < count {
                    break records.last_moving(window)?;
                }
                (tried, count) = (count, count.saturating_mul(8));
            }
        };
        // The window may end in still chunks, whose bound is stored after the window. A stay there
        // cannot cover the whole of the last moving chunk, so search from that chunk on.
        match last_moving {
            Some(chunk) if window.end <= chunk.end => Ok(()),
            Some(chunk) => self.look_in(Span::new(chunk.start, window.end)),
            None => self.look_in(window),
        }
    }

    /// Searches the stretch of each bound, and says whether a lower bound could still win.
    fn try_bounds(&mut self, bounds: &[Bound]) -> Result<bool> {
        for &Bound { chunk, longest_stay } in bounds {
            let earliest = chunk.start.saturating_sub(longest_stay);
            // A stay that is exactly as long as the best wins only if it starts earlier.
            let is_beaten = self.best.span().is_some_and(|best| {
                longest_stay < best.duration()
                    || longest_stay == best.duration() && best.start <= earliest
            });
            if is_beaten {
                return Ok(false);
            }
            self.look_in(Span::new(earliest, chunk.end))?;
        }
        Ok(true)
    }

    fn look_in(&mut self, span: Span) -> Result<()> {
        let before = self.best;
        let Some(window) = span.cut(self.window).filter(|w| w.duration() >= before.duration())
        else {
            return Ok(());
        };
        let stretch = Stretch::new(self.track, window)?;
        let (blocks, gauge) = (&stretch.blocks, self.gauge);
        any_side::Search { blocks, pages: &stretch, window, gauge, floor: 0 }
            .run(&mut self.best)?;
        if self.best.span() != before.span() {
            self.found = Some(stretch);
        }
        Ok(())
    }
}
