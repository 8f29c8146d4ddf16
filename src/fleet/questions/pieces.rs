//! Measuring the piece of a stored row that lies in a window.

use super::track::Track;
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::{Span, context};
use crate::query::Part;

/// Measures rows of one track. It is fastest if they come in time order.
#[derive(Default)]
pub struct Pieces(context::Reader);

impl Pieces {
    /// The piece of `row` in `span`, which lies within the row and is more than an instant. `owns`
    /// says whether a fix exactly at the start, and one exactly at the end, counts for the piece. A
    /// stop keeps its position.
    pub fn measure(
        &mut self,
        track: &Track,
        row: &Part,
        span: Span,
        owns: [bool; 2],
    ) -> Result<Part> {
        let (setup, mut piece) = (&track.setup, Part::blank(row.kind, span));
        self.0.scan(track, span, setup.is_lonlat(), |fixes, part| {
            let owns = [owns[0] && part.start == span.start, owns[1] || part.end < span.end];
            let next =
                Part::measure(row.kind, part, owns, fixes, &setup.gauge, setup.assumed_after);
            piece.absorb(&next, setup.is_lonlat());
            Ok(())
        })?;
        Ok(Part { span, mean: row.mean, is_open: row.is_open, ..piece })
    }

    /// The assumed time of `row` in `span`. For most rows it follows without reading a chunk.
    pub fn assumed(&mut self, track: &Track, row: &Part, span: Span) -> Result<Micros> {
        match row.assumed {
            all if all == 0 || span == row.span => Ok(all),
            all if all == row.span.duration() => Ok(span.duration()),
            _ => Ok(self.measure(track, row, span, [false; 2])?.assumed),
        }
    }
}
