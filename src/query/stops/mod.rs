//! Stops: one row for each halt, as a person would write it in a diary.
//!
//! The rule has four steps, which `docs/how-it-works.md` explains: mark where the object
//! is still, unmark slow travel, turn what is left into rests, and join those at one place.
//! It runs on fixes in memory, and each step looks only a limited time around.

mod found;
mod join;
mod passing;
mod rests;
mod rule;
mod still;

pub use found::Found;
pub use rule::Rule;
