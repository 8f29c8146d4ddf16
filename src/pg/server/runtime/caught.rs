//! Keeps the whole of the server's last error that pgrx caught.
//!
//! pgrx catches an error in any call into the server, copies a few of its fields into
//! a panic, and flushes the rest. That loses the context, the table and constraint, the
//! position, a SQLSTATE that pgrx does not know, and text that is not UTF-8.
//!
//! pgrx has no hook there, and no error context callback sees a parallel worker's
//! error. So `build.rs` has the linker send pgrx's call of `CopyErrorData` to `catching`.
//! Apple's linker cannot do that, and errors there keep only pgrx's fields.
//!
//! pgrx 0.19.4 leaves the error on the server's stack, to raise it again whole. It needs Rust 1.96.

use std::cell::Cell;
use std::ffi::{CStr, c_char};
use std::ptr::null_mut;

use pgrx::pg_sys::panic::CaughtError;
use pgrx::pg_sys::{self, ErrorData, MemoryContext};

/// pgrx gets at most this many bytes of a message, since it aborts if it has no memory for its own
/// copy.
const LONGEST_DIGEST: usize = 1000;
/// The bytes that each context keeps allocated.
pub(super) const BLOCK: usize = pg_sys::ALLOCSET_DEFAULT_INITSIZE as usize;

thread_local! {
    pub(super) static LAST: Cell<*mut ErrorData> = const { Cell::new(null_mut()) };
    /// The contexts for the copies. The first two are used in turn, because an error that is raised
    /// again still points into its copy. The third holds the shortened error that pgrx gets.
    pub(super) static HOMES: Cell<[MemoryContext; 3]> = const { Cell::new([null_mut(); 3]) };
}

/// Sets memory aside, so that "out of memory" can be kept too.
pub fn make_room() {
    // SAFETY: the parent lasts as long as the process, and the name is a constant.
    HOMES.set(std::array::from_fn(|_| unsafe {
        let (parent, name) = (pg_sys::TopMemoryContext, c"hotspot caught error".as_ptr());
        pg_sys::AllocSetContextCreateInternal(parent, name, BLOCK, BLOCK, BLOCK)
    }));
}

/// # Safety
/// `message` is a C string that lives for `'a`, or null.
pub(super) unsafe fn start_of<'a>(message: *const c_char) -> &'a [u8] {
    if message.is_null() {
        return b"";
    }
    // SAFETY: as the caller promises. Clipping reads no more than the length that it is given.
    unsafe {
        let bytes = CStr::from_ptr(message).to_bytes();
        let length = bytes.len().min(2 * LONGEST_DIGEST) as i32;
        &bytes[..pg_sys::pg_mbcliplen(message, length, LONGEST_DIGEST as i32) as usize]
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
            && String::from_utf8_lossy(start_of(last.message)) == report.message();
        is_same.then(|| LAST.get())
    }
}

/// The start of that error's message, in the database's encoding. pgrx takes it for UTF-8.
pub fn message(error: &CaughtError) -> Option<Vec<u8>> {
    // SAFETY: as above.
    original(error).map(|original| unsafe { start_of((*original).message) }.to_vec())
}
