//! Fleets: tracks of any length that follow a table, as far as that needs no server.
//!
//! An object's track is kept in small [`chunk`]s, with its timeline beside them. `upkeep` brings
//! both up to date with the rows that a [`Reading`] found, through the trait [`Store`].
//! [`questions`] reads them.

mod backlog;
mod cells;
pub mod chunk;
mod draft;
pub mod encounters;
pub mod questions;
mod reading;
mod setup;
mod shelf;
pub mod sites;
mod spans;
mod store;
mod upkeep;

pub use crate::clock::{Clock, Raw, USABLE};
pub use backlog::{Cause, Entry, Task};
pub use cells::Cells;
pub use draft::Draft;
pub use reading::{Reading, Readout, Skipped};
pub use setup::Setup;
pub use shelf::shelf;
pub use spans::Spans;
pub use store::{Checkpoint, Latest, Progress, Store};
pub use upkeep::{Change, Runs, Upkeep};
