//! Stands in for `CopyErrorData` when pgrx catches an error. `caught` says why.

use std::ptr::null_mut;

use pgrx::pg_sys::{self, ErrorData};

use super::caught::{BLOCK, HOMES, LAST, start_of};

/// Frees the copies when it is dropped with its transaction.
#[derive(Default)]
struct Large;

impl Drop for Large {
    fn drop(&mut self) {
        LAST.set(null_mut());
        // SAFETY: the server has reported or handled every error of the transaction by now.
        HOMES.get().into_iter().for_each(|home| unsafe { pg_sys::MemoryContextReset(home) });
    }
}

#[unsafe(export_name = "__wrap_CopyErrorData")]
unsafe extern "C-unwind" fn keep_and_digest() -> *mut ErrorData {
    unsafe extern "C-unwind" {
        #[link_name = "__real_CopyErrorData"]
        fn copy() -> *mut ErrorData;
    }
    let [home, other, small] = HOMES.get();
    // SAFETY: pgrx calls this while an error is current, and frees the result. It must not fail,
    // since pgrx would then leave the server's exception stack pointing to a dead frame.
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
        // If this runs out of memory, the "out of memory" error arrives here too. It fits in the
        // reserved block, and is kept instead.
        let _ = std::panic::catch_unwind(|| {
            LAST.set(pg_sys::ffi::pg_guard_ffi_boundary(|| copy()));
            HOMES.set([other, home, small]);
            if (*home).mem_allocated > 8 * BLOCK && !pg_sys::TopTransactionContext.is_null() {
                super::context::place_in::<Large>(pg_sys::TopTransactionContext);
            }
        });
        pg_sys::MemoryContextReset(small);
        pg_sys::MemoryContextSwitchTo(small);
        let (last, digest) =
            (&*LAST.get(), pg_sys::palloc(size_of::<ErrorData>()).cast::<ErrorData>());
        let ErrorData { elevel, sqlerrcode, lineno, filename, funcname, .. } = *last;
        let start = start_of(last.message);
        let message = pg_sys::pnstrdup(start.as_ptr().cast(), start.len());
        let blank = ErrorData::default();
        digest.write(ErrorData {
            elevel,
            sqlerrcode,
            lineno,
            filename,
            funcname,
            message,
            ..blank
        });
        pg_sys::MemoryContextSwitchTo(previous);
        digest
    }
}
