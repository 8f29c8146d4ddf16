//! The state of an aggregate that keeps trajectories until its end.
//!
//! A chunk in a TOAST table is kept as its pointer, as a sort keeps it. Others
//! are copied: into memory up to `work_mem`, and then into a temporary file.

use std::cell::Cell;
use std::ffi::c_void;
use std::ops::Range;

use pgrx::PgMemoryContexts;
use pgrx::pg_sys::{self, BufFile, MemoryContext, ResourceOwner, ResourceReleasePhase};

use super::state::Accumulator;
use crate::error::{Error, Result};
use crate::format::{Storage, Trajectory};
use crate::pg::server::runtime::place_in;
use crate::pg::server::values::datum::{Varlena, varlena};
use crate::pg::server::values::stored::Unopened;
use crate::pg::server::values::toast::{self, Pointer};

pub type ChunkList<'call, H> = Accumulator<'call, Head<H>, Held>;

#[derive(Clone, Copy)]
pub struct Head<H> {
    own: H,
    in_memory: usize,
    /// `None` until the first chunk does not fit.
    spill: Option<*mut Spill>,
}

#[derive(Clone, Copy)]
pub enum Held {
    Toasted(Pointer),
    InMemory(Varlena<'static>),
    Spilled(Extent),
}

impl<H: Copy + 'static> ChunkList<'_, H> {
    /// Adds a chunk, and returns the `own` head that was given with the first chunk.
    pub fn push(&mut self, own: H, chunk: Unopened) -> Result<H> {
        let context = self.call.aggregate_context()?;
        let list = self.get_or_start(|| Ok(Head { own, in_memory: 0, spill: None }))?;
        let head = &mut list.head;
        // SAFETY: what is made here lives as long as the state.
        let copy = |content: &[u8]| unsafe {
            if head.in_memory + content.len() > 1024 * pg_sys::work_mem as usize {
                let spill = *head.spill.get_or_insert_with(|| place_in(context));
                return (*spill).append(context, content).map(Held::Spilled);
            }
            head.in_memory += content.len();
            let copy = PgMemoryContexts::For(context).switch_to(|_| varlena(content));
            Ok(Held::InMemory(Varlena::new(copy)))
        };
        let kept = match chunk.0.pointer() {
            Some(&pointer) => Held::Toasted(Pointer(pointer)),
            None => chunk.0.read(copy)?,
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
            Held::Toasted(pointer) => pointer.open(),
            Held::InMemory(copy) => toast::open(copy),
            Held::Spilled(extent) => extent.open(),
        };
        (count > 0).then_some((head.own, count, open))
    }
}

/// A file that is opened at the first write, and closed with the state's memory context.
///
/// A window function cannot register a callback for its end, so the file cannot be closed sooner.
/// After an error the resource owner closes the file, which may happen before or after the context
/// goes.
#[derive(Default)]
struct Spill {
    open: Cell<Option<(*mut BufFile, ResourceOwner)>>,
    length: Cell<usize>,
}

impl Spill {
    /// # Safety
    /// The spill lives in `context`, and outlives the extent.
    unsafe fn append(&self, context: MemoryContext, content: &[u8]) -> Result<Extent> {
        let (start, length) = (self.length.get(), content.len());
        // SAFETY: dropping the spill removes the callback, and writing only reads the bytes.
        unsafe {
            if start == 0 && self.open.get().is_none() {
                pg_sys::RegisterResourceReleaseCallback(Some(disown), self.address());
                let file =
                    PgMemoryContexts::For(context).switch_to(|_| pg_sys::BufFileCreateTemp(false));
                self.open.set(Some((file, pg_sys::CurrentResourceOwner)));
            }
            let bytes = content.as_ptr().cast_mut().cast::<c_void>();
            pg_sys::BufFileWrite(self.at(start)?, bytes, length);
        }
        self.length.set(start + length);
        Ok(Extent { spill: self, start, length })
    }

    fn address(&self) -> *mut c_void {
        std::ptr::from_ref(self).cast_mut().cast()
    }

    fn at(&self, offset: usize) -> Result<*mut BufFile> {
        const SEEK_SET: i32 = 0;
        let (file, _) = self.open.get().ok_or(Error::Misuse("the temporary file is closed"))?;
        // SAFETY: the file is open. An offset past its first segment leads into the next.
        match unsafe { pg_sys::BufFileSeek(file, 0, offset as _, SEEK_SET) } {
            0 => Ok(file),
            _ => Err(Error::File(format!("could not seek to byte {offset} of a temporary file"))),
        }
    }
}

/// The server calls this for every resource owner that it releases. That owner is then
/// `CurrentResourceOwner`.
unsafe extern "C-unwind" fn disown(
    _: ResourceReleasePhase::Type,
    _is_commit: bool,
    _is_top_level: bool,
    spill: *mut c_void,
) {
    // SAFETY: the spill is alive while its callback is registered.
    let (spill, released) = unsafe { (&*spill.cast::<Spill>(), pg_sys::CurrentResourceOwner) };
    spill.open.update(|open| open.filter(|&(_, owner)| owner != released));
}

impl Drop for Spill {
    fn drop(&mut self) {
        // SAFETY: the file is open. Closing writes and may fail, so during an abort it is
        // left to the owner.
        unsafe {
            pg_sys::UnregisterResourceReleaseCallback(Some(disown), self.address());
            if let Some((file, _)) = self.open.get().filter(|_| pg_sys::IsTransactionState()) {
                pg_sys::BufFileClose(file);
            }
        }
    }
}

/// Where some bytes are in the file.
#[derive(Clone, Copy)]
pub struct Extent {
    spill: *const Spill,
    start: usize,
    length: usize,
}

impl Extent {
    /// The file is read by blocks, so a value within a block's length is read whole.
    fn open(self) -> Result<Trajectory<'static>> {
        if self.length > pg_sys::BLCKSZ as usize {
            return Trajectory::open(self);
        }
        let mut bytes = Vec::new();
        self.read(0..self.length, &mut bytes)?;
        Trajectory::open(bytes)
    }
}

impl Storage for Extent {
    fn size(&self) -> usize {
        self.length
    }

    fn read<'a>(&'a self, range: Range<usize>, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        buffer.resize(range.len(), 0);
        let (start, out) = (self.start + range.start, buffer.as_mut_ptr().cast());
        // SAFETY: the spill outlives the extent, and the buffer has room.
        let read = unsafe { pg_sys::BufFileRead((*self.spill).at(start)?, out, range.len()) };
        match read == range.len() {
            true => Ok(buffer),
            false => Err(Error::File("a temporary file ends too early".into())),
        }
    }
}
