//! The functions that SQL calls, under the topics of the install scripts.

mod aggregate;
mod ask;
mod chunks;
mod edit;
mod look;
mod planning;
mod postgis;
mod settings;
mod value;
