//! Lossless packing of a column of times or coordinates.
//!
//! Every column becomes integers. It is stored as the first of them and the
//! steps between them, bit-packed against the least step.

use crate::error::{Error, Result};

/// The tag of coordinates that are stored as their IEEE 754 bits.
const RAW_BITS: u8 = 255;
const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
/// Adding this to a float below 2^51 leaves the nearest integer in the low
/// bits. Unlike a cast, that vectorises on every x86-64.
const ROUNDER: f64 = (3_u64 << 51) as f64;
const LARGEST_DECIMAL: f64 = (1_u64 << 50) as f64;
/// A wider step might not lie within one 8-byte load, and takes all 64 bits.
const WIDEST_PACKED: u32 = 56;

/// Writes columns, and keeps its buffers from one to the next.
#[derive(Default)]
pub struct Packer {
    floats: Vec<f64>,
    integers: Vec<i64>,
    steps: Vec<i64>,
}

impl Packer {
    /// Writes times or durations. The tag is the power of ten that divides
    /// every step.
    pub fn times(&mut self, times: impl Iterator<Item = i64>, out: &mut Vec<u8>) {
        self.integers.clear();
        self.integers.extend(times);
        self.take_steps();
        let tag = if divide::<1_000_000>(&mut self.steps) {
            6
        } else if divide::<1_000>(&mut self.steps) {
            3
        } else {
            0
        };
        self.write(tag, out);
    }

    /// Writes coordinates. The tag is their number of decimals, if they all
    /// come back bit for bit from that many.
    pub fn coordinates(&mut self, values: impl Iterator<Item = f64>, out: &mut Vec<u8>) {
        self.floats.clear();
        self.floats.extend(values);
        let decimals = decimals(&self.floats);
        let floats = self.floats.iter();
        self.integers.clear();
        match decimals {
            Some(decimals) => {
                let power = POWERS_OF_TEN[decimals];
                let scaled =
                    |v: &f64| ((v * power + ROUNDER).to_bits() as i64) - ROUNDER.to_bits() as i64;
                self.integers.extend(floats.map(scaled));
            }
            None => self.integers.extend(floats.map(|v| v.to_bits() as i64)),
        }
        self.take_steps();
        self.write(decimals.map_or(RAW_BITS, |decimals| decimals as u8), out);
    }

    fn take_steps(&mut self) {
        let pairs = self.integers.iter().zip(&self.integers[1..]);
        self.steps.clear();
        self.steps.extend(pairs.map(|(a, b)| b.wrapping_sub(*a)));
    }

    fn write(&self, tag: u8, out: &mut Vec<u8>) {
        let least = self.steps.iter().copied().min().unwrap_or(0);
        let excesses = self.steps.iter().map(|s| s.wrapping_sub(least) as u64);
        let width = match u64::BITS - excesses.clone().fold(0, |all, v| all | v).leading_zeros() {
            narrow @ ..=WIDEST_PACKED => narrow,
            _ => u64::BITS,
        };
        out.extend([tag, width as u8]);
        out.extend(self.integers[0].to_le_bytes());
        out.extend(least.to_le_bytes());
        if width == u64::BITS {
            out.extend(excesses.flat_map(u64::to_le_bytes));
        } else if width > 0 {
            let mut at = out.len();
            let end = at + (self.steps.len() * width as usize).div_ceil(8);
            out.resize(end + 8, 0);
            let (mut pending, mut bits) = (0_u64, 0);
            for excess in excesses {
                pending |= excess << bits;
                bits += width;
                out[at..at + 8].copy_from_slice(&pending.to_le_bytes());
                at += bits as usize / 8;
                pending >>= bits & !7;
                bits &= 7;
            }
            out.truncate(end);
        }
    }
}

fn divide<const UNIT: i64>(steps: &mut [i64]) -> bool {
    let divides = steps.iter().all(|step| step % UNIT == 0);
    if divides {
        steps.iter_mut().for_each(|step| *step /= UNIT);
    }
    divides
}

/// The fewest decimals that keep every value.
fn decimals(values: &[f64]) -> Option<usize> {
    let survives = |value: f64, power: f64| {
        let scaled = value * power;
        let restored = ((scaled + ROUNDER) - ROUNDER) / power;
        (scaled.abs() < LARGEST_DECIMAL) & (restored.to_bits() == value.to_bits())
    };
    // A value that needs more decimals rules out fewer without a full pass.
    let mut witness = values[0];
    POWERS_OF_TEN.iter().position(|&power| {
        if !survives(witness, power) {
            return false;
        }
        let all = values.iter().fold(true, |all, &v| all & survives(v, power));
        if !all {
            witness = *values.iter().find(|&&v| !survives(v, power)).unwrap_or(&witness);
        }
        all
    })
}

/// Reads the columns of one page in turn.
pub struct Unpacker<'a>(pub &'a [u8]);

impl<'a> Unpacker<'a> {
    pub fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or_else(cut_short)?;
        self.0 = rest;
        Ok(*bytes)
    }

    /// Reads one time for each item.
    pub fn times<T>(&mut self, items: &mut [T], set: impl Fn(&mut T, i64)) -> Result<()> {
        match self.take()? {
            [tag @ (0 | 3 | 6)] => self.integers(10_i64.pow(tag.into()), items, set),
            [tag] => Err(unknown_tag(tag)),
        }
    }

    /// Reads one coordinate for each item.
    pub fn coordinates<T>(&mut self, items: &mut [T], set: impl Fn(&mut T, f64)) -> Result<()> {
        let [tag] = self.take()?;
        match POWERS_OF_TEN.get(usize::from(tag)) {
            Some(power) => self.integers(1, items, |item, v| set(item, v as f64 / power)),
            None if tag == RAW_BITS => {
                self.integers(1, items, |item, v| set(item, f64::from_bits(v as u64)))
            }
            None => Err(unknown_tag(tag)),
        }
    }

    pub fn finish(self) -> Result<()> {
        match self.0.len() {
            0 => Ok(()),
            _ => Err(Error::damaged("a page is longer than its columns")),
        }
    }

    #[inline]
    fn integers<T>(&mut self, unit: i64, items: &mut [T], set: impl Fn(&mut T, i64)) -> Result<()> {
        let width = usize::from(self.take::<1>()?[0]);
        if width > WIDEST_PACKED as usize && width != 64 {
            return Err(Error::damaged(format!("a column is {width} bits wide")));
        }
        let mut value = i64::from_le_bytes(self.take()?);
        let least = i64::from_le_bytes(self.take()?);
        let (first, rest) = items.split_first_mut().ok_or_else(cut_short)?;
        let bytes = self.0;
        self.0 = bytes.get((rest.len() * width).div_ceil(8)..).ok_or_else(cut_short)?;
        let mask = u64::MAX.unbounded_shr(64 - width as u32);
        set(first, value);
        for (i, item) in rest.iter_mut().enumerate() {
            let bit = i * width;
            let excess = (load(bytes, bit / 8) >> (bit % 8)) & mask;
            value = value.wrapping_add(least.wrapping_add(excess as i64).wrapping_mul(unit));
            set(item, value);
        }
        Ok(())
    }
}

/// Eight bytes from `at` on, with zeros past the end.
#[inline]
fn load(bytes: &[u8], at: usize) -> u64 {
    match bytes.get(at..at + 8).and_then(|word| word.try_into().ok()) {
        Some(word) => u64::from_le_bytes(word),
        None => (bytes[at..].iter().rev()).fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

fn cut_short() -> Error {
    Error::damaged("a page ends within a column")
}

fn unknown_tag(tag: u8) -> Error {
    Error::damaged(format!("a column has the unknown encoding {tag}"))
}
