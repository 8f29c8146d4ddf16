//! Measuring the piece of a stored row that lies in a window.

use super::records::{Records, Track};
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::{Fix, Span, context, path_around};
use crate::query::Part;

pub struct Pieces<R> {
    pub track: Track<R>,
    reader: context::Reader,
}

impl<R: Records> Pieces<R> {
    pub fn new(track: Track<R>) -> Self {
        Self { track, reader: context::Reader::default() }
    }

    /// The piece of `row` in `span`, which lies within the row and is more than an instant. `owns`
    /// says whether a fix exactly at the start, and one exactly at the end, counts for the piece. A
    /// stop keeps its position.
    pub fn measure(&mut self, row: &Part, span: Span, owns: [bool; 2]) -> Result<Part> {
        let (setup, mut piece) = (self.track.setup, Part::blank(row.kind, span));
        self.scan(span, |fixes, part| {
            let owns = [owns[0] && part.start == span.start, owns[1] || part.end < span.end];
            let next =
                Part::measure(row.kind, part, owns, fixes, &setup.gauge, setup.assumed_after);
            piece.absorb(&next, setup.is_lonlat());
        })?;
        Ok(Part { span, mean: row.mean, is_open: row.is_open, ..piece })
    }

    /// The assumed time of `row` in `span`. For most rows it follows without reading a chunk.
    pub fn assumed(&mut self, row: &Part, span: Span) -> Result<Micros> {
        match row.assumed {
            all if all == 0 || span == row.span => Ok(all),
            all if all == row.span.duration() => Ok(span.duration()),
            _ => Ok(self.measure(row, span, [false; 2])?.assumed),
        }
    }

    /// Whether `span`, which holds no fix, lies on a gap.
    pub fn is_on_gap(&mut self, span: Span) -> Result<bool> {
        let (gauge, mut is_gap) = (self.track.setup.gauge, false);
        self.scan(span, |fixes, _| {
            is_gap = matches!(path_around(fixes, span), [from, to] if gauge.is_gap(from, to));
        })?;
        Ok(is_gap)
    }

    fn scan(&mut self, span: Span, mut see: impl FnMut(&[Fix], Span)) -> Result<()> {
        let Track { records, setup, poll, .. } = &self.track;
        self.reader.scan(&records.runs(*poll), span, setup.is_lonlat(), |fixes, part| {
            see(fixes, part);
            Ok(())
        })
    }
}
