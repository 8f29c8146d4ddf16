//! The timeline of a window: the stored rows, cut at its ends and filled up with gaps.

use super::pieces::Pieces;
use super::records::{Records, Track};
use super::rows::Rows;
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::Span;
use crate::query::{Entry, Part, State};

pub struct Timeline<R> {
    pieces: Pieces<R>,
    rows: Rows,
    window: Span,
    /// The row before, which is held back in case a gap continues it.
    held: Option<Part>,
}

impl<R: Records> Timeline<R> {
    /// An infinite bound stands for the first or the last fix. `None` if the window lasts no time,
    /// or lies before or after the track.
    pub fn new(track: Track<R>, window: Span) -> Result<Option<Self>> {
        let start = if window.start == Micros::MIN { track.span.start } else { window.start };
        let end = if window.end == Micros::MAX { track.span.end } else { window.end };
        let Some(known) = window.cut(track.span).filter(|_| start < end) else { return Ok(None) };
        let (window, rows) = (Span::history(start, end)?, Rows::new(known));
        let mut timeline = Self { pieces: Pieces::new(track), rows, window, held: None };
        timeline.held = timeline.following()?;
        if let Some(first) = &mut timeline.held {
            // If the track only touches the window, no stored row is read, so count that one fix
            // here.
            first.fixes += u64::from(known.duration() == 0);
            if first.span == window && first.fixes == 0 && timeline.pieces.is_on_gap(window)? {
                return Ok(None);
            }
        }
        Ok(Some(timeline))
    }

    /// The next row, and whether the whole of that row is [complete](Part::is_complete).
    pub fn next_row(&mut self) -> Result<Option<(Entry, Option<bool>)>> {
        let lonlat = self.pieces.track.setup.is_lonlat();
        while self.held.is_some() {
            match (self.following()?, &mut self.held) {
                (Some(gap), Some(held)) if (held.kind, gap.kind) == (State::Gap, State::Gap) => {
                    held.absorb(&gap, lonlat)
                }
                (next, held) => {
                    return Ok(std::mem::replace(held, next)
                        .map(|row| (row.entry(lonlat), row.is_complete())));
                }
            }
        }
        Ok(None)
    }

    /// The part that follows the one held, or the first.
    fn following(&mut self) -> Result<Option<Part>> {
        let Self { pieces, rows, window, held } = self;
        let (start, track) = (held.map_or(window.start, |row| row.span.end), pieces.track.span);
        let unknown = |end| {
            let span = Span::new(start, end);
            Part { silence: span.duration(), ..Part::blank(State::Gap, span) }
        };
        if start < track.start {
            return Ok(Some(unknown(track.start)));
        }
        let Some(row) = rows.next(&pieces.track.records)? else {
            return Ok((start < window.end).then(|| unknown(window.end)));
        };
        let Some(span) = row.span.cut(*window) else { return Ok(None) };
        // A fix exactly at an end of the window always counts. The stored row may have left that
        // fix to its neighbour, and must then be measured again.
        let is_as_stored = (window.start < span.start || span.start == track.start)
            && (span.end < window.end || span.end == track.end);
        if is_as_stored {
            return Ok(Some(row));
        }
        let neighbours = [*held, rows.peek(&pieces.track.records)?];
        let owns = neighbours.map(|other| other.is_none_or(|other| other.kind <= row.kind));
        pieces.measure(&row, span, owns).map(Some)
    }
}
