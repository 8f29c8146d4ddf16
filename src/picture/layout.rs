//! The measures that all parts of a picture share, in pixels.

pub const WIDTH: f64 = 800.0;
pub const MARGIN: f64 = 20.0;
