//! What one place in a query keeps between its calls.

use std::cell::{Cell, OnceCell};
use std::ffi::c_void;
use std::rc::Rc;

use pgrx::pg_sys;

use super::open_values::OpenValues;
use super::set::Rows;

#[derive(Default)]
pub struct Site {
    pub values: OnceCell<Rc<OpenValues>>,
    /// The description of the result, and of the row nested in it.
    pub row_types: [OnceCell<pg_sys::TupleDesc>; 2],
    /// The set that is being returned.
    pub rows: Cell<Option<Rows>>,
    /// PostGIS's binary output for the argument.
    pub send: OnceCell<*mut pg_sys::FmgrInfo>,
    /// The SRID that was last found acceptable.
    pub srid: Cell<i32>,
}

impl Site {
    /// The site of `function`. It is dropped with the function's memory context,
    /// also after an error.
    ///
    /// # Safety
    /// Nothing else uses the `fn_extra` of `function`.
    #[inline]
    pub unsafe fn of(function: &mut pg_sys::FmgrInfo) -> &Self {
        unsafe extern "C-unwind" fn release(slot: *mut c_void) {
            // SAFETY: the slot was written below, and a callback runs once.
            unsafe { slot.cast::<Site>().drop_in_place() }
        }
        // SAFETY: the slot lives as long as `function`. An empty site owns
        // nothing, so an error before the callback is set leaks nothing.
        unsafe {
            if function.fn_extra.is_null() {
                let slot = pg_sys::MemoryContextAlloc(function.fn_mcxt, size_of::<Self>());
                slot.cast::<Self>().write(Self::default());
                on_reset(function.fn_mcxt, release, slot);
                function.fn_extra = slot;
            }
            &*function.fn_extra.cast()
        }
    }
}

/// Has the server call `callback` before it resets or deletes `context`.
///
/// # Safety
/// `context` is live, and `callback` is then sound for `argument` and does not unwind.
pub unsafe fn on_reset(
    context: pg_sys::MemoryContext,
    callback: unsafe extern "C-unwind" fn(*mut c_void),
    argument: *mut c_void,
) {
    // SAFETY: the record lives in the context that holds it.
    unsafe {
        let record: *mut pg_sys::MemoryContextCallback =
            pg_sys::MemoryContextAllocZero(context, size_of::<pg_sys::MemoryContextCallback>())
                .cast();
        ((*record).func, (*record).arg) = (Some(callback), argument);
        pg_sys::MemoryContextRegisterResetCallback(context, record);
    }
}
