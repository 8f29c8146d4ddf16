//! The functions that SQL calls, under the topics of the install scripts.

mod aggregate;
pub mod areas;
pub mod ask;
mod chunks;
mod diary;
mod edit;
pub mod encounters;
mod exchange;
mod files;
mod look;
mod places;
mod postgis;
mod settings;
mod silences;
mod value;
