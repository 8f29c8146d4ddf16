//! Tying Rust values to the server's memory contexts.

use std::ffi::c_void;

use pgrx::pg_sys::{self, MemoryContext};

/// A value that lives in `context`, and is dropped just before the server
/// resets or deletes that, also after an error.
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
        unsafe { pg_sys::panic::pgrx_extern_c_guard(|| value.cast::<T>().drop_in_place()) }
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

/// Runs `work` with `context` as the one that the server allocates in.
///
/// # Safety
/// `context` is live, and so is the current one when `work` ends.
pub unsafe fn within<R>(context: MemoryContext, work: impl FnOnce() -> R) -> R {
    // SAFETY: as the caller promises. After an error, the server chooses the context itself.
    unsafe {
        let previous = pg_sys::MemoryContextSwitchTo(context);
        let result = work();
        pg_sys::MemoryContextSwitchTo(previous);
        result
    }
}

/// A small context that goes with the current one.
pub fn scratch_context() -> MemoryContext {
    // SAFETY: the name is a constant, as the server requires.
    unsafe {
        pg_sys::AllocSetContextCreateInternal(
            pg_sys::CurrentMemoryContext,
            c"hotspot scratch".as_ptr(),
            pg_sys::ALLOCSET_DEFAULT_MINSIZE as usize,
            pg_sys::ALLOCSET_DEFAULT_INITSIZE as usize,
            pg_sys::ALLOCSET_DEFAULT_MAXSIZE as usize,
        )
    }
}
