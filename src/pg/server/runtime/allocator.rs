//! Keeps a failed allocation from aborting the process, and with it the server.
//!
//! Whatever grows with the input is allocated fallibly. Any other allocation is small, but may
//! still be the one that hits the limit. In that case a reserve is freed to make room for it. The
//! next poll then raises an error, unless the reserve can be taken again. A little static memory is
//! kept for raising that error.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicU64, Ordering::Relaxed};

use super::heap::count;

/// More than is ever allocated infallibly between two polls. It is never
/// written to, and so takes no physical memory.
pub const RESERVE_BYTES: usize = 4 << 20;
const RESERVE_LAYOUT: Layout = Layout::new::<[u8; RESERVE_BYTES]>();

static RESERVE: AtomicPtr<u8> = AtomicPtr::new(null_mut());

#[global_allocator]
static ALLOCATOR: WithReserve = WithReserve;

struct WithReserve;

/// Whether the reserve is there, or could be taken again.
pub fn restock() -> bool {
    #[cold]
    fn take() -> bool {
        // SAFETY: the layout is not empty.
        RESERVE.store(unsafe { System.alloc(RESERVE_LAYOUT) }, Relaxed);
        !RESERVE.load(Relaxed).is_null()
    }
    !RESERVE.load(Relaxed).is_null() || take()
}

/// Gives the reserve back to the system.
#[cold]
fn release() {
    let reserve = RESERVE.swap(null_mut(), Relaxed);
    if !reserve.is_null() {
        // SAFETY: `restock` allocated it, and the swap made it ours alone.
        unsafe { System.dealloc(reserve, RESERVE_LAYOUT) };
    }
}

/// The last resort: 64 slots, each enough for a message.
#[repr(C, align(16))]
struct Slot([u8; 4096]);

static mut SLOTS: [Slot; 64] = [const { Slot([0; 4096]) }; 64];
/// A bit for each slot in use.
static TAKEN: AtomicU64 = AtomicU64::new(0);

fn slot_of(memory: *mut u8) -> Option<usize> {
    let slot = memory.addr().wrapping_sub((&raw const SLOTS).addr()) / size_of::<Slot>();
    (slot < 64).then_some(slot)
}

#[cold]
fn take_slot(layout: Layout) -> *mut u8 {
    let fits = layout.size() <= size_of::<Slot>() && layout.align() <= align_of::<Slot>();
    let take = |taken: u64| (fits && taken != u64::MAX).then(|| taken | (taken + 1));
    match TAKEN.fetch_update(Relaxed, Relaxed, take) {
        Ok(taken) => {
            (&raw mut SLOTS).cast::<Slot>().wrapping_add(taken.trailing_ones() as usize).cast()
        }
        Err(_) => null_mut(),
    }
}

// SAFETY: memory is the system allocator's, or a slot that no one else holds.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let mut memory = unsafe { System.alloc(layout) };
        if memory.is_null() {
            release();
            memory = unsafe { System.alloc(layout) };
        }
        if memory.is_null() {
            return take_slot(layout);
        }
        count(0, layout.size());
        memory
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe {
            if slot_of(memory).is_none()
                && let grown = System.realloc(memory, layout, size)
                && !grown.is_null()
            {
                count(layout.size(), size);
                return grown;
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(memory, layout.size().min(size));
                self.dealloc(memory, layout);
            }
            moved
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        match slot_of(memory) {
            Some(slot) => _ = TAKEN.fetch_and(!(1 << slot), Relaxed),
            None => {
                count(layout.size(), 0);
                unsafe { System.dealloc(memory, layout) }
            }
        }
    }
}
