//! OGC Moving Features JSON, as MobilityDB and MovingPandas use it.

mod document;
mod read;
mod systems;
mod write;

pub use document::Document;
pub use read::read;
pub use write::write;
