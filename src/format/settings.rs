//! The bytes of a `hotspot_settings` value, both stored and sent.

use crate::error::{Error, Result};
use crate::settings::{Method, Settings};

/// The version, the method and the SRID are followed by words of 8 bytes, with 0 for a setting that
/// is not set. Version 1 has three words, and each later version one more. Hash indexes store the
/// hash of these bytes, so settings always take the first version that holds them.
const VERSION: u8 = 3;

impl Settings {
    /// Equal settings have equal bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Self { side, srid, max_gap, method, min_speed, max_jump, max_speed, built_side: _ } =
            *self;
        let version = if max_speed.is_some() { 3 } else { 1 + u8::from(max_jump.is_some()) };
        let word = |number: Option<f64>| number.unwrap_or(0.0).to_le_bytes();
        let gap = max_gap.unwrap_or(0).to_le_bytes();
        let words = [side.to_le_bytes(), gap, word(min_speed), word(max_jump), word(max_speed)];
        let words = words[..2 + usize::from(version)].as_flattened();
        [&[version, u8::from(method == Method::Approximate)], &srid.to_le_bytes()[..], words]
            .concat()
    }

    /// It may run for every row of an aggregate, so it does not validate the numbers.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let unreadable = || match bytes.first() {
            Some(&version) if version > VERSION => Error::NewerFormat(version.into()),
            _ => Error::damaged("its settings are unreadable"),
        };
        let Some((&[version @ 1..=VERSION, method @ ..=1, srid @ ..], rest)) =
            bytes.split_first_chunk::<6>()
        else {
            return Err(unreadable());
        };
        if rest.len() != 8 * (2 + usize::from(version)) {
            return Err(unreadable());
        }
        let word = |i: usize| rest.as_chunks().0.get(i).copied().unwrap_or_default();
        let number = |i: usize| Some(f64::from_le_bytes(word(i))).filter(|&number| number != 0.0);
        Ok(Self {
            side: f64::from_le_bytes(word(0)),
            srid: i32::from_le_bytes(srid),
            max_gap: Some(i64::from_le_bytes(word(1))).filter(|&gap| gap != 0),
            method: if method == 0 { Method::Exact } else { Method::Approximate },
            min_speed: number(2),
            max_jump: number(3),
            max_speed: number(4),
            built_side: None,
        })
    }
}
