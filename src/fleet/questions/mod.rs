//! The questions about one object of a fleet, and about the places of all.
//!
//! Each reads an object's [`Track`], and gives what the function of the same name gives for a whole
//! value. It opens a chunk only if the figures stored beside it are not enough.

mod ahead;
mod crossings;
mod longest;
mod path;
mod pieces;
mod places;
mod stretch;
mod summary;
mod timeline;
mod track;
mod visits;

pub use ahead::{Ahead, Keyed, Known};
pub use crossings::{Crossing, crossings};
pub use longest::{longest_stay, next_period};
pub use path::{path_in, position};
pub use places::{Places, SharedPlace};
pub use summary::{Totals, summaries};
pub use timeline::timeline;
pub use track::{Bound, Packed, Records, Row, Track};
pub use visits::{site_visits, visits};
