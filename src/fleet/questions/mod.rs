//! The questions about one object of a fleet, and about the places of all.
//!
//! Each reads an object's [`Records`], and gives what the function of the same name gives for its
//! whole track. It opens a chunk only if the figures stored beside it are not enough.

mod crossings;
mod longest;
mod moments;
mod passes;
mod pieces;
mod places;
mod records;
mod rows;
mod site_visits;
mod stretch;
mod summary;
mod timeline;
mod tracks;
mod visits;

pub use crossings::{Crossing, crossings};
pub use longest::{longest_stay, next_period};
pub use moments::{assumed_in, position};
pub use places::{Places, SharedPlace, Stop};
pub use records::{Bound, Records, Track};
pub use site_visits::SiteVisits;
pub use summary::{Summaries, Totals};
pub use timeline::Timeline;
pub use tracks::sliced;
pub use visits::visits;
