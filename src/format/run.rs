//! A run of fixes as three packed columns.

pub use super::column::{Packer, Unpacker};
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::Fix;

/// Writes at least one fix, with times counted from `origin`.
pub fn encode(fixes: &[Fix], origin: Micros, packer: &mut Packer, out: &mut Vec<u8>) {
    packer.times(fixes.iter().map(|fix| fix.t - origin), out);
    packer.coordinates(fixes.iter().map(|fix| fix.x), out);
    packer.coordinates(fixes.iter().map(|fix| fix.y), out);
}

/// Reads as many fixes as were written.
pub fn decode(columns: &mut Unpacker, origin: Micros, fixes: &mut [Fix]) -> Result<()> {
    columns.times(fixes, |fix, t| fix.t = origin.wrapping_add(t))?;
    columns.coordinates(fixes, |fix, x| fix.x = x)?;
    columns.coordinates(fixes, |fix, y| fix.y = y)
}
