//! What happens when a backend loads the library.

use super::{allocator, caught, planner, report};

pgrx::pg_module_magic!();

#[unsafe(no_mangle)]
extern "C-unwind" fn _PG_init() {
    allocator::restock();
    crate::ON_POLL.get_or_init(|| report::poll);
    report::capture_no_backtrace_for_expected_errors();
    crate::pg::server::database::guard_statistics();
    // SAFETY: this frame has nothing to drop.
    unsafe { caught::guarded(planner::install_hook) };
}
