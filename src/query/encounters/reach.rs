//! Whether two positions are within a distance of each other.
//!
//! On lon/lat it measures the chord between them, which needs no special case at the antimeridian
//! or the poles. A **length** in this file is such a chord. In the plane it is half the distance,
//! so that no difference of coordinates overflows.

use std::f64::consts::PI;

use crate::geometry::wgs84::{LONGEST_DEGREE, MEAN_RADIUS, SCALE, SHORTEST_DEGREE, in_space};
use crate::geometry::{Point, Rect, least, longitude, most, wgs84};

/// Up to this distance, the chord on the ellipsoid gives the distance to 0.3%. Beyond it, the chord
/// on a sphere is more accurate.
const QUARTER_TURN: f64 = 10_000_000.0;
/// The share of a coordinate by which an interpolated position may be off.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// In metres. An edge that bends less than this is never halved.
const SMALLEST_BEND: f64 = 1e-6;

/// A vector in space. For planar coordinates, its third component is 0.
pub type Offset = [f64; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Surface {
    Plane,
    Ellipsoid,
    Sphere,
}

#[derive(Clone, Copy, Debug)]
pub struct Reach {
    distance: f64,
    surface: Surface,
    /// The length that corresponds to the distance that was asked for.
    pub(super) limit: f64,
}

impl Reach {
    /// `distance` is not negative, and may be infinite.
    pub(super) fn new(distance: f64, lonlat: bool) -> Self {
        let (surface, limit) = match distance {
            _ if !lonlat => (Surface::Plane, distance / 2.0),
            ..=QUARTER_TURN => (Surface::Ellipsoid, wgs84::chord(distance)),
            _ if distance < PI * MEAN_RADIUS => (Surface::Sphere, wgs84::chord(distance)),
            _ => (Surface::Sphere, f64::INFINITY),
        };
        Self { distance, surface, limit }
    }

    pub fn is_lonlat(&self) -> bool {
        self.surface != Surface::Plane
    }

    /// The most by which each coordinate can differ between a position in `rect` and a position
    /// within reach of it.
    pub fn margin(&self, rect: &Rect) -> Point {
        let distance = self.distance + 4.0 * self.noise(&[rect.min, rect.max]);
        if !self.is_lonlat() {
            return Point { x: distance, y: distance };
        }
        let y = 1.01 * distance / SHORTEST_DEGREE;
        let x = match most(rect.max.y, -rect.min.y) + y {
            farthest if farthest < 90.0 => 1.01 * distance / SCALE.at(farthest).x,
            _ => f64::INFINITY,
        };
        Point { x, y }
    }

    /// Whether nothing in `a` can be within reach of anything in `b`.
    pub fn separates(&self, a: &Rect, b: &Rect) -> bool {
        let differences =
            [b.min.x - a.max.x, b.min.y - a.max.y, b.max.x - a.min.x, b.max.y - a.min.y];
        self.rules_out(&differences.into(), self.margin(&a.union(*b)))
    }

    /// Whether all differences of coordinates in a box lie beyond the margin.
    pub(super) fn rules_out(&self, differences: &Rect, margin: Point) -> bool {
        let near = Rect::of(Point::default()).grown(margin);
        let Rect { min, max } = differences;
        if !self.is_lonlat() || most(max.x, -min.x) <= 180.0 {
            return !near.meets(differences);
        }
        max.y < -margin.y
            || margin.y < min.y
            || longitude::turns_onto(differences, &near).is_empty()
    }

    pub(super) fn offset(&self, a: Point, b: Point) -> Offset {
        let [from, to] = [a, b].map(|point| match self.surface {
            Surface::Plane => [point.x / 2.0, point.y / 2.0, 0.0],
            Surface::Ellipsoid => in_space(point),
            Surface::Sphere => wgs84::upward(point).map(|part| part * MEAN_RADIUS),
        });
        [0, 1, 2].map(|i| to[i] - from[i])
    }

    /// The largest rounding error in the length of an offset between these positions.
    pub(super) fn noise(&self, points: &[Point]) -> f64 {
        let size = points.iter().fold(0.0, |size, p| most(most(p.x.abs(), p.y.abs()), size));
        ROUNDING
            * if self.is_lonlat() { most(size, longitude::TURN) * LONGEST_DEGREE } else { size }
    }

    /// How far the offset can stray from a straight line while one object goes from `a[0]`
    /// to `a[1]` and the other likewise. A path that is straight in degrees bends in space.
    pub(super) fn bend(&self, a: [Point; 2], b: [Point; 2]) -> f64 {
        if !self.is_lonlat() {
            return 0.0;
        }
        let angle = |p: Point, q: Point| ((q.x - p.x).abs() + (q.y - p.y).abs()).to_radians();
        let own = |[from, to]: [Point; 2]| {
            let rect = Rect::of(from).with(to);
            let across = SCALE.at(rect.clamp(Point::default()).y.abs()).x;
            (rect.width() * across + rect.height() * LONGEST_DEGREE) * angle(from, to) / 4.0
        };
        // Two paths that run side by side bend alike, and their offset hardly does.
        let turns = longitude::normalising_shift(b[0].x - a[0].x);
        let apart = [0, 1].map(|i| Point { x: b[i].x - a[i].x + turns, y: b[i].y - a[i].y });
        let widest = most(angle(Point::default(), apart[0]), angle(Point::default(), apart[1]));
        let step = most(angle(a[0], a[1]), angle(b[0], b[1]));
        let shared = step * (widest * step + 2.0 * angle(apart[0], apart[1]));
        least(own(a) + own(b), shared * LONGEST_DEGREE.to_degrees() / 8.0)
    }

    /// The largest bend that can be ignored in an offset that is at least `length` long.
    pub(super) fn harmless_bend(&self, length: f64) -> f64 {
        // Near the far side of the earth, a small change of the chord is a large distance.
        let share = if self.surface == Surface::Sphere { 1e-5 } else { 1e-4 };
        most(share * least(length, self.limit), SMALLEST_BEND)
    }
}

/// The distance between two lon/lat points, and the point halfway, whose longitude is in [-180,
/// 180). Swapping the two points gives bit for bit the same result.
pub(super) fn distance_and_middle(mut points: [Point; 2]) -> (f64, Point) {
    let on_map = |point: Point| point.shifted(longitude::normalising_shift(point.x));
    points = points.map(on_map);
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let (a, b) = (points[0], longitude::beside(points[1], points[0], true));
    let middle = if (b.x - a.x).abs() <= 1.0 {
        a.midway(b)
    } else {
        let [x, y, z] = [0, 1, 2].map(|i| wgs84::upward(a)[i] + wgs84::upward(b)[i]);
        Point { x: y.atan2(x).to_degrees(), y: z.atan2(x.hypot(y)).to_degrees() }
    };
    (SCALE.distance(a, b), on_map(middle))
}
