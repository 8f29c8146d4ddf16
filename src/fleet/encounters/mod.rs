//! The encounters among the objects of a fleet, a row at a time.
//!
//! Pairs of chunks that may be close come from a `sweep` through time, or from the
//! `neighbours` of a few chosen objects. Either way, `pairs` follows them and makes the rows.

mod chunks;
mod neighbours;
mod pairs;
mod sweep;

pub use chunks::{Chunk, Chunks, Key, Territory};
pub use neighbours::{MOST_NEIGHBOURS, Neighbours};
pub use pairs::Found;
pub use sweep::{MOST_PAIRS, Sweep};
