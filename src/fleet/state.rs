//! What a fleet keeps of each object, besides its chunks and its timeline.

use serde::{Deserialize, Serialize};

use crate::calendar::Micros;
use crate::geometry::{Fix, Span};
use crate::query::{Decided, Part, State};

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
    /// The time of its first fix.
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
