//! The state of an aggregate. It lies in the server's memory contexts, where
//! `work_mem` counts it and the server frees it.

use std::ptr::NonNull;

use pgrx::pg_sys::{self, Datum, MemoryContext};

use super::call::Call;

const FIRST_CAPACITY: usize = 8;

/// A head and a growing list. Neither is ever dropped.
pub struct Buffer<H, T> {
    pub head: H,
    items: NonNull<T>,
    length: usize,
    capacity: usize,
}

impl<H: Copy, T: Copy> Buffer<H, T> {
    /// A buffer that lives as long as `context`.
    pub fn new<'a>(context: MemoryContext, head: H) -> &'a mut Self {
        // SAFETY: allocation gives aligned room or raises an error.
        unsafe {
            let buffer = pg_sys::MemoryContextAlloc(context, size_of::<Self>()).cast::<Self>();
            let items = pg_sys::MemoryContextAlloc(context, FIRST_CAPACITY * size_of::<T>());
            buffer.write(Self {
                head,
                items: NonNull::new_unchecked(items.cast()),
                length: 0,
                capacity: FIRST_CAPACITY,
            });
            &mut *buffer
        }
    }

    /// The state that an aggregate passes at `position`.
    #[inline]
    pub fn argument<'a>(call: &Call, position: usize) -> Option<&'a mut Self> {
        // SAFETY: the install script pairs each function with those that make its state.
        call.datum(position).map(|state| unsafe { &mut *state.cast_mut_ptr() })
    }

    #[inline]
    pub fn datum(&mut self) -> Datum {
        std::ptr::from_mut(self).into()
    }

    #[inline]
    pub fn parts(&mut self) -> (&mut H, &mut [T]) {
        // SAFETY: the first `length` items have been written.
        let items = unsafe { std::slice::from_raw_parts_mut(self.items.as_ptr(), self.length) };
        (&mut self.head, items)
    }

    #[inline]
    pub fn extend(&mut self, more: &[T]) {
        let length = self.length + more.len();
        // SAFETY: reallocation keeps the context, and the copy stays within the capacity.
        unsafe {
            if length > self.capacity {
                let capacity = length.max(2 * self.capacity);
                let items =
                    pg_sys::repalloc_huge(self.items.as_ptr().cast(), capacity * size_of::<T>());
                (self.items, self.capacity) = (NonNull::new_unchecked(items.cast()), capacity);
            }
            (self.items.as_ptr().add(self.length))
                .copy_from_nonoverlapping(more.as_ptr(), more.len());
        }
        self.length = length;
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }
}
