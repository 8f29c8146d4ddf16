//! The rows that one process has gathered, on their way to another: a parallel leader, or on Citus
//! a coordinator that may run on another kind of machine.
//!
//! The bytes are a version byte, the length of the bookkeeping as a `u16`, the bookkeeping in CBOR,
//! and the fixes in packed runs. Every number is little-endian.

use super::{Intake, sort_by_time};
use crate::error::{Error, Result, reserve};
use crate::format::{Unpacker, write_fixes};
use crate::geometry::Fix;
use crate::poll;

/// A state is never stored, so only servers with the same version of it work together.
const VERSION: u8 = 3;
/// The version of the stored format in which the fixes are packed.
const COLUMNS: u16 = 2;
const RUN: usize = 1024;

/// Sorts the fixes, so that the workers share that work, and packs them.
pub fn pack(intake: &Intake, fixes: &mut [Fix]) -> Result<Vec<u8>> {
    if !intake.is_in_order() {
        sort_by_time(fixes)?;
    }
    let head = serde_cbor::to_vec(&(intake, fixes.len())).map_err(|_| malformed())?;
    let mut out = [&[VERSION], &(head.len() as u16).to_le_bytes()[..], &head].concat();
    for fixes in fixes.chunks(RUN) {
        poll();
        reserve(&mut out, 2 * size_of_val(fixes) + 256)?;
        write_fixes(fixes, 0, &mut out);
    }
    Ok(out)
}

pub struct Packed<'a> {
    pub intake: Intake,
    count: usize,
    runs: &'a [u8],
}

impl<'a> Packed<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let (&[version, low, high], rest) = bytes.split_first_chunk().ok_or_else(malformed)?;
        if version != VERSION {
            return Err(Error::Misuse(
                "an aggregate's state comes from a server with another release of hotspot",
            ));
        }
        let length = u16::from_le_bytes([low, high]).into();
        let (head, runs) = rest.split_at_checked(length).ok_or_else(malformed)?;
        let (intake, count) = serde_cbor::from_slice(head).map_err(|_| malformed())?;
        Ok(Self { intake, count, runs })
    }

    /// Calls `see` with the fixes, a run at a time.
    pub fn fixes(&self, mut see: impl FnMut(&[Fix])) -> Result<()> {
        let (mut columns, mut buffer) = (Unpacker::new(self.runs, COLUMNS), Vec::new());
        let lonlat = self.intake.settings.is_lonlat();
        for first in (0..self.count).step_by(RUN) {
            poll();
            buffer.resize(RUN.min(self.count - first), Fix::default());
            columns.fixes(0, &mut buffer).map_err(|_| malformed())?;
            if !buffer.iter().fold(true, |all, fix| all & fix.is_usable(lonlat)) {
                return Err(malformed());
            }
            see(&buffer);
        }
        columns.finish().map_err(|_| malformed())
    }
}

fn malformed() -> Error {
    Error::Binary("it is no state of an aggregate".into())
}
