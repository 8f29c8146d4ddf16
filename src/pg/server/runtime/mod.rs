//! Living in a backend: loading, memory, errors, warnings and the planner.

mod allocator;
mod caught;
mod context;
mod heap;
mod load;
mod node;
mod planner;
mod report;
mod schema;

pub use caught::{Caught, catch, guarded};
pub use context::{Kept, free_after_statement, place_in, statement};
pub use heap::{SLACK_BYTES, give_back, has_grown, in_use};
pub use node::{cast, items};
pub use report::{notice, poll, poll_memory, refuse, warn, warning};
