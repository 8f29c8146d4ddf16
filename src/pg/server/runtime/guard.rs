//! The way in from the server, and the way out for an error.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pgrx::pg_sys;

use super::{caught, heap};

/// Runs `work` for the server, and raises its panic as the server's error. An error
/// that came from the server goes back whole.
///
/// # Safety
/// The caller's frames, up to the server's, have nothing to drop.
#[inline]
pub unsafe fn guarded<R>(work: impl FnOnce() -> R) -> R {
    // SAFETY: as the caller promises.
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| unsafe { fail(cause) })
}

/// # Safety
/// As for [`guarded`].
#[cold]
unsafe fn fail(cause: Box<dyn Any + Send>) -> ! {
    unsafe extern "C-unwind" {
        fn pg_re_throw() -> !;
    }
    heap::give_back();
    // SAFETY: this frame has nothing left to drop when the error is raised. Whoever
    // catches an error chooses the memory context anew.
    unsafe {
        // pgrx copies the message into the current context, and this one has room to spare.
        pg_sys::CurrentMemoryContext = pg_sys::ErrorContext;
        if caught::IS_WHOLE && caught::server_error(&*cause).is_some() {
            drop(cause);
            pg_re_throw();
        }
        pg_sys::panic::pgrx_extern_c_guard(|| resume_unwind(cause))
    }
}
