//! The server's temporary file, for a state that outgrows `work_mem`.

use std::cell::Cell;
use std::ffi::c_void;

use pgrx::PgMemoryContexts;
use pgrx::pg_sys::{self, BufFile, MemoryContext, ResourceOwner, ResourceReleasePhase};

use crate::error::{Error, Result};
use crate::format::{Storage, Trajectory};
use crate::pg::server::runtime::report::poll;

/// A file that is opened at the first write, and closed with the state's memory context.
///
/// A window function cannot register a callback for its end, so the file cannot be closed sooner.
/// After an error the resource owner closes the file, which may happen before or after the context
/// goes.
#[derive(Default)]
pub struct Spill {
    open: Cell<Option<(*mut BufFile, ResourceOwner)>>,
    length: Cell<usize>,
}

impl Spill {
    /// # Safety
    /// The spill lives in `context`, and outlives the extent.
    pub unsafe fn append(&self, context: MemoryContext, content: &[u8]) -> Result<Extent> {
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
    pub fn open(self) -> Result<Trajectory<'static>> {
        if self.length > pg_sys::BLCKSZ as usize {
            return Trajectory::open(self, poll);
        }
        let mut bytes = vec![0; self.length];
        self.read(0, &mut bytes)?;
        Trajectory::open(bytes, poll)
    }
}

impl Storage for Extent {
    fn size(&self) -> usize {
        self.length
    }

    fn read(&self, offset: usize, out: &mut [u8]) -> Result<()> {
        // SAFETY: the spill outlives the extent, and `out` has room.
        let read = unsafe {
            let file = (*self.spill).at(self.start + offset)?;
            pg_sys::BufFileRead(file, out.as_mut_ptr().cast(), out.len())
        };
        match read == out.len() {
            true => Ok(()),
            false => Err(Error::File("a temporary file ends too early".into())),
        }
    }
}
