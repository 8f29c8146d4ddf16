//! The head of a value: magic number, format version and CBOR header.

use super::cbor::Cbor;
use super::page::{CHECKSUM_BYTES, Location, Storage, seal, unseal};
use super::{FORMAT_VERSION, Header};
use crate::error::{Error, Result};
use crate::geometry::{Point, Rect};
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
        seal(&mut head, 0);
        head
    }

    /// Reads the header, and gives the length of the head with it.
    pub(super) fn read(source: &dyn Storage, verify: bool) -> Result<(Self, usize)> {
        let mut buffer = Vec::new();
        let head = source.view(0, source.size().min(FIRST_READ), &mut buffer)?;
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
            None => source.view(0, length, &mut buffer)?,
        };
        let content = unseal(head, verify)
            .ok_or_else(|| Error::damaged("its header does not match its checksum"))?;
        let mut header = Self::blank(version);
        // Any other missing key leaves a blank that is not valid.
        Cbor(&content[PREFIX_BYTES..])
            .map(&[b"gaps", b"root"], |key, value| header.set(key, value))
            .ok_or_else(|| Error::damaged("its header is unreadable"))?;
        header.validate(source.size() - length)?;
        Ok((header, length))
    }

    fn set(&mut self, key: &[u8], value: &mut Cbor) -> Option<()> {
        let location =
            |value: &mut Cbor| Some(Location(value.array(2)?.integer()?, value.integer()?));
        match key {
            b"settings" => value
                .map(&[b"srid", b"method"], |key, value| set(&mut self.settings, key, value))?,
            b"fixes" => self.fixes = value.integer()?,
            b"start" => self.start = value.integer()?,
            b"end" => self.end = value.integer()?,
            b"extent" => {
                let min = Point { x: value.array(4)?.float()?, y: value.float()? };
                self.extent = Rect { min, max: Point { x: value.float()?, y: value.float()? } };
            }
            b"gaps" => self.gaps = value.boolean()?,
            b"shape" => value.map(&[], |key, value| match key {
                b"leaf" => value.integer().map(|leaf| self.shape.leaf = leaf),
                b"fan" => value.integer().map(|fan| self.shape.fan = fan),
                _ => value.skip(),
            })?,
            b"body" => self.body = value.integer()?,
            b"root" => self.root = location(value)?,
            b"peaks" => self.peaks = Some((value.array(2)?.integer()?, location(value)?)),
            b"tables" => self.tables = Some(value.integer()?),
            b"strays" => self.strays = Some((value.array(2)?.integer()?, value.integer()?)),
            _ => value.skip()?,
        }
        Some(())
    }
}

fn set(settings: &mut Settings, key: &[u8], value: &mut Cbor) -> Option<()> {
    let Settings { side, srid, max_gap, method, min_speed, max_jump, max_speed, built_side: _ } =
        settings;
    match key {
        b"side" => *side = value.float()?,
        b"srid" => *srid = value.integer()?,
        b"max_gap" => *max_gap = if value.null() { None } else { Some(value.integer()?) },
        b"method" => {
            let (name, methods) = (value.text()?, [Method::Exact, Method::Approximate]);
            *method = methods.into_iter().find(|method| method.name().as_bytes() == name)?;
        }
        b"min_speed" => *min_speed = Some(value.float()?),
        b"max_jump" => *max_jump = Some(value.float()?),
        b"max_speed" => *max_speed = Some(value.float()?),
        _ => value.skip()?,
    }
    Some(())
}
