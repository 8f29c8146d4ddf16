//! Pages: runs of bytes that end in their own checksum.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::error::{Error, Result};

pub const CHECKSUM_BYTES: usize = 4;

/// Where a stored value is read from: memory, or TOAST.
pub trait Storage {
    /// The length of the value in bytes.
    fn size(&self) -> usize;

    /// Some bytes within [`Storage::size`], where they lie if that is in memory, or else in `buffer`.
    fn read<'a>(&'a self, range: Range<usize>, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]>;

    /// The bytes of the value that it holds in memory.
    fn buffered(&self) -> usize {
        0
    }

    /// Frees the buffered bytes that can be read again.
    fn forget(&self) {}
}

impl<T: AsRef<[u8]>> Storage for T {
    fn size(&self) -> usize {
        self.as_ref().len()
    }

    fn buffered(&self) -> usize {
        self.size()
    }

    fn read<'a>(&'a self, range: Range<usize>, _: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        Ok(&self.as_ref()[range])
    }
}

/// A page's offset from the end of the head, and its length with checksum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Location(pub u32, pub u16);

/// The tables count as a tree, whose nodes are the pages of their directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tree {
    Fixes,
    Peaks,
    Tables,
}

/// Which page of a tree it is, and where it lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub tree: Tree,
    /// 0 for a leaf.
    pub level: u8,
    /// Its number within its level.
    pub index: u32,
    pub location: Location,
}

impl Address {
    /// The address of the child that entry `i` of this node links to.
    pub fn child(&self, i: usize, link: &Link, fan: usize) -> Self {
        let index = self.index * fan as u32 + i as u32;
        Self { level: self.level - 1, index, location: link.location(), ..*self }
    }

    /// A number that no other page of the value has.
    pub fn key(&self) -> u64 {
        (self.tree as u64) << 40 | u64::from(self.level) << 32 | u64::from(self.index)
    }
}

/// A [`Location`] as nodes and directories hold it.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub struct Link {
    offset: U32,
    length: U16,
    pub flags: U16,
}

impl Link {
    pub fn new(Location(offset, length): Location, flags: u16) -> Self {
        Self { offset: offset.into(), length: length.into(), flags: flags.into() }
    }

    pub fn location(&self) -> Location {
        Location(self.offset.get(), self.length.get())
    }
}

/// Appends the checksum.
pub fn seal(content: &mut Vec<u8>) {
    content.extend(crc32fast::hash(content).to_le_bytes());
}

/// The content of a page, if it ends in the right checksum.
pub fn unseal(page: &[u8]) -> Option<&[u8]> {
    let (content, checksum) = page.split_last_chunk::<CHECKSUM_BYTES>()?;
    (crc32fast::hash(content) == u32::from_le_bytes(*checksum)).then_some(content)
}

/// A page's content as exactly `count` fixed-size records.
pub fn records<T>(content: &[u8], count: usize) -> Result<&[T]>
where
    T: FromBytes + Immutable + Unaligned,
{
    <[T]>::ref_from_bytes_with_elems(content, count)
        .map_err(|_| Error::damaged(format!("a page does not hold its {count} entries")))
}
