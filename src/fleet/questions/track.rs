//! What the questions read of one object.

use std::rc::Rc;

use crate::calendar::Micros;
use crate::error::{Error, Result, copied};
use crate::fleet::chunk::Figures;
use crate::fleet::setup::Setup;
use crate::format::Trajectory;
use crate::geometry::context::Runs;
use crate::geometry::{Fix, Span};
use crate::poll;
use crate::query::Part;

const CHUNKS_AT_A_TIME: usize = 256;
/// The chunks that are read at a time for measuring their fixes.
const CHUNKS_IN_A_RUN: usize = 50;

/// The chunks **over** a span are the last that starts at or before its start, and those after it
/// that start in the span, in time order. The rows over a span are chosen in the same way.
pub trait Records {
    /// The first `count` of them.
    fn chunks_over(&self, span: Span, count: usize) -> Result<Vec<Rc<Packed>>>;

    /// All the chunks over `span`, if they are in memory, or are quick to read and fewer than `few`.
    fn few_chunks(&self, span: Span, few: usize) -> Result<Option<Vec<Rc<Packed>>>>;

    fn rows_over(&self, span: Span) -> Result<Vec<Row>>;

    /// In time order.
    fn strays_in(&self, span: Span) -> Result<Vec<Fix>>;

    /// The first `count` chunks over `span` with a `longest_stay` of at least `least`. The longest
    /// comes first, and the earliest among equals.
    fn bounds_over(&self, span: Span, least: Micros, count: usize) -> Result<Vec<Bound>>;

    /// The last chunk that starts in `span` and is not one stay from end to end.
    fn last_moving(&self, span: Span) -> Result<Option<Span>>;
}

/// A chunk that has not been opened.
pub struct Packed {
    pub figures: Figures,
    pub value: Vec<u8>,
}

/// A row of the timeline. It lacks the ends of a trip.
#[derive(Clone, Copy)]
pub struct Row {
    pub part: Part,
    /// `None` for the time before or after the track.
    pub key: Option<i64>,
    pub is_settled: bool,
}

/// A chunk and its [`Figures::longest_stay`].
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub chunk: Span,
    pub longest_stay: Micros,
}

#[derive(Clone)]
pub struct Track {
    pub records: Rc<dyn Records>,
    /// From its first fix to its last. All time will do for a question that reads only chunks.
    pub span: Span,
    pub setup: Setup,
}

impl Track {
    /// The chunks over `span`, which are read a page at a time.
    pub fn chunks(&self, span: Span) -> impl Iterator<Item = Result<Rc<Packed>>> + use<> {
        let records = Rc::clone(&self.records);
        let (mut left, mut page) = (Some(span), Vec::new().into_iter());
        std::iter::from_fn(move || {
            if page.len() == 0 {
                let mut read = match records.chunks_over(left?, CHUNKS_AT_A_TIME + 1) {
                    Ok(read) => read,
                    Err(error) => return Some(Err(error)),
                };
                let next = (read.len() > CHUNKS_AT_A_TIME).then(|| read.pop()).flatten();
                left = next.map(|next| Span::new(next.figures.span.start, span.end));
                page = read.into_iter();
            }
            poll();
            page.next().map(Ok)
        })
    }

    /// The chunk over `t`, which lies within the track.
    pub fn chunk_at(&self, t: Micros) -> Result<Rc<Packed>> {
        let found = self.records.chunks_over(Span::new(t, t), 1)?.pop();
        found.ok_or_else(|| Error::damaged("a chunk of a fleet is missing"))
    }

    pub fn open(&self, chunk: &Packed) -> Result<Trajectory<'static>> {
        self.open_value(copied(&chunk.value)?)
    }

    /// Opens a chunk, so that its assumed time is that of the whole track.
    pub fn open_value(&self, value: Vec<u8>) -> Result<Trajectory<'static>> {
        Ok(Trajectory::open(value)?.as_chunk_of(self.clone()))
    }

    /// The whole rows that share time with `window`.
    pub fn rows(&self, Span { start, end }: Span) -> Result<Vec<Row>> {
        if start >= end {
            return Ok(Vec::new());
        }
        let mut rows = self.records.rows_over(Span::new(start, end - 1))?;
        rows.retain(|row| start < row.part.span.end);
        Ok(rows)
    }
}

impl Runs for Track {
    fn run_at(&self, span: Span) -> Result<Vec<Fix>> {
        let mut fixes = Vec::new();
        for chunk in self.records.chunks_over(span, CHUNKS_IN_A_RUN)? {
            fixes.pop();
            Trajectory::open(&chunk.value)?.append_fixes(&mut fixes)?;
        }
        Ok(fixes)
    }
}
