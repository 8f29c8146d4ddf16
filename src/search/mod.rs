//! The searches for a longest stay, which the questions share.

pub mod any_side;
pub mod approximate;
mod block;
mod chunks;
mod exact;
mod extend;
mod finder;
mod history;
mod stay;
mod survey;

pub use block::{Block, Pages};
pub use chunks::hotspot_of_chunks;
pub use extend::extend;
pub use finder::Finder;
pub use stay::{Stay, on_map, summarise};
