//! The questions, one to a file or folder.

mod identity;
mod longest;
mod period;
mod place;
mod ranking;
mod stats;
mod total;
mod visits;

pub use identity::{equal, hash};
pub use longest::hotspot;
pub use period::{ByPeriod, Period, Zone};
pub use place::Place;
pub use ranking::Ranking;
pub use stats::{Stats, stats};
pub use total::busiest_place;
pub use visits::visits;
