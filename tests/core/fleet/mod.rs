//! A fleet's upkeep, against whole tracks.

pub mod memory;
pub mod roaming;
mod upkeep;
