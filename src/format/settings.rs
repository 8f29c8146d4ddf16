//! The bytes of a `hotspot_settings` value, both stored and sent.

use zerocopy::little_endian::{F64, I32, I64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::error::{Error, Result};
use crate::settings::{Method, Settings};

const VERSION: u8 = 1;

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
        let record = Record {
            version: VERSION,
            method: u8::from(self.method == Method::Approximate),
            srid: self.srid.into(),
            side: self.side.into(),
            max_gap: self.max_gap.unwrap_or(0).into(),
            min_speed: self.min_speed.unwrap_or(0.0).into(),
        };
        record.as_bytes().to_vec()
    }

    /// It runs for every row of an aggregate, so it does not validate the numbers.
    #[inline]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        match (Record::ref_from_bytes(bytes), bytes.first()) {
            (Ok(record @ Record { version: VERSION, method: 0 | 1, .. }), _) => Ok(Self {
                side: record.side.get(),
                srid: record.srid.get(),
                max_gap: Some(record.max_gap.get()).filter(|&gap| gap != 0),
                method: if record.method == 0 { Method::Exact } else { Method::Approximate },
                min_speed: Some(record.min_speed.get()).filter(|&speed| speed != 0.0),
            }),
            (_, Some(&version)) if version > VERSION => Err(Error::NewerFormat(version.into())),
            _ => Err(Error::damaged("its settings are unreadable")),
        }
    }
}
