//! The times at which two objects were together.
//!
//! `descent` and `solver` find the raw meetings of two trajectories, and a [`Pair`] joins them
//! into rows. [`encounters`] gives it two whole trajectories, and a fleet gives it chunks.

mod descent;
mod pair;
mod question;
mod reach;
mod solver;

pub use pair::{Approach, Encounter, Pair, PairsOver, encounters};
pub use question::Question;
pub use reach::Reach;
