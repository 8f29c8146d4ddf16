//! What is reported of a place.

use crate::calendar::Micros;
use crate::geometry::{Point, Rect, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// From the start of the first visit to the end of the last.
    pub span: Span,
    pub total: Micros,
    pub visits: usize,
    /// The time-weighted mean position. A longitude is in [-180, 180).
    pub mean: Point,
    pub square: Rect,
    pub srid: i32,
}
