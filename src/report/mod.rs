//! A fleet's report: one HTML page, in ASCII and under 5 MB.
//!
//! The numbers come from the fleet's own questions. `templates/` has all markup and the style, and
//! writes each figure through `words`. The templates escape every text.

mod glance;
mod marks;
mod page;
mod periods;
mod section;
mod source;
mod strip;
mod tiles;
mod words;

pub use page::page;
pub use source::{Fleet, Object, Problem};
pub use tiles::Tiles;
