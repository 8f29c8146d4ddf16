//! The window function that looks at a whole partition, and gives each row a rank.

use std::ffi::{c_int, c_void};

use pgrx::PgMemoryContexts;
use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::{self, Datum, NodeTag, Oid};

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::pg::server::calls::argument;
use crate::pg::server::runtime::report::poll;
use crate::pg::server::values::types::{Field, Interval};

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
        return Err(Error::TooManyRows(MOST_ROWS));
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
        let (rows, mut scratch) =
            (self.memory.len() - 1, PgMemoryContexts::new("hotspot arguments"));
        for row in 0..rows as c_int {
            poll();
            // SAFETY: the row exists, and the function is declared with these types.
            unsafe {
                scratch.switch_to(|_| {
                    let x = self.argument(row, 0, pg_sys::FLOAT8OID)?;
                    let y = self.argument(row, 1, pg_sys::FLOAT8OID)?;
                    let srid = self.argument(row, 2, pg_sys::INT4OID)?;
                    let duration = self.argument(row, 3, pg_sys::INTERVALOID)?;
                    let side = self.argument(row, 4, pg_sys::FLOAT8OID)?;
                    match (x, y, srid, duration, side) {
                        (Some(x), Some(y), Some(srid), Some(duration), Some(side)) => {
                            see(row as u32, Point { x, y }, srid, duration, side)
                        }
                        _ => Ok(()),
                    }
                })?;
                scratch.reset();
            }
        }
        Ok(rows)
    }

    /// A copy, since a value lasts only until the next is fetched.
    ///
    /// # Safety
    /// The argument exists, and has the type `kind`.
    unsafe fn argument<T: Field>(&self, row: c_int, at: c_int, kind: Oid) -> Result<Option<T>> {
        let (window, mut is_null) = (self.window, false);
        // SAFETY: as the caller promises.
        unsafe {
            let value = pg_guard_ffi_boundary(|| {
                WinGetFuncArgInPartition(window, at, row, SEEK_HEAD, true, &mut is_null, &mut false)
            });
            if is_null { Ok(None) } else { T::read(kind, value) }
        }
    }
}
