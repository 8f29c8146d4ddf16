//! What a fleet keeps of each object, besides its chunks and its timeline.

use zerocopy::little_endian::{F64, I64, U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::calendar::Micros;
use crate::geometry::{Fix, Point, Span};
use crate::query::{Part, State};

/// How far an object's track goes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
}

/// A settled point in the timeline, from which a refresh goes on when new fixes arrive. So it need
/// not go back to the start of a long stop or trip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Checkpoint {
    /// The row that was going on, up to a fix.
    pub row: Part,
    /// The checkpoint is valid as long as the fixes up to this time do not change.
    pub basis: Micros,
    /// About how many of the last fixes it takes to go on from here.
    pub fixes_needed: usize,
}

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Record {
    kind: u8,
    has_open_start: u8,
    fixes_needed: U32,
    fixes: U64,
    /// The basis, the start, the end, the silence, the assumed time and the weight.
    times: [I64; 6],
    /// The distance, the top speed, and the first, last and mean position.
    numbers: [F64; 8],
}

impl Checkpoint {
    pub fn to_bytes(&self) -> Vec<u8> {
        let Part { span, silence, assumed, weight, from, to, mean, .. } = self.row;
        let Part { kind, fixes, distance, max_speed, .. } = self.row;
        let record = Record {
            kind: kind as u8,
            has_open_start: self.row.is_open[0].into(),
            fixes_needed: u32::try_from(self.fixes_needed).unwrap_or(u32::MAX).into(),
            fixes: fixes.into(),
            times: [self.basis, span.start, span.end, silence, assumed, weight].map(Into::into),
            numbers: [distance, max_speed, from.x, from.y, to.x, to.y, mean.x, mean.y]
                .map(Into::into),
        };
        record.as_bytes().to_vec()
    }

    /// `None` if the bytes are not a checkpoint. That is harmless, since a checkpoint only saves
    /// work.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let record = Record::ref_from_bytes(bytes).ok()?;
        let [basis, start, end, silence, assumed, weight] = record.times.map(I64::get);
        let [distance, max_speed, points @ ..] = record.numbers.map(F64::get);
        let [from, to, mean] = [0, 2, 4].map(|i| Point { x: points[i], y: points[i + 1] });
        let row = Part {
            kind: *[State::Gap, State::Trip, State::Stop].get(usize::from(record.kind))?,
            span: Span::new(start, end),
            fixes: record.fixes.get(),
            silence,
            assumed,
            distance,
            max_speed,
            from,
            to,
            mean,
            weight,
            continues: false,
            is_open: [record.has_open_start != 0, false],
        };
        Some(Self { row, basis, fixes_needed: record.fixes_needed.get() as usize })
    }
}
