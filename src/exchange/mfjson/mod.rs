//! OGC Moving Features JSON, as MobilityDB and MovingPandas use it.

mod read;
mod write;

pub use read::{Document, read};
pub use write::write;
