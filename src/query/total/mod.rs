//! The square with the most time over all visits.
//!
//! This is branch and bound over the centre of a square that is smaller by the tolerance. A
//! **region** is a box of such centres. No square of a region holds more time than their union
//! does. Once everything in that union fits one square of the full side, that square is at least as
//! good as the whole region.

mod best;
mod content;
mod lane;
mod raster;
mod region;
mod search;

use super::Place;
use crate::error::{Error, Number, Result};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::search::Finder;
use best::Best;

/// A square with no less time than any square of `1 - tolerance` times its side.
pub fn busiest_place(
    trajectory: &Trajectory,
    window: Span,
    side: Option<f64>,
    tolerance: f64,
) -> Result<Option<Place>> {
    if !(tolerance > 0.0 && tolerance < 1.0) {
        return Err(Error::parameter(format!(
            "tolerance must be above 0 and below 1, not {}",
            Number(tolerance)
        )));
    }
    let mut finder = Finder::new(trajectory, side)?;
    let (Some(window), Some(longest)) =
        (window.cut(trajectory.span()), finder.longest(trajectory, window, 0)?)
    else {
        return Ok(None);
    };
    let settings = finder.settings;
    let mut best = Best::new(trajectory, window, finder.stay(trajectory, longest)?)?;
    let scales = region::Scales::new(settings, tolerance);
    search::run(&mut best, &scales)?;
    best.into_place(&settings).map(Some)
}
