//! The times that a path spends in an area.

mod circle;
mod collector;
mod frame;
mod polygon;

pub use circle::near;
pub use frame::visits;
pub use polygon::{Polygon, within};
