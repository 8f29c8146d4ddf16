//! The bytes of a value, wherever PostgreSQL keeps them.

use std::cell::RefCell;

use pgrx::pg_sys::{self, Datum, varlena};
use pgrx::varlena::{varatt_is_1b_e, varatt_is_4b_c, varlena_to_byte_slice, vartag_external};

use super::report::poll;
use crate::error::{Error, Result, reserve};
use crate::format::{Source, Trajectory};

/// A TOAST chunk on 8 kB pages. Another size only costs speed.
const CHUNK: usize = 1996;
/// A scan reads twice as far ahead with each slice, up to this.
const LONGEST_READ_AHEAD: usize = 128 * CHUNK;
const HEADER: usize = pg_sys::VARHDRSZ;

/// A pointer to a value in a TOAST table: a tag, and a `varatt_external`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, align(4))]
pub struct Pointer([u8; 18]);

impl Pointer {
    /// # Safety
    /// `value` is a varlena.
    #[inline]
    pub unsafe fn of(value: Datum) -> Option<Self> {
        let value: *const varlena = value.cast_mut_ptr();
        // SAFETY: the tag says how long the pointer is.
        unsafe {
            let on_disk = pg_sys::vartag_external::VARTAG_ONDISK as u8;
            (varatt_is_1b_e(value) && vartag_external(value) == on_disk)
                .then(|| Self(value.cast::<[u8; 18]>().read()))
        }
    }

    fn field(&self, at: usize) -> usize {
        u32::from_ne_bytes(std::array::from_fn(|i| self.0[at + i])) as usize
    }

    fn size(&self) -> usize {
        self.field(2).saturating_sub(HEADER)
    }

    /// The bytes that opening it holds in memory: all if it is compressed.
    pub fn resident(&self) -> usize {
        let stored = self.field(6) & pg_sys::VARLENA_EXTSIZE_MASK as usize;
        if stored < self.size() { self.size() } else { 0 }
    }
}

/// Opens a trajectory. An inline one is read in place.
///
/// # Safety
/// `value` is a varlena. Unless it is a [`Pointer`], it outlives the result.
pub unsafe fn open(value: Datum) -> Result<Trajectory<'static>> {
    let raw: *mut varlena = value.cast_mut_ptr();
    // SAFETY: as the caller promises.
    unsafe {
        if let Some(pointer) = Pointer::of(value).filter(|pointer| pointer.resident() == 0) {
            let recent = RefCell::default();
            return Trajectory::open(Slices { pointer, recent }, poll);
        }
        if !varatt_is_1b_e(raw) && !varatt_is_4b_c(raw) {
            return Trajectory::open(varlena_to_byte_slice(raw), poll);
        }
        let mut bytes = Vec::new();
        take(pg_sys::detoast_attr(raw), &mut bytes)?;
        Trajectory::open(bytes, poll)
    }
}

/// Moves the content of a fresh varlena into `out`.
unsafe fn take(value: *mut varlena, out: &mut Vec<u8>) -> Result<()> {
    // SAFETY: the caller owns `value`, which is neither compressed nor external.
    unsafe {
        let content = varlena_to_byte_slice(value);
        out.clear();
        reserve(out, content.len())?;
        out.extend_from_slice(content);
        pg_sys::pfree(value.cast());
    }
    Ok(())
}

/// An uncompressed value in a TOAST table, read by slices.
struct Slices {
    pointer: Pointer,
    recent: RefCell<Slice>,
}

/// The last slice. It has whole chunks, since part of one costs as much.
#[derive(Default)]
struct Slice {
    start: usize,
    bytes: Vec<u8>,
    /// How many slices in a row have each gone on from the one before.
    streak: u32,
}

impl Source for Slices {
    fn size(&self) -> usize {
        self.pointer.size()
    }

    fn buffered(&self) -> usize {
        self.recent.borrow().bytes.capacity()
    }

    fn forget(&self) {
        self.recent.take();
    }

    fn read(&self, offset: usize, out: &mut [u8]) -> Result<()> {
        let mut slice = self.recent.borrow_mut();
        let (end, held) = (offset + out.len(), slice.start..slice.start + slice.bytes.len());
        if offset < held.start || held.end < end {
            // A scan of leaves turns aside for a node now and then.
            let goes_on = (held.start..=held.end).contains(&offset);
            slice.streak =
                if goes_on { (slice.streak + 1).min(10) } else { slice.streak.saturating_sub(2) };
            let ahead =
                (CHUNK * ((1 << slice.streak) / 4)).min(LONGEST_READ_AHEAD) * usize::from(goes_on);
            let start = offset - offset % CHUNK;
            let length = (end + ahead).next_multiple_of(CHUNK).min(self.size()) - start;
            let mut pointer = self.pointer;
            // SAFETY: the pointer is a varlena, and the slice is a fresh one.
            unsafe {
                let fresh = pg_sys::detoast_attr_slice(
                    (&raw mut pointer).cast(),
                    start as i32,
                    length as i32,
                );
                take(fresh, &mut slice.bytes)?;
            }
            slice.start = start;
        }
        let bytes = slice.bytes.get(offset - slice.start..end - slice.start);
        out.copy_from_slice(bytes.ok_or_else(|| Error::damaged("it is shorter than its length"))?);
        Ok(())
    }
}
