//! Living in a backend: loading, memory, errors, warnings and the planner.

pub mod allocator;
pub mod caught;
pub mod context;
pub mod guard;
mod load;
pub mod planner;
pub mod report;
mod schema;
pub mod warnings;
