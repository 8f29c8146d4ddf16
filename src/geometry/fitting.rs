//! A faster test of what fits the square, for many boxes in a row.

use super::gauge::latitudes;
use super::{Gauge, Point, Rect};

/// The degrees by which a band reaches beyond the box that it is made for.
const MARGIN: f64 = 0.05;
/// Far more than the share by which rounding can move the room.
const ROUNDING: f64 = 1e-9;

/// [`Gauge::fits`] for a series of boxes that lie near each other. It bounds the room
/// within a band of latitudes, which decides nearly all of them without a division.
pub fn fitting(gauge: &Gauge) -> impl FnMut(Rect) -> bool {
    let (mut band, mut least_room, mut most_room) =
        (Rect::EMPTY, Point::default(), Point::default());
    #[inline(always)]
    move |rect| {
        if (rect.min.y < band.min.y) | (band.max.y < rect.max.y) {
            std::hint::cold_path();
            band =
                rect.grown(Point { x: 0.0, y: if gauge.is_lonlat() { MARGIN } else { f64::MAX } });
            let (nearest, farthest) = latitudes(&band);
            least_room = gauge.in_coordinates(gauge.limit * (1.0 - ROUNDING), nearest, farthest);
            most_room = gauge.in_coordinates(gauge.limit * (1.0 + ROUNDING), farthest, nearest);
        }
        let surely = rect.is_within(least_room);
        if surely == rect.is_within(most_room) {
            return surely;
        }
        std::hint::cold_path();
        gauge.fits(&rect)
    }
}
