//! A stay or a place that comes in as an argument. Users can build such a row themselves, so its
//! fields may contradict each other.

use crate::calendar::Micros;
use crate::geometry::{Point, Rect, Span};

pub struct Answer {
    pub span: Span,
    pub duration: Micros,
    /// Fixes or visits.
    pub count: i32,
    pub mean: Point,
    pub square: Rect,
    pub srid: i32,
}
