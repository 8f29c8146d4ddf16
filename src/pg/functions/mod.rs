//! The functions that SQL calls, under the topics of the install scripts.

mod aggregate;
mod ask;
pub mod diary;
mod edit;
mod exchange;
mod files;
mod look;
mod postgis;
mod value;
pub mod visits;
