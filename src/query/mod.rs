//! The questions, one to a file, and the searches that they share.

mod any_side;
pub mod approximate;
mod block;
mod chunks;
mod exact;
mod extend;
mod finder;
mod identity;
mod period;
mod ranking;
mod stay;
mod total;
mod visits;

pub use chunks::hotspot_of_chunks;
pub use finder::hotspot;
pub use identity::{equal, hash};
pub use period::{ByPeriod, Period, Zone};
pub use ranking::Ranking;
pub use stay::Stay;
pub use total::{Place, busiest_place};
pub use visits::visits;
