//! The state of an aggregate. It lies in the server's memory contexts, where
//! `work_mem` counts it and the server frees it.

use pgrx::pg_sys::{self, MemoryContext};

use crate::error::Result;
use crate::pg::server::calls::{Call, argument, returned};
use crate::pg::server::values::datum::Varlena;
use crate::pg::server::values::settings::Seen;

const FIRST_CAPACITY: usize = 8;

/// A head and a growing list. Neither is ever dropped.
pub struct Buffer<H, T> {
    pub head: H,
    /// The last row's settings and SRID, which the head agrees with.
    pub agreed: Option<(Seen, i32)>,
    items: *mut T,
    length: usize,
    capacity: usize,
}

impl<H: Copy, T: Copy> Buffer<H, T> {
    pub fn parts(&mut self) -> (&mut H, &mut [T]) {
        // SAFETY: the first `length` items have been written.
        let items = unsafe { std::slice::from_raw_parts_mut(self.items, self.length) };
        (&mut self.head, items)
    }

    #[inline(always)]
    pub fn extend(&mut self, more: &[T]) {
        let length = self.length + more.len();
        if length > self.capacity {
            self.grow(length.max(2 * self.capacity));
        }
        // SAFETY: the copy stays within the capacity.
        unsafe { self.items.add(self.length).copy_from_nonoverlapping(more.as_ptr(), more.len()) };
        self.length = length;
    }

    #[cold]
    fn grow(&mut self, capacity: usize) {
        // SAFETY: reallocation keeps the context, and gives room or raises an error.
        let items = unsafe { pg_sys::repalloc_huge(self.items.cast(), capacity * size_of::<T>()) };
        (self.items, self.capacity) = (items.cast(), capacity);
    }

    /// Keeps as many of the first items as `count` says. It may rearrange them first.
    #[inline(always)]
    pub fn keep(&mut self, count: impl FnOnce(&mut H, &mut [T]) -> Result<usize>) -> Result<()> {
        let (head, items) = self.parts();
        count(head, items).map(|count| self.length = self.length.min(count))
    }
}

/// What an aggregate passes from row to row. It is empty until a function starts it.
pub struct Accumulator<'call, H, T> {
    pub(super) call: Call<'call>,
    buffer: Option<&'call mut Buffer<H, T>>,
}

impl<'call, H: Copy + 'static, T: Copy + 'static> Accumulator<'call, H, T> {
    pub fn get(&mut self) -> Option<&mut Buffer<H, T>> {
        self.buffer.as_deref_mut()
    }

    #[inline(always)]
    pub fn get_or_start(&mut self, head: impl FnOnce() -> Result<H>) -> Result<&mut Buffer<H, T>> {
        let buffer = match self.buffer.take() {
            Some(buffer) => buffer,
            None => Self::start(self.call.aggregate_context()?, head()?),
        };
        Ok(self.buffer.insert(buffer))
    }

    #[cold]
    fn start(context: MemoryContext, head: H) -> &'call mut Buffer<H, T> {
        // SAFETY: allocation gives aligned room that outlives the call, or raises an error.
        unsafe {
            let buffer: *mut Buffer<H, T> =
                pg_sys::MemoryContextAlloc(context, size_of::<Buffer<H, T>>()).cast();
            let items = pg_sys::MemoryContextAlloc(context, FIRST_CAPACITY * size_of::<T>()).cast();
            buffer.write(Buffer { head, agreed: None, items, length: 0, capacity: FIRST_CAPACITY });
            &mut *buffer
        }
    }
}

argument!("internal" => Accumulator<'call, H, T> where [H: 'static, T: 'static], |call| {
    // SAFETY: the scripts pair each function with those that make its kind of state.
    let buffer = call.datum().map(|state| unsafe { &mut *state.cast_mut_ptr() });
    Ok(Some(Self { call: *call, buffer }))
});

returned!("internal" => Accumulator<'call, H, T> where [H, T], |state, _| {
    Ok(state.buffer.map(|buffer| std::ptr::from_mut(buffer).into()))
});

/// Another process's serialized state. The server passes the result of deserializing straight to
/// the combine function, which has to copy the items anyway. So deserializing returns the `bytea`
/// unchanged, and the combine function unpacks it.
pub struct PackedState<'call>(pub Varlena<'call>);

// SAFETY: within an aggregate, the datum is a `bytea`.
argument!("bytea|internal" => PackedState<'call>, |datum, call| {
    call.aggregate_context().map(|_| Some(PackedState(unsafe { Varlena::new(datum) })))
});

returned!("internal" => PackedState<'call>, |PackedState(state), _| Ok(Some(state.datum())));
