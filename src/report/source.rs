//! What a report is made from.

use crate::Poll;
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::{Fix, Point, Span};
use crate::query::{Period, State};
use crate::settings::Settings;

/// The questions of a fleet. An object is named by its position in [`Fleet::objects`].
pub trait Answers {
    /// The start of the earliest timeline.
    fn first_time(&self) -> Result<Option<Micros>>;

    /// The places of all the fleet's objects, busiest first.
    fn places(&self, window: Span, count: usize) -> Result<Vec<Place>>;

    /// In time order.
    fn summary(&self, object: usize, window: Span, period: Period) -> Result<Vec<Summary>>;

    /// In time order.
    fn timeline(&self, object: usize, window: Span) -> Result<Vec<Entry>>;

    /// The kind of the timeline's row at `t`. Where two meet, it is the greater.
    fn state_at(&self, object: usize, t: Micros) -> Result<State>;

    /// The site at each of one or more points, as far as the reader may know.
    fn sites(&self, srid: i32, points: Vec<Point>) -> Result<Vec<Option<String>>>;

    /// The fixes of a slice, which has a made-up fix at each end that falls on an edge.
    fn track(&self, object: usize, window: Span) -> Result<Vec<Fix>>;
}

pub struct Fleet<'a> {
    pub source: &'a dyn Answers,
    pub name: String,
    pub settings: Settings,
    pub assumed_after: Option<Micros>,
    pub now: Micros,
    pub refreshed_at: Option<Micros>,
    pub has_pending_changes: bool,
    /// In the order of their ids.
    pub objects: Vec<Object>,
    /// The problems of rows without an id.
    pub problems: Vec<Problem>,
    /// Whether the objects were chosen with `ids`.
    pub is_selection: bool,
    pub poll: Poll,
}

#[derive(Default)]
pub struct Object {
    pub name: String,
    /// Its last fix of all time.
    pub latest: Option<Fix>,
    /// Whether the view `latest` takes it to be at a stop now.
    pub is_waiting: bool,
    pub problems: Vec<Problem>,
}

pub struct Problem {
    pub text: String,
    pub rows: i64,
    pub span: Option<Span>,
}

#[derive(PartialEq, Eq)]
pub enum ProblemKind {
    Failure,
    /// Rows that are in no answer.
    Unusable,
    Jump,
    /// Fixes that the fleet has kept, though their rows went.
    Gone,
}

impl Problem {
    pub fn kind(&self) -> ProblemKind {
        match self.text.as_str() {
            "impossible jump" => ProblemKind::Jump,
            "rows gone" => ProblemKind::Gone,
            text if text.starts_with("failed") => ProblemKind::Failure,
            _ => ProblemKind::Unusable,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub stops: i64,
    pub distance: f64,
    pub moving: Micros,
    pub stopped: Micros,
    pub assumed: Micros,
}

impl Totals {
    pub fn plus(self, other: Self) -> Self {
        Self {
            stops: self.stops + other.stops,
            distance: self.distance + other.distance,
            moving: self.moving.saturating_add(other.moving),
            stopped: self.stopped.saturating_add(other.stopped),
            assumed: self.assumed.saturating_add(other.assumed),
        }
    }

    /// The time for which there is a position.
    pub fn known(&self) -> Micros {
        self.moving + self.stopped
    }
}

/// One period of one object.
pub struct Summary {
    pub span: Span,
    pub totals: Totals,
    pub first_departure: Option<Micros>,
    pub last_arrival: Option<Micros>,
}

/// A row of a timeline.
#[derive(Clone, Copy)]
pub struct Entry {
    pub kind: State,
    pub span: Span,
    pub fixes: i64,
    /// Of a stop.
    pub point: Option<Point>,
    /// Of a trip.
    pub distance: Option<f64>,
    pub silence: Micros,
    pub assumed: Micros,
}

pub struct Place {
    pub point: Point,
    pub total: Micros,
    pub assumed: Micros,
    pub stops: i64,
    pub objects: i64,
}
