//! The longest stay in a window, at a cost that does not grow with the window.
//!
//! Each chunk in which the object moves stores an upper bound. It covers the stays that end in that
//! chunk, or in the still chunks just before it. The chunks are searched from the highest bound
//! down, until no bound can beat the best stay. The bounds hold for a smaller side too.

use std::cmp::Reverse;

use super::records::{Bound, Records, Track, value_at};
use super::stretch::Stretch;
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::format::Trajectory;
use crate::geometry::{Gauge, Longest, Span};
use crate::query::{Periods, Zone};
use crate::search::{Stay, any_side};

/// The index of bounds is not in time order. So if a window has at most this many chunks, their
/// bounds are read directly.
const FEW_CHUNKS: usize = 64;
/// That is only tried if the track is at least this many times longer than the window.
const SHORT_WINDOW: Micros = 16;
const FIRST_BOUNDS: usize = 2;

pub fn longest_stay<R: Records>(
    track: &Track<R>,
    window: Span,
    side: Option<f64>,
) -> Result<Option<Stay>> {
    let settings = track.setup.settings.at_side(side)?;
    let Some(window) = window.cut(track.span) else { return Ok(None) };
    let gauge = Gauge::new(&settings);
    let mut search = Search { track, window, gauge, best: Longest::NONE, found: None };
    if settings.side > track.setup.settings.side {
        search.look_in(window)?;
    } else {
        search.follow_bounds()?;
    }
    let found = search.best.span().zip(search.found);
    found.map(|(span, stretch)| stretch.stay(span, &settings)).transpose()
}

/// The next of `periods`, and the longest stay in it.
pub fn next_period(
    track: &Track<impl Records>,
    periods: &mut Periods<impl Zone>,
    side: Option<f64>,
) -> Result<Option<(Span, Stay)>> {
    let known_from = |t| Trajectory::open(value_at(&track.records, t)?, track.poll)?.known_from(t);
    periods.next(track.span, known_from, |window| longest_stay(track, window, side))
}

struct Search<'a, R> {
    track: &'a Track<R>,
    window: Span,
    gauge: Gauge,
    best: Longest,
    /// The stretch that holds the best stay.
    found: Option<Stretch<'a, R>>,
}

impl<R: Records> Search<'_, R> {
    fn follow_bounds(&mut self) -> Result<()> {
        let (records, window) = (&self.track.records, self.window);
        let last_moving = if let Some(mut bounds) = self.few_bounds()? {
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

    /// The bounds in time order, if the window has few chunks.
    fn few_bounds(&self) -> Result<Option<Vec<Bound>>> {
        if self.window.duration() > self.track.span.duration() / SHORT_WINDOW {
            return Ok(None);
        }
        let (mut bounds, mut count) = (Vec::new(), 0);
        self.track.records.chunks_over(self.window, |figures, _| {
            if let Some(longest_stay) = figures.longest_stay {
                push(&mut bounds, Bound { chunk: figures.span, longest_stay })?;
            }
            count += 1;
            Ok(count > FEW_CHUNKS)
        })?;
        Ok((count <= FEW_CHUNKS).then_some(bounds))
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
        let (stretch, poll) = (Stretch::new(self.track, window)?, self.track.poll);
        let (blocks, gauge) = (&stretch.blocks, self.gauge);
        any_side::Search { blocks, pages: &stretch, window, gauge, floor: 0, poll }
            .run(&mut self.best)?;
        if self.best.span() != before.span() {
            self.found = Some(stretch);
        }
        Ok(())
    }
}
