//! The one test of what fits the square, for building and for querying.

use super::wgs84::{SCALE, Scale};
use super::{Edge, Fix, Leg, Point, Rect, Span, least, most};
use crate::calendar::Micros;
use crate::settings::Settings;

/// Sixteen units in the last place. A path that touches both sides of the
/// square must not be pushed out by the rounding of an interpolation.
const LENIENCE: f64 = 1.0 + 16.0 * f64::EPSILON;

/// A square of one side under one ruler, and the rule for gaps.
#[derive(Clone, Copy, Debug)]
pub struct Gauge {
    side: f64,
    limit: f64,
    max_gap: Micros,
    /// `None` is the planar ruler.
    scale: Option<&'static Scale>,
}

impl Gauge {
    pub fn new(settings: &Settings) -> Self {
        Self {
            side: settings.side,
            limit: least(settings.side * LENIENCE, f64::MAX),
            max_gap: settings.max_gap.unwrap_or(Micros::MAX),
            scale: settings.is_lonlat().then(|| &*SCALE),
        }
    }

    pub fn is_lonlat(&self) -> bool {
        self.scale.is_some()
    }

    #[inline]
    pub fn is_gap(&self, a: &Fix, b: &Fix) -> bool {
        (b.t - a.t).abs() > self.max_gap
    }

    /// The width and height, in coordinates, of a square that holds `rect`.
    ///
    /// On lon/lat each is the least over the latitudes of the box. So a part of
    /// a box has no less room than the whole, which the sweep depends on.
    #[inline]
    pub fn room(&self, rect: &Rect) -> Point {
        let (nearest, farthest) = latitudes(rect);
        self.in_coordinates(self.limit, nearest, farthest)
    }

    #[inline]
    pub fn fits(&self, rect: &Rect) -> bool {
        rect.is_within(self.room(rect))
    }

    /// The least and the most half size of the squares centred in `centres`.
    pub fn half_sizes(&self, centres: &Rect) -> (Point, Point) {
        let (nearest, farthest) = latitudes(centres);
        let half = |x_at: f64, y_at: f64| {
            let mut half = self.in_coordinates(self.side / 2.0, x_at, y_at);
            if self.is_lonlat() {
                half.x = least(half.x, 180.0);
            }
            half
        };
        (half(nearest, farthest), half(farthest, nearest))
    }

    /// The square round `centre`. It stops at the poles and at one turn.
    pub fn square(&self, centre: Point) -> Rect {
        let centre = Rect::of(centre);
        let mut square = centre.grown(self.half_sizes(&centre).0);
        if self.is_lonlat() {
            square.min.y = most(square.min.y, -90.0);
            square.max.y = least(square.max.y, 90.0);
        }
        square
    }

    /// The square centred on a box that fits. Rounding never leaves part of
    /// the box outside.
    pub fn square_around(&self, rect: &Rect) -> Rect {
        self.square(rect.centre()).union(*rect)
    }

    /// The longest stay within `part` of `edge` that starts at the start of
    /// `part`, and the longest that ends at its end.
    pub fn stays_on_edge(&self, edge: &Edge, part: Span) -> [Span; 2] {
        let leg = Leg::between(&edge.from, &edge.to);
        let length = |t: Micros| {
            let point = edge.at(t);
            let rect = Rect::of(point);
            leg.reach(point, &rect, self.room(&rect)).min(part.duration())
        };
        [
            Span::new(part.start, part.start + length(part.start)),
            Span::new(part.end - length(part.end), part.end),
        ]
    }

    /// Whether the scale changes enough from `a` to `b` for the longest stay
    /// between them to lie at neither end. Within a degree of latitude, an end
    /// falls short by under 0.02%.
    #[inline]
    pub fn may_peak_between(&self, a: &Fix, b: &Fix) -> bool {
        self.is_lonlat() && (b.y - a.y).abs() > 1.0 && !self.is_gap(a, b)
    }

    /// The peaks that touch neither end of such an edge, in time order.
    ///
    /// Towards a pole, a square spans more longitude and less latitude. So a
    /// stay is longest where the edge crosses both in the same time, or else at
    /// the equator.
    #[cold]
    pub fn peaks_within(&self, edge: &Edge) -> impl Iterator<Item = Span> {
        let leg = Leg::between(&edge.from, &edge.to);
        let (mut low, mut high) = (0.0, 90.0);
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = f64::midpoint(low, high);
            let room = self.in_coordinates(self.limit, middle, middle);
            if room.x * leg.step.y.abs() < room.y * leg.step.x.abs() {
                low = middle;
            } else {
                high = middle;
            }
        }
        let room = self.in_coordinates(self.limit, high, high);
        let half = room.y / leg.step.y.abs() / 2.0;
        let at = move |share: f64| share * leg.duration as f64;
        [-high, high].into_iter().filter_map(move |latitude| {
            let middle = (latitude * leg.step.y.signum() - edge.from.y) / leg.step.y;
            let (start, end) = (at(middle - half).ceil() as Micros, at(middle + half) as Micros);
            (0 < start && start <= end && end < leg.duration)
                .then(|| Span::new(edge.from.t + start, edge.from.t + end))
        })
    }

    #[inline]
    fn in_coordinates(&self, length: f64, x_latitude: f64, y_latitude: f64) -> Point {
        match self.scale {
            None => Point { x: length, y: length },
            Some(scale) => {
                Point { x: length / scale.at(x_latitude).x, y: length / scale.at(y_latitude).y }
            }
        }
    }
}

/// The least and the most distance of the box from the equator, in degrees.
#[inline]
fn latitudes(rect: &Rect) -> (f64, f64) {
    (most(most(rect.min.y, -rect.max.y), 0.0), most(rect.max.y, -rect.min.y))
}
