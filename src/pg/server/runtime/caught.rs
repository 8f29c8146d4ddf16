//! Errors on their way through Rust frames. One of the server's own stays whole.
//!
//! pgrx catches an error in any call into the server, copies a few of its fields into
//! a panic, and flushes the rest. That loses the context, the table and constraint, the
//! position, a SQLSTATE that pgrx does not know, and text that is not UTF-8.
//!
//! pgrx has no hook there, and no error context callback sees a parallel worker's error. So
//! `build.rs` has the linker send three of pgrx's calls here, and the error stays on the server's
//! stack while its panic unwinds, as in a `PG_CATCH` block. Only [`guarded`] and [`catch`] may stop
//! such a panic, and pgrx's `PgTryBuilder` and `#[pg_guard]` must not.
//!
//! pgrx 0.19.4 does the same by itself, but needs Rust 1.96.

use std::any::Any;
use std::cell::Cell;
use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::panic::CaughtError;
use pgrx::pg_sys::{self, ErrorData};

use super::heap;

/// Apple's linker cannot redirect calls, and errors there keep only pgrx's fields.
const IS_WHOLE: bool = cfg!(not(target_os = "macos"));

unsafe extern "C-unwind" {
    #[cfg_attr(not(target_os = "macos"), link_name = "__real_CopyErrorData")]
    fn CopyErrorData() -> *mut ErrorData;
    #[cfg_attr(not(target_os = "macos"), link_name = "__real_FlushErrorState")]
    fn FlushErrorState();
    fn pg_re_throw() -> !;
}

/// pgrx gets no text, since it aborts if it has no memory for its own copy. This must not fail,
/// since pgrx would then leave the server's exception stack pointing to a dead frame.
#[unsafe(export_name = "__wrap_CopyErrorData")]
unsafe extern "C-unwind" fn digest() -> *mut ErrorData {
    thread_local!(static DIGEST: Cell<ErrorData> = Cell::default());
    // SAFETY: pgrx calls this while an error is current.
    let (elevel, sqlerrcode) = (pgrx::PgLogLevel::ERROR as i32, unsafe { pg_sys::geterrcode() });
    DIGEST.set(ErrorData { elevel, sqlerrcode, ..ErrorData::default() });
    DIGEST.with(Cell::as_ptr)
}

#[unsafe(export_name = "__wrap_FreeErrorData")]
extern "C" fn keep_digest(_: *mut ErrorData) {}

#[unsafe(export_name = "__wrap_FlushErrorState")]
extern "C" fn keep_error() {}

/// A panic that was stopped. Its copy of an error lives in the memory context that was current.
pub struct Caught {
    cause: Box<dyn Any + Send>,
    copy: Option<*mut ErrorData>,
}

/// Stops a panic of `work`. What the server has begun is only undone by a rollback.
pub fn catch<R>(work: impl FnOnce() -> R) -> Result<R, Caught> {
    // SAFETY: the error is current when it is copied, and the context outlives the work.
    unsafe {
        let context = pg_sys::CurrentMemoryContext;
        catch_unwind(AssertUnwindSafe(work)).map_err(|cause| {
            pg_sys::CurrentMemoryContext = context;
            let copy = (IS_WHOLE && server_error(&*cause).is_some()).then(|| {
                let copy = pg_sys::ffi::pg_guard_ffi_boundary(|| CopyErrorData());
                FlushErrorState();
                copy
            });
            Caught { cause, copy }
        })
    }
}

fn server_error(cause: &dyn Any) -> Option<&pg_sys::panic::ErrorReportWithLevel> {
    let Some(CaughtError::PostgresError(error)) = cause.downcast_ref() else { return None };
    Some(error)
}

impl Caught {
    /// `None` unless it is an error of the server.
    pub fn code(&self) -> Option<Code> {
        server_error(&*self.cause).map(|error| error.sql_error_code())
    }

    /// Whether the first two characters of its SQLSTATE are those of `class`.
    pub fn is_in(&self, class: Code) -> bool {
        self.code().is_some_and(|code| code as isize & 0xfff == class as isize)
    }

    /// Its first 1,000 bytes, in the database's encoding.
    pub fn message(&self) -> &[u8] {
        let Some(copy) = self.copy else {
            return server_error(&*self.cause).map_or("", |error| error.message()).as_bytes();
        };
        // SAFETY: the copy is alive, and an error that was raised has a message.
        unsafe {
            let (start, bytes) = ((*copy).message, CStr::from_ptr((*copy).message).to_bytes());
            &bytes[..pg_sys::pg_mbcliplen(start, bytes.len() as i32, 1000) as usize]
        }
    }

    pub fn resume(self) -> ! {
        if let Some(copy) = self.copy {
            // SAFETY: the copy is alive. pgrx turns the error into a panic again.
            unsafe { pg_sys::ReThrowError(copy) };
        }
        resume_unwind(self.cause)
    }
}

/// Runs `work` for the server, and raises its panic as the server's error. An error
/// that came from the server goes back whole.
///
/// # Safety
/// The caller's frames, up to the server's, have nothing to drop.
pub unsafe fn guarded<R>(work: impl FnOnce() -> R) -> R {
    // SAFETY: as the caller promises.
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| unsafe { fail(cause) })
}

/// # Safety
/// As for [`guarded`].
#[cold]
unsafe fn fail(cause: Box<dyn Any + Send>) -> ! {
    heap::give_back();
    // SAFETY: this frame has nothing left to drop when the error is raised. Whoever
    // catches an error chooses the memory context anew.
    unsafe {
        // pgrx copies the message into the current context, and this one has room to spare.
        pg_sys::CurrentMemoryContext = pg_sys::ErrorContext;
        if IS_WHOLE && server_error(&*cause).is_some() {
            drop(cause);
            pg_re_throw();
        }
        pg_sys::panic::pgrx_extern_c_guard(|| resume_unwind(cause))
    }
}
