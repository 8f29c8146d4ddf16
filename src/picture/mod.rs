//! Pictures of a path, as SVG. Each is ASCII and under 500 kB.
//!
//! [`Map`] draws every map, those of a fleet's report too. `document` puts a title, a legend and a
//! timeline round the map of one trajectory.

mod document;
pub(crate) mod label;
mod map;
mod markup;
mod path;
pub(crate) mod ticks;
mod timeline;

pub use document::map;
pub(crate) use map::{LegKind, Map, Outline};
pub(crate) use markup::render;
pub(crate) use path::Path;
pub use ticks::WallClock;
