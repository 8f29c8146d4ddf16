//! What a fleet keeps of one object: its chunks, strays and timeline, and how far they go.

use serde::{Deserialize, Serialize};

use super::chunk::Chunk;
use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Direction;
use crate::geometry::{Fix, Span};
use crate::query::{Decided, Part, State};

/// Going `Forward` from a time means at or after it, and `Backward` before it. Either way the
/// nearest comes first.
pub trait Store {
    /// The fixes of up to `count` chunks, by their start.
    fn chunks(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Vec<Fix>>>;

    /// The fixes of the nearest chunk that is not one stay from end to end.
    fn moving_chunk(&self, from: Micros, direction: Direction) -> Result<Option<Vec<Fix>>>;

    fn remove_chunks(&self, starts: Span);

    /// `track` is the span of the whole track with them.
    fn add_chunks(&self, chunks: Vec<Chunk>, track: Span) -> Result<()>;

    /// Up to `count` of the fixes that `max_speed` keeps out of the chunks.
    fn strays(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Fix>>;

    fn replace_strays(&self, times: Span, strays: &[Fix]);

    /// The start of the last row of the timeline that starts before `t`.
    fn row_start_before(&self, t: Micros) -> Result<Option<Micros>>;

    /// Puts `rows` in place of the rows of the timeline that start in `starts`.
    fn replace_rows(&self, starts: Span, rows: &[Part]);
}

/// How far an object's track goes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress {
    pub fixes: u64,
    /// `None` without fixes.
    pub latest: Option<Latest>,
    pub checkpoint: Option<Checkpoint>,
    /// A row that ends before this time never changes while fixes only arrive in order.
    pub settled: Option<Micros>,
    /// Fixes in this span have changed, and the timeline is still to follow. It is never saved.
    pub unmended: Option<Span>,
}

/// An object at its last fix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Latest {
    pub first_time: Micros,
    pub fix: Fix,
    /// A stop or a trip, and its start.
    pub kind: State,
    pub since: Micros,
    /// The start of the stop that it is in if it stays where it is.
    pub arrived_at: Micros,
    /// If no other fix comes, it is in that stop from this time on.
    pub stop_from: Option<Micros>,
    /// If no other fix comes, its position is unknown after this time.
    pub gap_from: Option<Micros>,
    /// If no other fix comes by this time, the time since the last is assumed.
    pub silent_from: Option<Micros>,
    /// The assumed time of the rows from `since` on, and of those from `arrived_at` on.
    pub assumed: [Micros; 2],
}

/// A settled point in the timeline, from which a refresh goes on when new fixes arrive. So it need
/// not go back to the start of a long stop or trip.
///
/// It is stored in the form that `postcard` gives it. One that cannot be read is passed over, since
/// it only saves work. A change to that form needs a new version of the rules.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    /// The row that was going on, up to a fix.
    pub row: Part,
    pub decided: Decided,
    /// The start of the first chunk that it takes to go on from here.
    pub first_chunk: Micros,
}
