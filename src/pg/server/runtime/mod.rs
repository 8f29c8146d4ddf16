//! Living in a backend: loading, memory, errors, warnings and the planner.

mod allocator;
#[cfg(not(target_os = "macos"))]
mod catching;
pub mod caught;
pub mod context;
pub mod guard;
pub mod heap;
mod load;
pub mod planner;
pub mod report;
mod schema;
pub mod warnings;
