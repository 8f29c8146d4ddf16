//! Reads CBOR whose layout is known. Whatever is not as expected gives `None`.

use half::f16;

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
pub struct Cbor<'a>(pub &'a [u8]);

impl Cbor<'_> {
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
            [HALF] => Some(f16::from_be_bytes(self.take()?).into()),
            _ => None,
        }
    }

    /// Passes a text of under 24 bytes, if it comes next.
    #[inline(always)]
    pub fn text(&mut self, text: &str) -> Option<&mut Self> {
        let rest = self.0.strip_prefix(&[32 * TEXT + text.len() as u8])?;
        self.0 = rest.strip_prefix(text.as_bytes())?;
        Some(self)
    }

    /// Passes the start of a map or an array with under 24 parts.
    #[inline(always)]
    pub fn open(&mut self, kind: u8) -> Option<&mut Self> {
        self.take().filter(|[first]| first / 32 == kind && first % 32 < 24).map(|_| self)
    }

    /// Passes a simple value, if it comes next.
    #[inline(always)]
    pub fn skip(&mut self, value: u8) -> bool {
        self.0.first() == Some(&value) && self.take::<1>().is_some()
    }

    #[inline(always)]
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }
}
