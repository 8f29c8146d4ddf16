//! A fleet's report: one HTML page, in ASCII and under 5 MB.
//!
//! The numbers come from [`Answers`], which asks the fleet's own questions. The other files turn
//! them into words and shapes, and `templates/` has all markup and the style. The templates escape
//! every value but those marked `HtmlSafe`, which are templates themselves.

mod glance;
mod marks;
mod page;
mod periods;
mod places;
mod section;
mod source;
mod strip;
mod tiles;
mod track;
mod words;

pub use page::{Request, page};
pub use source::{Answers, Entry, Fleet, Object, Place, Problem, Summary, Totals};
pub use tiles::Tiles;
