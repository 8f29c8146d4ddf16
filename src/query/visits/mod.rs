//! The times that a path spends in an area.

mod circle;
mod collector;
mod frame;
mod joined;
mod polygon;

pub use circle::{Ball, around_circle, near};
pub use frame::visits;
pub use joined::{Visit, Visits, joined_visits};
pub use polygon::{Polygon, require_srid, require_vertices, within};
