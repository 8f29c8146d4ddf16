//! A faster test of what fits the square, for many boxes in a row.

use super::gauge::latitudes;
use super::{Gauge, Point, Rect};

/// The degrees by which a band reaches beyond the box that it is made for.
const MARGIN: f64 = 0.05;
/// Far more than the share by which rounding can move the room.
const ROUNDING: f64 = 1e-9;

/// [`Gauge::fits`] for a series of boxes that lie near each other. It bounds the room
/// within a band of latitudes, which decides nearly all of them without a division.
pub struct Fitting<'a> {
    gauge: &'a Gauge,
    south: f64,
    north: f64,
    least_room: Point,
    most_room: Point,
}

impl<'a> Fitting<'a> {
    pub fn new(gauge: &'a Gauge) -> Self {
        Self::around(Rect::of(Point::default()), gauge)
    }

    #[inline(always)]
    pub fn fits(&mut self, rect: Rect) -> bool {
        if (rect.min.y < self.south) | (self.north < rect.max.y) {
            *self = Self::around(rect, self.gauge);
        }
        let surely = rect.is_within(self.least_room);
        if surely == rect.is_within(self.most_room) {
            return surely;
        }
        std::hint::cold_path();
        self.gauge.fits(&rect)
    }

    #[cold]
    fn around(rect: Rect, gauge: &'a Gauge) -> Self {
        let margin = if gauge.is_lonlat() { MARGIN } else { f64::INFINITY };
        let rect = rect.grown(Point { x: 0.0, y: margin });
        let (nearest, farthest) = latitudes(&rect);
        let [less, more] = [-ROUNDING, ROUNDING].map(|by| gauge.limit * (1.0 + by));
        Self {
            gauge,
            south: rect.min.y,
            north: rect.max.y,
            least_room: gauge.in_coordinates(less, nearest, farthest),
            most_room: gauge.in_coordinates(more, farthest, nearest),
        }
    }
}
