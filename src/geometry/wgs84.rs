//! Metres on the WGS 84 ellipsoid.

use std::sync::LazyLock;

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::Point;

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);

const STEPS_PER_DEGREE: f64 = 8.0;
const POLE: usize = 90 * STEPS_PER_DEGREE as usize;

/// Metres in a degree of longitude (`x`) and of latitude (`y`), by latitude.
///
/// Interpolating in a table is true to a millionth, and keeps trigonometry out
/// of the sweep.
#[derive(Debug)]
pub struct Scale([Point; POLE + 2]);

pub static SCALE: LazyLock<Scale> = LazyLock::new(|| {
    Scale(std::array::from_fn(|step| {
        let latitude = step.min(POLE) as f64 / STEPS_PER_DEGREE;
        let (sin, cos) = latitude.to_radians().sin_cos();
        let across = prime_vertical_radius(sin);
        let along = across * (1.0 - ECCENTRICITY_SQUARED) * (across / EQUATORIAL_RADIUS).powi(2);
        Point { x: (across * cos).to_radians(), y: along.to_radians() }
    }))
});

static GEODESIC: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

impl Scale {
    /// The scale at `latitude` degrees from the equator.
    pub fn at(&self, latitude: f64) -> Point {
        let position = super::least(latitude * STEPS_PER_DEGREE, POLE as f64);
        let step = (position as i32 as usize).min(POLE);
        let (low, high, share) = (self.0[step], self.0[step + 1], position - step as i32 as f64);
        Point { x: low.x + (high.x - low.x) * share, y: low.y + (high.y - low.y) * share }
    }

    /// The shortest distance over the surface, in metres. For points within a degree it uses the
    /// scale halfway between them, which is much faster and true to 0.005%.
    #[inline(always)]
    pub fn distance(&self, a: Point, b: Point) -> f64 {
        #[cold]
        fn far(a: Point, b: Point) -> f64 {
            GEODESIC.inverse(a.y, a.x, b.y, b.x)
        }
        let (east, north) = (b.x - a.x, b.y - a.y);
        if (east.abs() > 1.0) | (north.abs() > 1.0) {
            return far(a, b);
        }
        let scale = self.at((a.y + north / 2.0).abs());
        ((east * scale.x).powi(2) + (north * scale.y).powi(2)).sqrt()
    }
}

fn prime_vertical_radius(sin_latitude: f64) -> f64 {
    EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_latitude * sin_latitude).sqrt()
}

pub const MEAN_RADIUS: f64 = EQUATORIAL_RADIUS * (1.0 - FLATTENING / 3.0);
/// Bounds on the metres in a degree of latitude, or of longitude on the equator.
pub const LONGEST_DEGREE: f64 = 111_700.0;
pub const SHORTEST_DEGREE: f64 = 110_500.0;

/// The unit vector that points up at a longitude and latitude.
pub fn upward(point: Point) -> [f64; 3] {
    let (sin, cos) = point.y.to_radians().sin_cos();
    let (east, front) = point.x.to_radians().sin_cos();
    [cos * front, cos * east, sin]
}

/// A point of the surface in metres from the centre of the earth.
pub fn in_space(point: Point) -> [f64; 3] {
    let [x, y, sin] = upward(point);
    let radius = prime_vertical_radius(sin);
    [x, y, (1.0 - ECCENTRICITY_SQUARED) * sin].map(|part| radius * part)
}

/// The straight way through the earth between two points that are `distance` apart on it.
pub fn chord(distance: f64) -> f64 {
    2.0 * MEAN_RADIUS * (distance / (2.0 * MEAN_RADIUS)).sin()
}

pub fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
