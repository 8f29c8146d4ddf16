//! Pictures of a path, as SVG. Each is ASCII and under 500 kB.
//!
//! A fleet's report shares the labels, the arrows, the clock and the view.

pub(crate) mod label;
mod layout;
mod legend;
pub(crate) mod path;
mod places;
mod survey;
mod tags;
pub(crate) mod ticks;
mod timeline;
pub(crate) mod view;

pub use places::map;
pub use ticks::Clock;
