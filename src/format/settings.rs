//! The bytes of a `hotspot_settings` value, both stored and sent.

use zerocopy::little_endian::{F64, I32, I64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::error::{Error, Result};
use crate::settings::{Method, Settings};

/// Version 2 is the record followed by `max_jump`. It is only written when that is set.
const VERSION: u8 = 2;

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

/// A copy of a value's bytes, to tell the same value again without decoding it.
#[derive(Clone, Copy)]
pub enum KnownSettings {
    None,
    Version1([u8; size_of::<Record>()]),
    Version2([u8; size_of::<Record>() + size_of::<f64>()]),
}

impl KnownSettings {
    pub fn of(bytes: &[u8]) -> Self {
        let known = bytes.try_into().map(Self::Version1);
        known.or_else(|_| bytes.try_into().map(Self::Version2)).unwrap_or(Self::None)
    }

    #[inline(always)]
    pub fn are(&self, bytes: &[u8]) -> bool {
        match self {
            Self::None => false,
            Self::Version1(known) => known == bytes,
            Self::Version2(known) => known == bytes,
        }
    }
}

impl Settings {
    /// Equal settings have equal bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Self { side, srid, max_gap, method, min_speed, max_jump } = *self;
        let record = Record {
            version: if max_jump.is_some() { VERSION } else { 1 },
            method: u8::from(method == Method::Approximate),
            srid: srid.into(),
            side: side.into(),
            max_gap: max_gap.unwrap_or(0).into(),
            min_speed: min_speed.unwrap_or(0.0).into(),
        };
        let mut bytes = record.as_bytes().to_vec();
        bytes.extend(max_jump.into_iter().flat_map(f64::to_le_bytes));
        bytes
    }

    /// It may run for every row of an aggregate, so it does not validate the numbers.
    #[inline]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let unreadable = || match bytes.first() {
            Some(&version) if version > VERSION => Error::NewerFormat(version.into()),
            _ => Error::damaged("its settings are unreadable"),
        };
        let (record, rest) = Record::ref_from_prefix(bytes).map_err(|_| unreadable())?;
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
            max_jump: match (record.version, rest.try_into()) {
                (1, _) if rest.is_empty() => None,
                (VERSION, Ok(jump)) => Some(f64::from_le_bytes(jump)),
                _ => return Err(unreadable()),
            },
        })
    }
}
