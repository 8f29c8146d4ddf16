//! Reads the CBOR of a header. Whatever is not as expected gives `None`.
//!
//! With `serde_cbor`, opening a value takes four times as long, and `hotspot` on a day's track over
//! a tenth longer.

use serde::de::{Deserialize, IgnoredAny};

// CBOR's major types and simple values.
const UNSIGNED: u8 = 0;
const NEGATIVE: u8 = 1;
const TEXT: u8 = 3;
const ARRAY: u8 = 4;
const MAP: u8 = 5;
const FALSE: u8 = 0xf4;
const TRUE: u8 = 0xf5;
const NULL: u8 = 0xf6;
const HALF: u8 = 0xf9;
const SINGLE: u8 = 0xfa;
const DOUBLE: u8 = 0xfb;

/// The bytes that have not been read yet.
pub struct Cbor<'a>(pub &'a [u8]);

impl<'a> Cbor<'a> {
    pub fn boolean(&mut self) -> Option<bool> {
        let (first, _) = self.item()?;
        matches!(first, FALSE | TRUE).then_some(first == TRUE)
    }

    pub fn integer<T: TryFrom<i64>>(&mut self) -> Option<T> {
        let (first, size) = self.item()?;
        match (first / 32, i64::try_from(size).ok()?) {
            (UNSIGNED, size) => size.try_into().ok(),
            (NEGATIVE, size) => (-1 - size).try_into().ok(),
            _ => None,
        }
    }

    pub fn float(&mut self) -> Option<f64> {
        match self.item()? {
            (DOUBLE, bits) => Some(f64::from_bits(bits)),
            (SINGLE, bits) => Some(f32::from_bits(bits as u32).into()),
            (HALF, bits) => finite_half(bits),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn text(&mut self) -> Option<&'a [u8]> {
        let length = self.length(TEXT)?;
        self.0.split_off(..length)
    }

    /// Passes the start of an array of so many items.
    pub fn array(&mut self, items: usize) -> Option<&mut Self> {
        (self.length(ARRAY)? == items).then_some(self)
    }

    /// Calls `read` with each key of a map, to read or skip its value. The `required` keys must be
    /// among them.
    #[inline(always)]
    pub fn map(
        &mut self,
        required: &[&[u8]],
        mut read: impl FnMut(&[u8], &mut Self) -> Option<()>,
    ) -> Option<()> {
        let mut found = 0;
        for _ in 0..self.length(MAP)? {
            let key = self.text()?;
            found += usize::from(required.contains(&key));
            read(key, self)?;
        }
        (found == required.len()).then_some(())
    }

    /// Passes a null, if that comes next.
    pub fn null(&mut self) -> bool {
        self.0.first() == Some(&NULL) && self.item().is_some()
    }

    /// Passes a value of any kind.
    #[cold]
    pub fn skip(&mut self) -> Option<()> {
        let mut rest = serde_cbor::Deserializer::from_slice(self.0);
        IgnoredAny::deserialize(&mut rest).ok()?;
        self.0.split_off(..rest.byte_offset()).map(drop)
    }

    #[inline(always)]
    fn length(&mut self, kind: u8) -> Option<usize> {
        self.item().filter(|(first, _)| first / 32 == kind)?.1.try_into().ok()
    }

    /// An item's first byte, and the number that goes with it.
    #[inline(always)]
    fn item(&mut self) -> Option<(u8, u64)> {
        let first = *self.0.split_off_first()?;
        let number = match first % 32 {
            small @ ..24 => small.into(),
            24 => self.0.split_off(..1)?[0].into(),
            25 => u16::from_be_bytes(*self.0.split_off(..2)?.as_array()?).into(),
            26 => u32::from_be_bytes(*self.0.split_off(..4)?.as_array()?).into(),
            27 => u64::from_be_bytes(*self.0.split_off(..8)?.as_array()?),
            _ => return None,
        };
        Some((first, number))
    }
}

/// A float of 16 bits: the sign, 5 of exponent and 10 of fraction.
fn finite_half(bits: u64) -> Option<f64> {
    let (exponent, fraction) = (bits >> 10 & 31, bits % 1024);
    let units = match exponent {
        0 => fraction,
        31 => return None,
        _ => (1024 + fraction) << (exponent - 1),
    };
    let size = units as f64 / f64::from(1 << 24);
    Some(if bits >> 15 == 0 { size } else { -size })
}
