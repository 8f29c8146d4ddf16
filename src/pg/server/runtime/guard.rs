//! The way in from the server, and the way out for an error.

use std::ffi::{c_int, c_void};

use pgrx::PgSqlErrorCode::ERRCODE_OUT_OF_MEMORY;
use pgrx::pg_sys::{self, ErrorContextCallback};

use super::allocator;
use super::report::poll_memory;

/// Runs `work` for the server, and raises its panic as the server's error.
///
/// pgrx copies an error into the current memory context, both when it catches
/// one and when it raises one. If that fails it tries again until the server
/// panics. So the reserve is released before the first, and the second happens
/// in the context that the server keeps for errors.
///
/// # Safety
/// The caller's frames, up to the server's, have nothing to drop.
#[inline]
pub unsafe fn guarded<R>(work: impl FnOnce() -> R) -> R {
    unsafe extern "C-unwind" fn on_report(_: *mut c_void) {
        unsafe extern "C-unwind" {
            fn geterrcode() -> c_int;
        }
        // SAFETY: the server calls this while it makes a report.
        if unsafe { geterrcode() } == ERRCODE_OUT_OF_MEMORY as c_int {
            allocator::release();
        }
    }

    struct Leave {
        callbacks: *mut ErrorContextCallback,
        has_failed: bool,
    }

    impl Drop for Leave {
        #[inline]
        fn drop(&mut self) {
            // SAFETY: it undoes what was done below. Whoever catches an error
            // chooses the memory context anew.
            unsafe {
                pg_sys::error_context_stack = self.callbacks;
                if self.has_failed {
                    pg_sys::CurrentMemoryContext = pg_sys::ErrorContext;
                }
            }
        }
    }

    // SAFETY: the callback is unlinked before its frame ends.
    unsafe {
        pg_sys::panic::pgrx_extern_c_guard(|| {
            let previous = pg_sys::error_context_stack;
            let mut callback = ErrorContextCallback {
                previous,
                callback: Some(on_report),
                arg: std::ptr::null_mut(),
            };
            let mut leave = Leave { callbacks: previous, has_failed: true };
            pg_sys::error_context_stack = &raw mut callback;
            poll_memory();
            let result = work();
            leave.has_failed = false;
            result
        })
    }
}
