//! Opens a value as if all its checksums matched, so that damage reaches the checks behind them.

use std::ops::Range;

use hotspot::error::Result;
use hotspot::format::{Storage, Trajectory};

pub fn open(value: &[u8]) -> Result<Trajectory<'_>> {
    Trajectory::open(Resealed(value))
}

struct Resealed<'a>(&'a [u8]);

impl Storage for Resealed<'_> {
    fn size(&self) -> usize {
        self.0.len()
    }

    fn read<'a>(&'a self, range: Range<usize>, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        self.0[range.clone()].clone_into(buffer);
        // The head tells its own length. Any other read is of one whole page.
        let length = match (range.start, buffer.get(6..8)) {
            (0, Some(&[low, high])) => 12 + usize::from(u16::from_le_bytes([low, high])),
            _ => range.len(),
        };
        let page = buffer.get_mut(..length).unwrap_or_default();
        if let Some((content, checksum)) = page.split_last_chunk_mut() {
            *checksum = crc32fast::hash(content).to_le_bytes();
        }
        Ok(buffer)
    }
}
