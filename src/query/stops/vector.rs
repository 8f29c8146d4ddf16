//! Displacements in sides, and the one shape of density that the model uses.

use std::ops::{Add, Mul, Sub};

/// So many sides east and north.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector(pub f64, pub f64);

impl Vector {
    /// The square of its length.
    pub fn square(self) -> f64 {
        self.dot(self)
    }

    pub fn dot(self, other: Self) -> f64 {
        self.0 * other.0 + self.1 * other.1
    }
}

/// How likely it is to miss a prediction by a distance whose square is `square_miss`, if `variance`
/// is the square of the usual miss along one axis.
///
/// This is Student's t in the plane with four degrees of freedom, up to a constant factor. Its
/// tails are heavy, so one odd fix does not decide much. It takes only arithmetic, which every
/// machine rounds alike.
pub fn density(square_miss: f64, variance: f64) -> f64 {
    let spread = variance + square_miss / 4.0;
    square(variance) / (square(spread) * spread)
}

pub fn square(value: f64) -> f64 {
    value * value
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}
