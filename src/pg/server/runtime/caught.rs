//! Keeps the whole of the server's last error that pgrx caught.
//!
//! pgrx catches an error in any call into the server, copies a few of its fields into
//! a panic, and flushes the rest. That loses the context, the table and constraint, the
//! position, a SQLSTATE that pgrx does not know, and text that is not UTF-8.
//!
//! pgrx has no hook there, and no error context callback sees a parallel worker's
//! error. So `build.rs` has the linker send pgrx's call of `CopyErrorData` here. Apple's
//! linker cannot do that, and errors there keep only pgrx's fields.

use std::cell::Cell;
use std::ffi::CStr;
use std::ptr::null_mut;

use pgrx::pg_sys::panic::CaughtError;
use pgrx::pg_sys::{self, ErrorData, MemoryContext};

thread_local! {
    static LAST: Cell<*mut ErrorData> = const { Cell::new(null_mut()) };
    /// They take turns, because an error that is raised again still points into its copy.
    static HOMES: Cell<[MemoryContext; 2]> = const { Cell::new([null_mut(); 2]) };
}

/// Sets memory aside, so that "out of memory" can be kept too.
pub fn make_room() {
    const BLOCK: usize = pg_sys::ALLOCSET_DEFAULT_INITSIZE as usize;
    // SAFETY: the parent lasts as long as the process, and the name is a constant.
    HOMES.set(std::array::from_fn(|_| unsafe {
        let (parent, name) = (pg_sys::TopMemoryContext, c"hotspot caught error".as_ptr());
        pg_sys::AllocSetContextCreateInternal(parent, name, BLOCK, BLOCK, BLOCK)
    }));
}

#[cfg(not(target_os = "macos"))]
#[unsafe(export_name = "__wrap_CopyErrorData")]
unsafe extern "C-unwind" fn keep_and_copy() -> *mut ErrorData {
    unsafe extern "C-unwind" {
        #[link_name = "__real_CopyErrorData"]
        fn copy() -> *mut ErrorData;
    }
    let [home, other] = HOMES.get();
    // SAFETY: pgrx calls this while an error is current. If a copy fails, pgrx calls it
    // again for that error, and this frame has nothing to drop.
    unsafe {
        if home.is_null() {
            return copy();
        }
        if pg_sys::geterrcode() == pgrx::PgSqlErrorCode::ERRCODE_OUT_OF_MEMORY as i32 {
            super::allocator::release();
        }
        LAST.set(null_mut());
        pg_sys::MemoryContextReset(home);
        let previous = pg_sys::MemoryContextSwitchTo(home);
        LAST.set(copy());
        HOMES.set([other, home]);
        // pgrx frees this one. It too must not depend on the caller's memory.
        let second = copy();
        pg_sys::MemoryContextSwitchTo(previous);
        second
    }
}

/// The server's error that `error` was made from, unless another has been caught since.
/// It lasts until the next is caught, also through the rollback of a subtransaction.
pub fn original(error: &CaughtError) -> Option<*mut ErrorData> {
    let CaughtError::PostgresError(report) = error else { return None };
    // SAFETY: the copy is alive, and its message is a C string or null.
    unsafe {
        let last = LAST.get().as_ref()?;
        let is_same = last.lineno as u32 == report.line_number()
            && (last.message.is_null()
                || CStr::from_ptr(last.message).to_string_lossy() == report.message());
        is_same.then(|| LAST.get())
    }
}
