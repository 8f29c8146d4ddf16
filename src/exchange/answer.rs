//! A stay or a place that comes in as an argument. Users can build such a row themselves, so its
//! fields may contradict each other.

use crate::calendar::Micros;
use crate::geometry::{Point, Rect, Span};
use crate::query::Place;
use crate::search::Stay;

pub struct Answer {
    pub span: Span,
    pub duration: Micros,
    /// Fixes or visits.
    pub count: i32,
    pub mean: Point,
    pub square: Rect,
    pub srid: i32,
}

impl From<Stay> for Answer {
    fn from(stay: Stay) -> Self {
        Self {
            span: stay.span,
            duration: stay.span.duration(),
            count: i32::try_from(stay.fixes).unwrap_or(i32::MAX),
            mean: stay.mean,
            square: stay.square,
            srid: stay.srid,
        }
    }
}

impl From<Place> for Answer {
    fn from(place: Place) -> Self {
        Self {
            span: place.span,
            duration: place.total,
            count: place.visits as i32,
            mean: place.mean,
            square: place.square,
            srid: place.srid,
        }
    }
}
