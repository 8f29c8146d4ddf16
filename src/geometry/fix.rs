//! Positions, with and without a time.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::calendar::{FINITE, Micros, Utc};
use crate::error::{Error, Number, Result};

/// The accepted longitudes and latitudes, as west, south, east and north.
const DEGREES: [f64; 4] = [-180.0, -90.0, 360.0, 90.0];

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// One position at one time.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, FromBytes, IntoBytes, Immutable, Serialize, Deserialize,
)]
#[repr(C)]
pub struct Fix {
    pub t: Micros,
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn at(self, t: Micros) -> Fix {
        let Self { x, y } = self;
        Fix { t, x, y }
    }

    pub fn shifted(self, east: f64) -> Self {
        Self { x: self.x + east, ..self }
    }

    /// Refuses a position that a user gave, if no trajectory could be there.
    pub fn require_usable(self, lonlat: bool) -> Result<()> {
        let (x, y, fix) = (Number(self.x), Number(self.y), self.at(0));
        if !fix.is_finite() {
            Err(Error::parameter(format!("the position ({x}, {y}) is not finite")))
        } else if !fix.is_usable(lonlat) {
            Err(Error::with_hint(
                format!("the position ({x}, {y}) is no longitude and latitude"),
                "With SRID 4326, x is the longitude and y the latitude, in degrees.",
            ))
        } else {
            Ok(())
        }
    }

    pub fn midway(self, other: Self) -> Self {
        Self { x: self.x.midpoint(other.x), y: self.y.midpoint(other.y) }
    }
}

impl Fix {
    pub fn point(&self) -> Point {
        Point { x: self.x, y: self.y }
    }

    pub fn shifted(self, east: f64) -> Self {
        self.point().shifted(east).at(self.t)
    }

    pub fn to_le_bytes(self) -> [[u8; 8]; 3] {
        [self.t.to_le_bytes(), self.x.to_le_bytes(), self.y.to_le_bytes()]
    }

    pub fn from_le_bytes([t, x, y]: [[u8; 8]; 3]) -> Self {
        Self { t: Micros::from_le_bytes(t), x: f64::from_le_bytes(x), y: f64::from_le_bytes(y) }
    }

    pub fn is_finite(&self) -> bool {
        FINITE.contains(&self.t) & self.x.is_finite() & self.y.is_finite()
    }

    /// Whether the position is an accepted longitude and latitude.
    pub fn is_degrees(&self) -> bool {
        let [west, _, east, north] = DEGREES;
        (west..=east).contains(&self.x) & (self.y.abs() <= north)
    }

    /// Whether a trajectory can hold this fix.
    pub fn is_usable(&self, lonlat: bool) -> bool {
        self.is_finite() & (!lonlat | self.is_degrees())
    }

    /// [`Self::is_usable`] for many fixes, without their times.
    pub fn have_usable_positions(fixes: &[Self], lonlat: bool) -> bool {
        let [west, south, east, north] =
            if lonlat { DEGREES } else { [f64::MIN, f64::MIN, f64::MAX, f64::MAX] };
        fixes.iter().fold(true, |all, fix| {
            all & (west <= fix.x) & (south <= fix.y) & (fix.x <= east) & (fix.y <= north)
        })
    }
}

/// The fix as the text form has it.
impl Display for Fix {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (x, y) = (Number(self.x), Number(self.y));
        write!(f, "POINT({x} {y})@{}", Utc(self.t))
    }
}
