//! A fleet's upkeep and encounters, against whole tracks.

mod ahead;
mod encounters;
pub mod memory;
pub mod roaming;
mod sites;
mod upkeep;
