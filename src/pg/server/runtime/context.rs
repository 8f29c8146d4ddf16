//! Tying Rust values to the server's memory contexts.

use std::ffi::c_void;

use pgrx::pg_sys::{self, MemoryContext};

use super::guard::guarded;

/// A value that lives in `context`, and is dropped just before the server
/// resets or deletes that, also after an error. It is not dropped when the process
/// ends, since that may happen in the middle of its use.
///
/// # Safety
/// `context` is live.
pub unsafe fn place_in<T: Default + 'static>(context: MemoryContext) -> *mut T {
    #[repr(C)]
    struct Slot<T> {
        value: T,
        callback: pg_sys::MemoryContextCallback,
    }
    unsafe extern "C-unwind" fn release<T>(value: *mut c_void) {
        // SAFETY: the value was written below, and a callback runs once.
        unsafe {
            if !pg_sys::proc_exit_inprogress {
                guarded(|| value.cast::<T>().drop_in_place());
            }
        }
    }
    const { assert!(align_of::<T>() <= pg_sys::MAXIMUM_ALIGNOF as usize) };
    // SAFETY: allocation gives aligned room or raises an error, and nothing after it can fail.
    unsafe {
        let slot = pg_sys::MemoryContextAllocZero(context, size_of::<Slot<T>>()).cast::<Slot<T>>();
        (&raw mut (*slot).value).write(T::default());
        (*slot).callback.func = Some(release::<T>);
        (*slot).callback.arg = slot.cast();
        pg_sys::MemoryContextRegisterResetCallback(context, &raw mut (*slot).callback);
        slot.cast()
    }
}

/// Runs `action` when the client's statement ends. Statements that arrive in one message share
/// their start time, but each has its own portal. It says whether there is a portal.
pub fn after_statement(action: fn()) -> bool {
    #[derive(Default)]
    struct Pending(Option<fn()>);

    impl Drop for Pending {
        fn drop(&mut self) {
            self.0.inspect(|action| action());
        }
    }
    // SAFETY: the active portal, if there is one, lives while it runs.
    unsafe {
        let Some(portal) = pg_sys::ActivePortal.as_ref() else { return false };
        (*place_in::<Pending>(portal.portalContext)).0 = Some(action);
    }
    true
}

pub fn statement_start() -> pg_sys::TimestampTz {
    // SAFETY: it reads a variable.
    unsafe { pg_sys::GetCurrentStatementStartTimestamp() }
}
