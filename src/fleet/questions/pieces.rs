//! Measuring the piece of a stored row that lies in a window.

use super::records::{Records, Track};
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::chunk::Figures;
use crate::geometry::{Fix, Span};
use crate::query::{Part, State, path_around};

/// Measures pieces of rows. It opens the chunks at the two ends of a piece, and uses the stored
/// figures of the chunks in between.
pub struct Pieces<R> {
    pub track: Track<R>,
    /// The chunk that was opened last, in which the next piece often starts.
    path: Vec<Fix>,
}

impl<R: Records> Pieces<R> {
    pub fn new(track: Track<R>) -> Self {
        Self { track, path: Vec::new() }
    }

    /// The piece of `row` in `span`, which lies within the row and is more than an instant. `owns`
    /// says whether a fix exactly at the start, and one exactly at the end, counts for the piece. A
    /// stop keeps its position.
    pub fn measure(&mut self, row: &Part, span: Span, owns: [bool; 2]) -> Result<Part> {
        let Self { track, path } = self;
        let (setup, kind) = (&track.setup, row.kind);
        let measure = |part: Span, path: &[Fix]| {
            let owns = [owns[0] && part.start == span.start, owns[1] || part.end < span.end];
            Part::measure(kind, part, owns, path, &setup.gauge, setup.assumed_after)
        };
        if span_of(path).is_some_and(|open| open.contains(span)) {
            return Ok(Part { mean: row.mean, ..measure(span, path) });
        }
        let mut piece = Part::blank(kind, span);
        track.records.chunks_over(span, |figures, value| {
            let Some(part) = figures.span.cut(span).filter(|part| part.duration() > 0) else {
                return Ok(false);
            };
            let next = if span.start < part.start && part.end < span.end {
                whole(kind, figures)
            } else {
                if span_of(path) != Some(figures.span) {
                    *path = track.path(value)?;
                }
                measure(part, path)
            };
            piece.absorb(&next, setup.is_lonlat());
            Ok(false)
        })?;
        Ok(Part { span, mean: row.mean, ..piece })
    }

    /// The assumed time of `row` in `span`. For most rows it follows without reading a chunk.
    pub fn assumed(&mut self, row: &Part, span: Span) -> Result<Micros> {
        match row.assumed {
            all if all == 0 || span == row.span => Ok(all),
            all if all == row.span.duration() => Ok(span.duration()),
            _ => Ok(self.measure(row, span, [false; 2])?.assumed),
        }
    }

    /// Whether the piece that was measured last, which holds no fix, lies on a gap.
    pub fn is_on_gap(&self, span: Span) -> bool {
        matches!(path_around(&self.path, span), [from, to] if self.track.setup.gauge.is_gap(from, to))
    }
}

fn span_of(path: &[Fix]) -> Option<Span> {
    path.first().zip(path.last()).map(|(first, last)| Span::new(first.t, last.t))
}

/// A chunk as a part of a row, without its first fix.
fn whole(kind: State, figures: &Figures) -> Part {
    let Figures { span, fixes, silence, assumed, distance, max_speed, .. } = *figures;
    let fixes = fixes.saturating_sub(1) as u64;
    let part = Part { fixes, silence, assumed, ..Part::blank(kind, span) };
    if kind == State::Trip { Part { distance, max_speed, ..part } } else { part }
}
