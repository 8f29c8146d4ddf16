//! Fixes, edges, boxes, and the test of whether a box fits the square.

mod box_tree;
mod cell;
pub mod context;
mod course;
mod edge;
mod fitting;
mod fix;
mod gauge;
pub mod longitude;
mod outline;
mod queue;
mod rect;
pub mod scatter;
pub mod silence;
mod span;
mod summary;
mod sweep;
pub mod wgs84;

pub use box_tree::{BoxTree, Boxed};
pub use cell::{Cell, Leg};
pub use course::Course;
pub use edge::{Edge, path_around, within};
pub use fitting::fitting;
pub use fix::{Fix, Point};
pub use gauge::Gauge;
pub use outline::{Outline, Ring, Side, turn};
pub use queue::BoxQueue;
pub use rect::Rect;
pub use span::{Longest, Span, count_before, median};
pub use summary::Summary;
pub use sweep::{Bridge, Cells, Move, STEPS_BETWEEN_POLLS, Step, Sweep};

/// A minimum that lets loops vectorise, which the NaN handling of `f64::min` prevents. It gives `b`
/// if either is NaN.
#[inline(always)]
pub fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The counterpart of [`least`].
#[inline(always)]
pub fn most(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
