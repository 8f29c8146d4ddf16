//! The functions that SQL calls, under the topics of the install scripts.

mod aggregate;
mod ask;
mod diary;
mod edit;
mod exchange;
mod files;
mod look;
mod postgis;
mod value;
mod visits;

pub use diary::PartRow;
pub use visits::EncounterRow;
