//! Returns the memory of cached pages to the system.
//!
//! The C library keeps small blocks for the process when they are freed, until it is
//! told to give them back. So the allocator counts those. Large blocks, such as a build's,
//! are left to the C library's own limits, as the server's are.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// An idle backend may keep this much, so that small statements pay nothing.
pub const SLACK_BYTES: usize = 8 << 20;
/// No page is larger.
const SMALL_BLOCK: usize = 64 << 10;

// A backend has one thread, so these need no atomic updates.
static IN_USE: AtomicUsize = AtomicUsize::new(0);
/// The most that was in use since memory was last given back.
static PEAK: AtomicUsize = AtomicUsize::new(0);
static HAS_GROWN: AtomicBool = AtomicBool::new(false);

/// Notes that a block of one size was freed, and one of another size taken.
pub fn count(freed: usize, taken: usize) {
    let [freed, taken] = [freed, taken].map(|size| if size <= SMALL_BLOCK { size } else { 0 });
    let in_use = in_use().saturating_sub(freed) + taken;
    IN_USE.store(in_use, Relaxed);
    if in_use > PEAK.load(Relaxed) {
        PEAK.store(in_use, Relaxed);
        HAS_GROWN.store(in_use > SLACK_BYTES, Relaxed);
    }
}

/// The bytes in small blocks.
pub fn in_use() -> usize {
    IN_USE.load(Relaxed)
}

/// Whether the memory in use has reached a new peak above the slack since the last call.
pub fn has_grown() -> bool {
    HAS_GROWN.load(Relaxed) && HAS_GROWN.swap(false, Relaxed)
}

/// Returns freed memory to the system, if that is more than the slack.
pub fn give_back() {
    if PEAK.load(Relaxed).saturating_sub(in_use()) > SLACK_BYTES {
        trim();
        PEAK.store(in_use(), Relaxed);
    }
}

/// Trims the C library's heap. Half of the slack is held back, so that the next statement finds
/// memory that is already mapped.
#[cfg(target_env = "gnu")]
fn trim() {
    unsafe extern "C" {
        safe fn malloc_trim(keep: usize) -> std::ffi::c_int;
    }
    let mut held = [const { Vec::<u8>::new() }; SLACK_BYTES / 2 / SMALL_BLOCK];
    for block in &mut held {
        _ = block.try_reserve_exact(SMALL_BLOCK);
    }
    std::hint::black_box(&held);
    malloc_trim(0);
}

/// Other C libraries have no such call.
#[cfg(not(target_env = "gnu"))]
fn trim() {}
