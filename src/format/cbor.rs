//! Reads CBOR whose layout is known. Whatever is not as expected gives `None`.
//!
//! It stands in front of `serde_cbor`, with which opening a value takes four times as long, and
//! `hotspot` on a day's track over a tenth longer.

// CBOR's major types and simple values.
const UNSIGNED: u8 = 0;
const NEGATIVE: u8 = 1;
const TEXT: u8 = 3;
pub const ARRAY: u8 = 4;
pub const MAP: u8 = 5;
const FALSE: u8 = 0xf4;
const TRUE: u8 = 0xf5;
pub const NULL: u8 = 0xf6;
const HALF: u8 = 0xf9;
const SINGLE: u8 = 0xfa;
const DOUBLE: u8 = 0xfb;

/// The bytes that have not been read yet.
pub struct Rest<'a>(pub &'a [u8]);

impl Rest<'_> {
    pub fn boolean(&mut self) -> Option<bool> {
        if self.skip(TRUE) { Some(true) } else { self.skip(FALSE).then_some(false) }
    }

    #[inline(always)]
    pub fn integer<T: TryFrom<i64>>(&mut self) -> Option<T> {
        let [first] = self.take()?;
        let size: i64 = match first % 32 {
            small @ ..24 => small.into(),
            24 => u8::from_be_bytes(self.take()?).into(),
            25 => u16::from_be_bytes(self.take()?).into(),
            26 => u32::from_be_bytes(self.take()?).into(),
            27 => u64::from_be_bytes(self.take()?).try_into().ok()?,
            _ => return None,
        };
        match first / 32 {
            UNSIGNED => size.try_into().ok(),
            NEGATIVE => (-1 - size).try_into().ok(),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn float(&mut self) -> Option<f64> {
        match self.take()? {
            [DOUBLE] => Some(f64::from_be_bytes(self.take()?)),
            [SINGLE] => Some(f32::from_be_bytes(self.take()?).into()),
            [HALF] => finite_half(u16::from_be_bytes(self.take()?)),
            _ => None,
        }
    }

    /// Passes a text of under 24 bytes.
    #[inline(always)]
    pub fn text(&mut self, text: &str) -> Option<&mut Self> {
        self.0 = self.open(TEXT, text.len() as u8)?.0.strip_prefix(text.as_bytes())?;
        Some(self)
    }

    /// Passes the start of an item with under 24 parts.
    #[inline(always)]
    pub fn open(&mut self, kind: u8, parts: u8) -> Option<&mut Self> {
        self.skip(32 * kind + parts).then_some(self)
    }

    #[inline(always)]
    pub fn skip(&mut self, byte: u8) -> bool {
        self.0.first() == Some(&byte) && self.take::<1>().is_some()
    }

    #[inline(always)]
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (bytes, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*bytes)
    }
}

/// A float of 16 bits: the sign, 5 of exponent and 10 of fraction.
fn finite_half(bits: u16) -> Option<f64> {
    let (exponent, fraction) = (bits >> 10 & 31, u64::from(bits % 1024));
    let units = match exponent {
        0 => fraction,
        31 => return None,
        _ => (1024 + fraction) << (exponent - 1),
    };
    let size = units as f64 / f64::from(1 << 24);
    Some(if bits >> 15 == 0 { size } else { -size })
}
