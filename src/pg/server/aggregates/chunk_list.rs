//! The state of an aggregate that keeps trajectories until its end.
//!
//! A chunk in a TOAST table is kept as its pointer, as a sort keeps it. Others
//! are copied: into memory up to `work_mem`, and then into a temporary file.

use std::cell::Cell;

use pgrx::pg_sys::{self, File};

use super::state::State;
use crate::error::{Error, Result};
use crate::format::{Source, Trajectory};
use crate::pg::server::calls::argument::{Argument, Arguments};
use crate::pg::server::calls::call::Outcome;
use crate::pg::server::calls::returned::{Returned, Target};
use crate::pg::server::calls::signature::Sql;
use crate::pg::server::runtime::context::place_in;
use crate::pg::server::runtime::report::poll;
use crate::pg::server::values::datum::with_content;
use crate::pg::server::values::stored::Unopened;
use crate::pg::server::values::toast::Pointer;

pub struct ChunkList<'call, H>(State<'call, Head<H>, Chunk>);

#[derive(Clone, Copy)]
struct Head<H> {
    own: H,
    in_memory: usize,
    /// Null until the first chunk does not fit.
    spill: *const Spill,
}

#[derive(Clone, Copy)]
enum Chunk {
    Toasted(Pointer),
    InMemory(*const [u8]),
    Spilled(Extent),
}

impl<H: Copy + 'static> ChunkList<'_, H> {
    /// Adds a chunk, and returns the `head` that came with the first.
    pub fn push(&mut self, head: H, chunk: Unopened) -> Result<H> {
        let context = self.0.context()?;
        let first = || Ok(Head { own: head, in_memory: 0, spill: std::ptr::null() });
        let list = self.0.get_or_start(first)?;
        let head = &mut list.head;
        // SAFETY: the chunk is a varlena, and what is made here lives as long as the state.
        let kept = unsafe {
            let copy = |content: &[u8]| {
                if head.in_memory + content.len() <= 1024 * pg_sys::work_mem as usize {
                    head.in_memory += content.len();
                    let copy = pg_sys::MemoryContextAlloc(context, content.len()).cast::<u8>();
                    copy.copy_from_nonoverlapping(content.as_ptr(), content.len());
                    return Ok(Chunk::InMemory(std::ptr::slice_from_raw_parts(
                        copy,
                        content.len(),
                    )));
                }
                if head.spill.is_null() {
                    head.spill = place_in(context);
                }
                (*head.spill).append(content).map(Chunk::Spilled)
            };
            match Pointer::of(chunk.0) {
                Some(pointer) => Chunk::Toasted(pointer),
                None => with_content(chunk.0, copy)?,
            }
        };
        list.extend(&[kept]);
        Ok(list.head.own)
    }

    /// The head, the number of chunks and a way to open each, unless there are none.
    pub fn contents<'a>(
        &'a mut self,
    ) -> Option<(H, usize, impl Fn(usize) -> Result<Trajectory<'a>>)> {
        let (head, chunks) = self.0.get()?.parts();
        let count = chunks.len();
        let open = move |number: usize| match chunks[number] {
            Chunk::Toasted(pointer) => pointer.open(),
            // SAFETY: the copy lives as long as the state.
            Chunk::InMemory(content) => Trajectory::open(unsafe { &*content }, poll),
            Chunk::Spilled(extent) => Trajectory::open(extent, poll),
        };
        (count > 0).then_some((head.own, count, open))
    }
}

impl<'call, H: 'static> Argument<'call> for ChunkList<'call, H> {
    const SQL: Sql = Sql::Is("internal");

    unsafe fn take(arguments: &mut Arguments<'call>) -> Result<Option<Self>> {
        // SAFETY: as the caller promises.
        Ok(unsafe { State::take(arguments)? }.map(Self))
    }
}

impl<'call, H> Returned<'call> for ChunkList<'call, H> {
    const SQL: Sql = Sql::Is("internal");

    unsafe fn give(self, target: Target<'call>) -> Outcome {
        // SAFETY: as the caller promises.
        unsafe { self.0.give(target) }
    }
}

/// A temporary file that goes with the state's memory context.
///
/// No resource owner knows of it: a window function cannot register a callback
/// for its end, and after an error the owner would close the file first.
#[derive(Default)]
struct Spill {
    file: Cell<Option<File>>,
    length: Cell<i64>,
}

impl Spill {
    fn append(&self, content: &[u8]) -> Result<Extent> {
        // SAFETY: opening raises an error if it fails.
        let file = self.file.get().unwrap_or_else(|| unsafe { pg_sys::OpenTemporaryFile(true) });
        self.file.set(Some(file));
        let (start, length) = (self.length.get(), content.len());
        // SAFETY: the file is open, and writing only reads the bytes.
        let written = unsafe {
            pg_sys::FileWrite(file, content.as_ptr().cast_mut().cast(), length as _, start, EVENT)
        };
        require_all("write", written as isize, length)?;
        self.length.set(start + length as i64);
        Ok(Extent { file, start, length })
    }
}

impl Drop for Spill {
    fn drop(&mut self) {
        // SAFETY: the file is open, unless the process is ending and closes all itself.
        unsafe {
            if let Some(file) = self.file.get().filter(|_| !pg_sys::proc_exit_inprogress) {
                // With `log_temp_files` it logs, and that would act on a pending cancel.
                pg_sys::InterruptHoldoffCount += 1;
                pg_sys::FileClose(file);
                pg_sys::InterruptHoldoffCount -= 1;
            }
        }
    }
}

/// What `pg_stat_activity` shows while the file is read or written.
const EVENT: u32 = pg_sys::PG_WAIT_EXTENSION;

/// Where a chunk is in the file.
#[derive(Clone, Copy)]
struct Extent {
    file: File,
    start: i64,
    length: usize,
}

impl Source for Extent {
    fn size(&self) -> usize {
        self.length
    }

    fn read(&self, offset: usize, out: &mut [u8]) -> Result<()> {
        let (at, length) = (self.start + offset as i64, out.len());
        // SAFETY: the file is open as long as the state, and `out` has room.
        let read =
            unsafe { pg_sys::FileRead(self.file, out.as_mut_ptr().cast(), length as _, at, EVENT) };
        require_all("read", read as isize, length)
    }
}

fn require_all(action: &str, done: isize, length: usize) -> Result<()> {
    let cause = match usize::try_from(done) {
        Ok(done) if done == length => return Ok(()),
        Ok(done) => format!("only {done} of {length} bytes"),
        Err(_) => std::io::Error::last_os_error().to_string(),
    };
    Err(Error::File(format!("could not {action} a temporary file: {cause}")))
}
