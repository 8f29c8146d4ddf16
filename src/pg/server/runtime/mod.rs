//! Living in a backend: loading, memory, errors, warnings and the planner.

mod allocator;
pub mod caught;
pub mod context;
pub mod guard;
pub mod heap;
mod load;
pub mod node;
mod planner;
pub mod report;
mod schema;
pub mod warnings;
