//! What is reported of a place.

use crate::calendar::Micros;
use crate::geometry::{Point, Rect, Span, Summary, longitude};
use crate::search::on_map;
use crate::settings::Settings;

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

impl Place {
    /// The place of some visits to `square`, each with its time and mean. There is at least one.
    pub(super) fn new(visits: &[(Span, Point)], square: Rect, settings: &Settings) -> Self {
        let total = visits.iter().map(|(span, _)| span.duration()).sum();
        let (mut span, mut summary) = (visits[0].0, Summary::new(total));
        for &(own, mean) in visits {
            let mean = longitude::beside(mean, square.centre(), settings.is_lonlat());
            summary.add(Rect::of(mean), mean, own.duration());
            span = span.union(own);
        }
        let (mean, square) = on_map(summary.mean(), square, settings);
        Self { span, total, visits: visits.len(), mean, square, srid: settings.srid }
    }
}
