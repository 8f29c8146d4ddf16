//! A cache of what a function has prepared from a large argument, such as a polygon's index.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use pgrx::pg_sys::Datum;
use pgrx::varlena::varsize_any;
use rustc_hash::FxHashMap;

use super::datum::with_content;
use super::toast::Pointer;
use crate::error::{Result, copied};
use crate::pg::server::calls::call::Call;
use crate::pg::server::calls::site::kept;

/// A join may cycle through many areas for each trajectory.
const MOST_VALUES: usize = 4096;
const MOST_BYTES: usize = 64 << 20;

struct Prepared<T> {
    /// The key is the argument's bytes as they arrived. For a value in a TOAST table, that is its
    /// pointer.
    values: RefCell<FxHashMap<Vec<u8>, Rc<T>>>,
    bytes: Cell<usize>,
}

impl<T> Default for Prepared<T> {
    fn default() -> Self {
        Self { values: RefCell::default(), bytes: Cell::new(0) }
    }
}

/// What `prepare` gives, with its size, or gave for the same value at this place in the query.
///
/// # Safety
/// `value` is a varlena.
pub unsafe fn prepared<T: 'static>(
    call: Call,
    value: Datum,
    prepare: impl FnOnce() -> Result<(T, usize)>,
) -> Result<Rc<T>> {
    let cache = kept::<Prepared<T>>(call)?;
    let look_up = |key: &[u8]| {
        if let Some(known) = cache.values.borrow().get(key) {
            return Ok(Rc::clone(known));
        }
        let (made, bytes) = prepare()?;
        let mut values = cache.values.borrow_mut();
        if values.len() >= MOST_VALUES || cache.bytes.get() > MOST_BYTES {
            values.clear();
            cache.bytes.set(0);
        }
        cache.bytes.update(|sum| sum + bytes + key.len());
        Ok(Rc::clone(values.entry(copied(key)?).or_insert(Rc::new(made))))
    };
    // SAFETY: as the caller promises.
    unsafe {
        match Pointer::of(value) {
            Some(_) => look_up(std::slice::from_raw_parts(
                value.cast_mut_ptr(),
                varsize_any(value.cast_mut_ptr()),
            )),
            None => with_content(value, look_up),
        }
    }
}
