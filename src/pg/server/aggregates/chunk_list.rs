//! The state of an aggregate that keeps trajectories until its end.
//!
//! A chunk in a TOAST table is kept as its pointer, as a sort keeps it. Others
//! are copied: into memory up to `work_mem`, and then into a temporary file.

use pgrx::pg_sys;

use super::spill::{Extent, Spill};
use super::state::State;
use crate::error::Result;
use crate::format::Trajectory;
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
    /// Adds a chunk, and returns the `head` that was given with the first chunk.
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
                (*head.spill).append(context, content).map(Chunk::Spilled)
            };
            match Pointer::of(chunk.0) {
                Some(pointer) => Chunk::Toasted(pointer),
                None => with_content(chunk.0, copy)?,
            }
        };
        list.extend(&[kept]);
        Ok(list.head.own)
    }

    /// The head, the number of chunks, and a function that opens one. `None` if there are no
    /// chunks.
    pub fn contents<'a>(
        &'a mut self,
    ) -> Option<(H, usize, impl Fn(usize) -> Result<Trajectory<'a>>)> {
        let (head, chunks) = self.0.get()?.parts();
        let count = chunks.len();
        let open = move |number: usize| match chunks[number] {
            Chunk::Toasted(pointer) => pointer.open(),
            // SAFETY: the copy lives as long as the state.
            Chunk::InMemory(content) => Trajectory::open(unsafe { &*content }, poll),
            Chunk::Spilled(extent) => extent.open(),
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
