//! The state of an aggregate that keeps trajectories until its end.
//!
//! A chunk in a TOAST table is kept as its pointer, as a sort keeps it. Others
//! are copied: into memory up to `work_mem`, and then into a temporary file.

use pgrx::PgMemoryContexts;
use pgrx::pg_sys::{self, Datum};

use super::spill::{Extent, Spill};
use super::state::Accumulator;
use crate::error::Result;
use crate::format::Trajectory;
use crate::pg::server::runtime::context::place_in;
use crate::pg::server::values::datum::{varlena, with_content};
use crate::pg::server::values::stored::Unopened;
use crate::pg::server::values::toast::{self, Pointer};

pub type ChunkList<'call, H> = Accumulator<'call, Head<H>, Chunk>;

#[derive(Clone, Copy)]
pub struct Head<H> {
    own: H,
    in_memory: usize,
    /// `None` until the first chunk does not fit.
    spill: Option<*mut Spill>,
}

#[derive(Clone, Copy)]
pub enum Chunk {
    Toasted(Pointer),
    InMemory(Datum),
    Spilled(Extent),
}

impl<H: Copy + 'static> ChunkList<'_, H> {
    /// Adds a chunk, and returns the `own` head that was given with the first chunk.
    pub fn push(&mut self, own: H, chunk: Unopened) -> Result<H> {
        let context = self.call.aggregate_context()?;
        let list = self.get_or_start(|| Ok(Head { own, in_memory: 0, spill: None }))?;
        let head = &mut list.head;
        // SAFETY: the chunk is a varlena, and what is made here lives as long as the state.
        let kept = unsafe {
            let copy = |content: &[u8]| {
                if head.in_memory + content.len() > 1024 * pg_sys::work_mem as usize {
                    let spill = *head.spill.get_or_insert_with(|| place_in(context));
                    return (*spill).append(context, content).map(Chunk::Spilled);
                }
                head.in_memory += content.len();
                Ok(Chunk::InMemory(PgMemoryContexts::For(context).switch_to(|_| varlena(content))))
            };
            match Pointer::of(chunk.0) {
                Some(pointer) => Chunk::Toasted(pointer),
                None => with_content(chunk.0, copy)?,
            }
        };
        list.extend(&[kept]);
        Ok(list.head.own)
    }

    /// The head, the number of chunks, and a function that opens one. `None` if there are none.
    pub fn contents<'a>(
        &'a mut self,
    ) -> Option<(H, usize, impl Fn(usize) -> Result<Trajectory<'a>>)> {
        let (head, chunks) = self.get()?.parts();
        let count = chunks.len();
        let open = move |number: usize| match chunks[number] {
            Chunk::Toasted(pointer) => pointer.open(),
            // SAFETY: the copy lives as long as the state.
            Chunk::InMemory(copy) => unsafe { toast::open(copy) },
            Chunk::Spilled(extent) => extent.open(),
        };
        (count > 0).then_some((head.own, count, open))
    }
}
