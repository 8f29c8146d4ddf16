//! The bytes of a value, wherever PostgreSQL keeps them.

use std::cell::RefCell;
use std::ops::Range;

use pgrx::pg_sys;
use pgrx::varlena::varlena_to_byte_slice;

use super::datum::Varlena;
use crate::error::{Error, Result, append, copied};
use crate::format::{Storage, Trajectory};

/// A TOAST chunk on 8 kB pages. Another size only costs speed.
const CHUNK: usize = 1996;
/// A scan reads twice as far ahead with each slice, up to this.
const LONGEST_READ_AHEAD: usize = 128 * CHUNK;
const HEADER: usize = pg_sys::VARHDRSZ;

/// A pointer to a value in a TOAST table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, align(4))]
pub struct Pointer(pub(in crate::pg::server) [u8; 18]);

impl Pointer {
    fn field(&self, at: usize) -> usize {
        u32::from_ne_bytes(std::array::from_fn(|i| self.0[at + i])) as usize
    }

    fn size(&self) -> usize {
        self.field(2).saturating_sub(HEADER)
    }

    pub fn open(mut self) -> Result<Trajectory<'static>> {
        let is_compressed = self.field(6) & (pg_sys::VARLENA_EXTSIZE_MASK as usize) < self.size();
        match is_compressed {
            // SAFETY: the pointer is a varlena.
            true => open_copy(unsafe { Varlena::new((&raw mut self).into()) }),
            false => Trajectory::open(Slices { pointer: self, recent: RefCell::default() }),
        }
    }
}

/// Opens a trajectory. An inline one is read in place.
pub fn open(value: Varlena<'_>) -> Result<Trajectory<'_>> {
    match (value.in_place(), value.pointer()) {
        (Some(content), _) => Trajectory::open(content),
        (_, Some(&pointer)) => Pointer(pointer).open(),
        _ => open_copy(value),
    }
}

fn open_copy(value: Varlena) -> Result<Trajectory<'static>> {
    Trajectory::open(value.read(copied)?)
}

/// An uncompressed value in a TOAST table, read by slices.
struct Slices {
    pointer: Pointer,
    recent: RefCell<Slice>,
}

/// The last slice that was read. It has whole TOAST chunks, since reading part of one costs as
/// much.
#[derive(Default)]
struct Slice {
    start: usize,
    bytes: Vec<u8>,
    /// How many slices in a row have started where the one before ended.
    streak: u32,
}

impl Storage for Slices {
    fn size(&self) -> usize {
        self.pointer.size()
    }

    fn buffered(&self) -> usize {
        self.recent.borrow().bytes.capacity()
    }

    fn forget(&self) {
        self.recent.take();
    }

    fn read<'a>(&'a self, range: Range<usize>, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let mut slice = self.recent.borrow_mut();
        let (offset, end, held) =
            (range.start, range.end, slice.start..slice.start + slice.bytes.len());
        if offset < held.start || held.end < end {
            // A scan of the leaves reads a node elsewhere now and then, which should not end the
            // streak.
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
                let value = (&raw mut pointer).cast();
                let fresh = pg_sys::detoast_attr_slice(value, start as i32, length as i32);
                slice.bytes.clear();
                append(&mut slice.bytes, varlena_to_byte_slice(fresh))?;
                pg_sys::pfree(fresh.cast());
            }
            slice.start = start;
        }
        let bytes = slice.bytes.get(offset - slice.start..end - slice.start);
        bytes.ok_or_else(|| Error::damaged("it is shorter than its length"))?.clone_into(buffer);
        Ok(buffer)
    }
}
