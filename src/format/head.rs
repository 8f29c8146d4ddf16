//! The head of a value: magic number, format version and CBOR header.

use super::cbor::{ARRAY, MAP, NULL, Rest};
use super::page::{CHECKSUM_BYTES, Place, Source, seal, unseal};
use super::{FORMAT_VERSION, Header, Shape};
use crate::error::{Error, Result};
use crate::geometry::Rect;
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
    pub(super) fn read(source: &dyn Source, verify: bool) -> Result<(Self, usize)> {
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
        let cbor = &content[PREFIX_BYTES..];
        let header = match usual(cbor, version) {
            Some(header) => header,
            None => serde_cbor::from_slice(cbor)
                .map(|header| Self { version, ..header })
                .map_err(|error| Error::damaged(format!("its header is unreadable: {error}")))?,
        };
        header.validate(source.size() - length)?;
        Ok((header, length))
    }
}

/// The header of an exact trajectory, if it has the keys of this release in its order.
fn usual(cbor: &[u8], version: u16) -> Option<Header> {
    let mut rest = Rest(cbor);
    let keys = (10..=11).find(|&keys| rest.open(MAP, keys).is_some())?;
    let header = Header {
        version,
        settings: settings(rest.text("settings")?)?,
        fixes: rest.text("fixes")?.integer()?,
        start: rest.text("start")?.integer()?,
        end: rest.text("end")?.integer()?,
        extent: rect(rest.text("extent")?)?,
        gaps: rest.text("gaps")?.boolean()?,
        shape: Shape {
            leaf: rest.text("shape")?.open(MAP, 2)?.text("leaf")?.integer()?,
            fan: rest.text("fan")?.integer()?,
        },
        body: rest.text("body")?.integer()?,
        root: place(rest.text("root")?)?,
        peaks: Some((rest.text("peaks")?.open(ARRAY, 2)?.integer()?, place(&mut rest)?)),
        tables: None,
        strays: match keys {
            10 => None,
            _ => Some((rest.text("strays")?.open(ARRAY, 2)?.integer()?, rest.integer()?)),
        },
    };
    rest.0.is_empty().then_some(header)
}

#[inline(always)]
fn settings(rest: &mut Rest) -> Option<Settings> {
    let keys = (4..=7).find(|&keys| rest.open(MAP, keys).is_some())?;
    Some(Settings {
        side: rest.text("side")?.float()?,
        srid: rest.text("srid")?.integer()?,
        max_gap: if rest.text("max_gap")?.skip(NULL) { None } else { Some(rest.integer()?) },
        method: rest.text("method")?.text("exact").map(|_| Method::Exact)?,
        min_speed: if keys > 4 { Some(rest.text("min_speed")?.float()?) } else { None },
        max_jump: if keys > 5 { Some(rest.text("max_jump")?.float()?) } else { None },
        max_speed: if keys > 6 { Some(rest.text("max_speed")?.float()?) } else { None },
        built_side: None,
    })
}

fn rect(rest: &mut Rest) -> Option<Rect> {
    rest.open(ARRAY, 4)?;
    Some([rest.float()?, rest.float()?, rest.float()?, rest.float()?].into())
}

fn place(rest: &mut Rest) -> Option<Place> {
    Some(Place(rest.open(ARRAY, 2)?.integer()?, rest.integer()?))
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// Numbers of every width that CBOR has.
    fn random_header(rng: &mut Rng) -> Header {
        let float = |rng: &mut Rng| match rng.u8(..4) {
            0 => f64::from(rng.i16(-2048..2048)) * 2_f64.powi(rng.i32(-24..6)),
            1 => (rng.f32() - 0.5).into(),
            2 => -0.0,
            _ => rng.f64() - 0.5,
        };
        let integer = |rng: &mut Rng| rng.i64(..) >> rng.u8(..64);
        let place = |rng: &mut Rng| Place(integer(rng) as u32, integer(rng) as u16);
        let min_speed = rng.bool().then(|| float(rng));
        Header {
            version: 0,
            settings: Settings {
                srid: integer(rng) as i32,
                max_gap: rng.bool().then(|| integer(rng)),
                min_speed,
                max_jump: min_speed.filter(|_| rng.bool()).map(|_| float(rng)),
                ..Settings::of_side(float(rng))
            },
            fixes: rng.usize(..1 << 24),
            start: integer(rng),
            end: integer(rng),
            extent: [(); 4].map(|()| float(rng)).into(),
            gaps: rng.bool(),
            shape: Shape { leaf: rng.usize(..1024), fan: rng.usize(..512) },
            body: rng.usize(..1 << 30),
            root: place(rng),
            peaks: Some((rng.usize(..300), place(rng))),
            tables: None,
            strays: rng.bool().then(|| (rng.usize(..300), integer(rng) as u32)),
        }
    }

    #[test]
    fn the_usual_way_reads_what_is_written_and_never_differs_from_the_general_decoder() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..20_000 {
            let header = random_header(&mut rng);
            let mut cbor = serde_cbor::to_vec(&header).unwrap();
            assert_eq!(format!("{:?}", usual(&cbor, 0)), format!("{:?}", Some(header)));

            let at = rng.usize(..cbor.len());
            cbor[at] = rng.u8(..);
            if let Some(quick) = usual(&cbor, 0) {
                let general: Header = serde_cbor::from_slice(&cbor).unwrap();
                assert_eq!(format!("{quick:?}"), format!("{general:?}"));
            }
        }
    }
}
