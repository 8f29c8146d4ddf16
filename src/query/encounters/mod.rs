//! The times at which two objects were together.
//!
//! [`encounters`] asks two trajectories. Histories in chunks take the same steps:
//! 1. [`Question::meetings`] solves each pair of chunks that may be close, in time order.
//! 2. [`Encounters::new`] makes rows of all those meetings.
//! 3. [`Encounters::measure`] gets each pair of chunks that shares time with a row.

mod descent;
mod line;
mod reach;
mod rows;
mod solver;

pub use reach::Reach;
pub use rows::{Approach, Encounter, Encounters, Question, encounters};
pub use solver::Meeting;
