//! Window functions that look at a whole partition, and give each row a rank.

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;

use pgrx::PgMemoryContexts;
use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::{self, Datum, NodeTag};

use crate::error::{Error, Result};
use crate::pg::server::calls::argument::{Argument, Arguments};
use crate::pg::server::calls::call::{Call, Outcome};
use crate::pg::server::calls::returned::{Returned, Target};
use crate::pg::server::calls::signature::Sql;
use crate::pg::server::runtime::report::poll;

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

/// The partition of a call, and its memory: a flag, and a rank for each row.
fn partition<'a>(call: Call<'a>) -> Result<(WindowObject, &'a mut [u32])> {
    // SAFETY: the tag says that the context is a window's. Its memory is zeroed
    // when it is first asked for, and lasts until the partition ends.
    unsafe {
        let window = (*call.info()).context;
        if window.is_null() || (*window).type_ != NodeTag::T_WindowObjectData {
            return Err(Error::Misuse("window function called without a window"));
        }
        let rows = pg_guard_ffi_boundary(|| WinGetPartitionRowCount(window));
        if rows > MOST_ROWS {
            return Err(Error::TooManyRows(MOST_ROWS));
        }
        let length = rows as usize + 1;
        let memory = pg_guard_ffi_boundary(|| WinGetPartitionLocalMemory(window, 4 * length));
        Ok((window, std::slice::from_raw_parts_mut(memory.cast(), length)))
    }
}

/// The rows of a partition. The function that takes it runs once, for the first row.
pub struct Partition<'call, Row> {
    call: Call<'call>,
    row: PhantomData<Row>,
}

impl<Row: for<'row> Argument<'row>> Partition<'_, Row> {
    /// Calls `see` with the number and the arguments of each row that has no NULL. Returns the
    /// number of all rows.
    pub fn read(self, mut see: impl FnMut(u32, Row) -> Result<()>) -> Result<usize> {
        let (window, memory) = partition(self.call)?;
        // The executor would only free what the arguments' expressions allocate
        // after the last row, so they get a context that is reset for each.
        let (rows, mut scratch) = (memory.len() - 1, PgMemoryContexts::new("hotspot arguments"));
        for number in 0..rows as c_int {
            poll();
            // SAFETY: the row and the arguments exist, and have the types of `Row`.
            // That copies each as it takes it, since it can borrow for no lifetime.
            let row = unsafe {
                let fetch = |position: usize| {
                    let (at, mut is_null) = (position as c_int, false);
                    let value = pg_guard_ffi_boundary(|| {
                        WinGetFuncArgInPartition(
                            window,
                            at,
                            number,
                            SEEK_HEAD,
                            true,
                            &mut is_null,
                            &mut false,
                        )
                    });
                    (!is_null).then_some(value)
                };
                let mut arguments = Arguments { call: self.call, position: 0, fetch: Some(&fetch) };
                let row = scratch.switch_to(|_| Row::take(&mut arguments))?;
                scratch.reset();
                row
            };
            row.map_or(Ok(()), |row| see(number as u32, row))?;
        }
        Ok(rows)
    }
}

impl<'call, Row: Argument<'call>> Argument<'call> for Partition<'call, Row> {
    const SQL: Sql = Row::SQL;

    unsafe fn take(arguments: &mut Arguments<'call>) -> Result<Option<Self>> {
        Ok(Some(Self { call: arguments.call, row: PhantomData }))
    }
}

/// A rank for each row of a partition, or 0 for NULL.
pub struct Ranks(pub Vec<u32>);

fn current(window: WindowObject, memory: &[u32]) -> Outcome {
    // SAFETY: it only reads the window's state.
    let position = unsafe { WinGetCurrentPosition(window) } as usize;
    Ok(memory.get(1 + position).filter(|&&rank| rank > 0).map(|&rank| (rank as i32).into()))
}

impl<'call> Returned<'call> for Ranks {
    const SQL: Sql = Sql::Is("int4");

    unsafe fn give(self, target: Target<'call>) -> Outcome {
        let (window, memory) = partition(target.call)?;
        memory[0] = 1;
        memory[1..].copy_from_slice(&self.0);
        current(window, memory)
    }

    unsafe fn resume(call: Call<'call>) -> Option<Outcome> {
        match partition(call) {
            Ok((window, memory)) => (memory[0] == 1).then(|| current(window, memory)),
            Err(error) => Some(Err(error)),
        }
    }
}
