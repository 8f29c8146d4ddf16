//! Where one object's track is kept.

use super::chunk::Chunk;
use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Direction;
use crate::geometry::{Fix, Span};
use crate::query::Part;

/// Going `Forward` from a time means at or after it, and `Backward` before it. Either way the
/// nearest comes first.
pub trait Store {
    /// The fixes of up to `count` chunks, by their start.
    fn chunks(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Vec<Fix>>>;

    /// The fixes of the nearest chunk that is not one stay from end to end.
    fn moving_chunk(&self, from: Micros, direction: Direction) -> Result<Option<Vec<Fix>>>;

    fn remove_chunks(&self, starts: Span) -> Result<()>;

    /// `track` is the span of the whole track with them.
    fn add_chunks(&self, chunks: Vec<Chunk>, track: Span) -> Result<()>;

    /// Up to `count` of the fixes that `max_speed` keeps out of the chunks.
    fn strays(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Fix>>;

    fn replace_strays(&self, times: Span, strays: &[Fix]) -> Result<()>;

    /// The start of the last row of the timeline that starts before `t`.
    fn row_start_before(&self, t: Micros) -> Result<Option<Micros>>;

    /// Puts `rows` in place of the rows of the timeline that start in `starts`.
    fn replace_rows(&self, starts: Span, rows: &[Part]) -> Result<()>;
}
