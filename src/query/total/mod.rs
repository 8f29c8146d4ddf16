//! The square with the most time over all visits.
//!
//! This is branch and bound over the centre of a square that is smaller by the tolerance. A
//! **region** is a box of such centres. No square of a region holds more time than their union
//! does. Once everything in that union fits one square of the full side, that square is at least as
//! good as the whole region.

mod content;
mod lane;
mod raster;
mod region;
mod search;

pub use search::busiest_place;
