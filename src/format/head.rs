//! The head of a value: magic number, format version and CBOR header.

use super::cbor::{ARRAY, Cbor, MAP, NULL};
use super::page::{CHECKSUM_BYTES, Location, Storage, seal, unseal};
use super::{FORMAT_VERSION, Header, Shape};
use crate::error::{Error, Result};
use crate::settings::{Method, Settings};

const MAGIC: [u8; 4] = *b"HOTS";
const PREFIX_BYTES: usize = 8;
/// Enough for every head that this release writes.
const FIRST_READ: usize = 400;

impl Header {
    pub(super) fn encode(&self) -> Vec<u8> {
        let cbor = serde_cbor::to_vec(self).expect("a header has no field that CBOR lacks");
        let mut head = MAGIC.to_vec();
        head.extend(self.version.to_le_bytes());
        head.extend((cbor.len() as u16).to_le_bytes());
        head.extend(cbor);
        seal(&mut head);
        head
    }

    /// Reads the header, and gives the length of the head with it.
    pub fn read(source: &dyn Storage) -> Result<(Self, usize)> {
        let mut buffer = Vec::new();
        let head = source.read(0..source.size().min(FIRST_READ), &mut buffer)?;
        if head.len() < PREFIX_BYTES || head[..4] != MAGIC {
            return Err(Error::damaged("it does not start with the magic number"));
        }
        let version = u16::from_le_bytes([head[4], head[5]]);
        match version {
            1..=FORMAT_VERSION => {}
            0 => return Err(Error::damaged("its format version is 0")),
            newer => return Err(Error::NewerFormat(newer.into())),
        }
        let cbor_length = usize::from(u16::from_le_bytes([head[6], head[7]]));
        let length = PREFIX_BYTES + cbor_length + CHECKSUM_BYTES;
        if length > source.size() {
            return Err(Error::damaged("it ends within its header"));
        }
        let head = match head.get(..length) {
            Some(head) => head,
            None => source.read(0..length, &mut buffer)?,
        };
        let content =
            unseal(head).ok_or_else(|| Error::damaged("its header does not match its checksum"))?;
        let cbor = &content[PREFIX_BYTES..];
        let header = match as_written(Cbor(cbor), version) {
            Some(header) => header,
            None => serde_cbor::from_slice(cbor)
                .map(|header| Self { version, ..header })
                .map_err(|error| Error::damaged(format!("its header is unreadable: {error}")))?,
        };
        header.validate(source.size() - length)?;
        Ok((header, length))
    }
}

/// The header, if it has only this release's keys, in their order. With `serde_cbor`, opening a
/// value takes four times as long.
fn as_written(mut cbor: Cbor, version: u16) -> Option<Header> {
    let header = Header {
        version,
        settings: Settings {
            side: cbor.open(MAP)?.text("settings")?.open(MAP)?.text("side")?.float()?,
            srid: cbor.text("srid")?.integer()?,
            max_gap: if cbor.text("max_gap")?.skip(NULL) { None } else { Some(cbor.integer()?) },
            method: match cbor.text("method")?.text("exact") {
                Some(_) => Method::Exact,
                None => cbor.text("approximate").map(|_| Method::Approximate)?,
            },
            min_speed: optional(&mut cbor, "min_speed", Cbor::float)?,
            max_jump: optional(&mut cbor, "max_jump", Cbor::float)?,
            max_speed: optional(&mut cbor, "max_speed", Cbor::float)?,
            built_side: None,
        },
        fixes: cbor.text("fixes")?.integer()?,
        start: cbor.text("start")?.integer()?,
        end: cbor.text("end")?.integer()?,
        extent: {
            cbor.text("extent")?.open(ARRAY)?;
            [cbor.float()?, cbor.float()?, cbor.float()?, cbor.float()?].into()
        },
        gaps: cbor.text("gaps")?.boolean()?,
        shape: Shape {
            leaf: cbor.text("shape")?.open(MAP)?.text("leaf")?.integer()?,
            fan: cbor.text("fan")?.integer()?,
        },
        body: cbor.text("body")?.integer()?,
        root: location(cbor.text("root")?)?,
        peaks: optional(&mut cbor, "peaks", |it| {
            Some((it.open(ARRAY)?.integer()?, location(it)?))
        })?,
        tables: optional(&mut cbor, "tables", Cbor::integer)?,
        strays: optional(&mut cbor, "strays", |it| {
            Some((it.open(ARRAY)?.integer()?, it.integer()?))
        })?,
    };
    cbor.0.is_empty().then_some(header)
}

/// The value of a key that may be missing, unless that value is unreadable.
#[inline(always)]
fn optional<'a, T>(
    cbor: &mut Cbor<'a>,
    key: &str,
    read: impl FnOnce(&mut Cbor<'a>) -> Option<T>,
) -> Option<Option<T>> {
    cbor.text(key).map_or(Some(None), |value| read(value).map(Some))
}

#[inline(always)]
fn location(cbor: &mut Cbor) -> Option<Location> {
    Some(Location(cbor.open(ARRAY)?.integer()?, cbor.integer()?))
}
