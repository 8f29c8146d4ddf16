//! What happens when a backend loads the library.

use super::{allocator, caught, planner, report};

pgrx::pg_module_magic!();

#[pgrx::pg_guard]
pub extern "C-unwind" fn _PG_init() {
    allocator::restock();
    caught::make_room();
    report::capture_no_backtrace_for_expected_errors();
    planner::install_hook();
    crate::pg::server::database::guard_statistics();
}
