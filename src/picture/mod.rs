//! Pictures of a path, as SVG. Each is ASCII and under 500 kB.

mod label;
mod layout;
mod legend;
mod path;
mod places;
mod stays;
mod survey;
mod tags;
mod ticks;
mod timeline;
mod view;

pub use places::map;
pub use stays::stays;
pub use ticks::Clock;
