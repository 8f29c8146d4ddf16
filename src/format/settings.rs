//! The bytes of a `hotspot_settings` value, both stored and sent.

use zerocopy::little_endian::{F64, I32, I64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::error::{Error, Result};
use crate::settings::{Method, Settings};

/// Version 2 is the record followed by `max_jump`, and version 3 by `max_speed` too. Hash indexes
/// store the hash of these bytes, so settings always take the first version that holds them.
const VERSION: u8 = 3;

/// A setting that is not set is 0.
#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Record {
    version: u8,
    method: u8,
    srid: I32,
    side: F64,
    max_gap: I64,
    min_speed: F64,
}

impl Settings {
    /// Equal settings have equal bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Self { side, srid, max_gap, method, min_speed, max_jump, max_speed, built_side: _ } =
            *self;
        let more = [max_jump, max_speed];
        let count = more.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let record = Record {
            version: 1 + count as u8,
            method: u8::from(method == Method::Approximate),
            srid: srid.into(),
            side: side.into(),
            max_gap: max_gap.unwrap_or(0).into(),
            min_speed: min_speed.unwrap_or(0.0).into(),
        };
        let mut bytes = record.as_bytes().to_vec();
        bytes.extend(more[..count].iter().flat_map(|number| number.unwrap_or(0.0).to_le_bytes()));
        bytes
    }

    /// It may run for every row of an aggregate, so it does not validate the numbers.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let unreadable = || match bytes.first() {
            Some(&version) if version > VERSION => Error::NewerFormat(version.into()),
            _ => Error::damaged("its settings are unreadable"),
        };
        let (record, rest) = Record::ref_from_prefix(bytes).map_err(|_| unreadable())?;
        let (more, []) = rest.as_chunks() else { return Err(unreadable()) };
        if record.version > VERSION || usize::from(record.version) != 1 + more.len() {
            return Err(unreadable());
        }
        let number = |i: usize| more.get(i).copied().map(f64::from_le_bytes).filter(|&n| n != 0.0);
        Ok(Self {
            side: record.side.get(),
            srid: record.srid.get(),
            max_gap: Some(record.max_gap.get()).filter(|&gap| gap != 0),
            method: match record.method {
                0 => Method::Exact,
                1 => Method::Approximate,
                _ => return Err(unreadable()),
            },
            min_speed: Some(record.min_speed.get()).filter(|&speed| speed != 0.0),
            max_jump: number(0),
            max_speed: number(1),
            built_side: None,
        })
    }
}
