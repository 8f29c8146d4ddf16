//! Rust values that last as long as a memory context of the server, or as a statement.

use std::any::Any;
use std::cell::{OnceCell, RefCell};
use std::ffi::c_void;
use std::rc::Rc;

use pgrx::pg_sys::{self, MemoryContext};

use super::caught::guarded;
use super::heap::give_back;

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

/// A list with at most one value of each type.
#[derive(Default)]
pub struct Kept(OnceCell<(Box<dyn Any>, Box<Kept>)>);

impl Kept {
    #[inline(always)]
    pub fn get<T: Default + 'static>(&self) -> &T {
        let mut list = self;
        loop {
            let (value, rest) = list.0.get_or_init(|| (Box::new(T::default()), Box::default()));
            match value.downcast_ref() {
                Some(value) => return value,
                None => list = rest,
            }
        }
    }
}

thread_local! {
    /// When the client's last statement started, and what it keeps.
    static STATEMENT: RefCell<(pg_sys::TimestampTz, Rc<Kept>)> = RefCell::default();
}

/// What the client's statement keeps, until the next one at the latest.
pub fn statement() -> Rc<Kept> {
    // SAFETY: it reads a variable.
    let start = unsafe { pg_sys::GetCurrentStatementStartTimestamp() };
    if STATEMENT.with_borrow(|(known, _)| *known != start) {
        STATEMENT.set((start, Rc::default()));
    }
    STATEMENT.with_borrow(|(_, kept)| Rc::clone(kept))
}

/// Drops what the statement keeps as soon as it ends, and gives back all that was freed. Statements
/// that arrive in one message share their start time, but each has its own portal.
#[cold]
pub fn free_after_statement() {
    #[derive(Default)]
    struct End;

    impl Drop for End {
        fn drop(&mut self) {
            STATEMENT.take();
            give_back();
        }
    }
    // SAFETY: the active portal, if there is one, lives while it runs.
    if let Some(portal) = unsafe { pg_sys::ActivePortal.as_ref() } {
        let watch = || _ = unsafe { place_in::<End>(portal.portalContext) };
        statement().get::<OnceCell<()>>().get_or_init(watch);
    }
}
