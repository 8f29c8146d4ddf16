//! The window function that looks at a whole partition, and gives each row a rank.

use std::ffi::{c_int, c_void};

use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::{self, Datum, NodeTag};
use pgrx::{FromDatum, PgMemoryContexts};

use crate::error::{Error, Refusal, Result};
use crate::geometry::Point;
use crate::pg::server::calls::argument;
use crate::pg::server::runtime::poll;
use crate::pg::server::values::types::Interval;

/// From `windowapi.h`, which pgrx leaves out.
type WindowObject = *mut pg_sys::Node;
const SEEK_HEAD: c_int = 1;

unsafe extern "C-unwind" {
    fn WinGetPartitionLocalMemory(window: WindowObject, size: usize) -> *mut c_void;
    fn WinGetCurrentPosition(window: WindowObject) -> i64;
    fn WinGetPartitionRowCount(window: WindowObject) -> i64;
    fn WinGetFuncArgInPartition(
        window: WindowObject,
        argument: c_int,
        position: c_int,
        seek: c_int,
        set_mark: bool,
        is_null: *mut bool,
        is_outside: *mut bool,
    ) -> Datum;
}

/// The ranks of this many rows fill the largest allocation that the server allows.
const MOST_ROWS: i64 = 250_000_000;

/// The rows `(x, y, srid, duration, side)` of a partition.
pub struct Partition<'call> {
    window: WindowObject,
    /// A flag for whether the rows are ranked, and a rank for each.
    memory: &'call mut [u32],
}

// SAFETY: the tag says that the context is a window's. Its memory is zeroed
// when it is first asked for, and lasts until the partition ends.
argument!("float8,float8,int4,interval,float8" => Partition<'call>, |call| unsafe {
    let Some(window) = call.context(NodeTag::T_WindowObjectData).map(std::ptr::from_mut) else {
        return Err(Error::Misuse("window function called without a window"));
    };
    let rows = pg_guard_ffi_boundary(|| WinGetPartitionRowCount(window));
    if rows > MOST_ROWS {
        let message = format!("a partition cannot have more than {MOST_ROWS} rows");
        return Err(Refusal::Limit.with(message, "Rank fewer rows at a time, with PARTITION BY."));
    }
    let length = rows as usize + 1;
    let memory = pg_guard_ffi_boundary(|| WinGetPartitionLocalMemory(window, 4 * length));
    Ok(Some(Self { window, memory: std::slice::from_raw_parts_mut(memory.cast(), length) }))
});

impl Partition<'_> {
    /// The current row's rank. `rank_all` runs once, and gives each row a rank, or 0 for NULL.
    pub fn rank(self, rank_all: impl FnOnce(&Self) -> Result<Vec<u32>>) -> Result<Option<i32>> {
        if self.memory[0] == 0 {
            let ranks = rank_all(&self)?;
            self.memory[1..].copy_from_slice(&ranks);
            self.memory[0] = 1;
        }
        // SAFETY: it only reads the window's state.
        let position = unsafe { WinGetCurrentPosition(self.window) } as usize;
        Ok(Some(self.memory[1 + position] as i32).filter(|&rank| rank > 0))
    }

    /// Calls `see` with the number and the arguments of each row that has no NULL. Returns the
    /// number of all rows.
    pub fn read(
        &self,
        mut see: impl FnMut(u32, Point, i32, Interval, f64) -> Result<()>,
    ) -> Result<usize> {
        // The executor would only free what the arguments' expressions allocate
        // after the last row, so they get a context that is reset for each.
        let (rows, mut scratch) = (self.memory.len() - 1, PgMemoryContexts::new("hotspot row"));
        for row in 0..rows as u32 {
            poll();
            // SAFETY: the row exists, and the function is declared with these types.
            unsafe {
                let arguments = scratch.switch_to(|_| {
                    let point = Point { x: self.argument(row, 0)?, y: self.argument(row, 1)? };
                    let (srid, duration) = (self.argument(row, 2)?, self.argument(row, 3)?);
                    let duration = Interval(pgrx::datum::Interval::into_inner(duration));
                    Some((point, srid, duration, self.argument(row, 4)?))
                });
                scratch.reset();
                if let Some((point, srid, duration, side)) = arguments {
                    see(row, point, srid, duration, side)?;
                }
            }
        }
        Ok(rows)
    }

    /// # Safety
    /// The argument exists, and is a `T`, which borrows nothing.
    unsafe fn argument<T: FromDatum>(&self, row: u32, at: c_int) -> Option<T> {
        let (window, row, mut is_null) = (self.window, row as c_int, false);
        // SAFETY: as the caller promises.
        unsafe {
            let value = pg_guard_ffi_boundary(|| {
                WinGetFuncArgInPartition(window, at, row, SEEK_HEAD, true, &mut is_null, &mut false)
            });
            T::from_datum(value, is_null)
        }
    }
}
