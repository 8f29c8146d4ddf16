//! A list of integers, bit-packed against a base.
//!
//! One outlier would set the width of all. So a list may instead be patched: it stores a few low
//! bits of every number, and the high bits only of the numbers that need them.

use crate::error::{Error, Result};

/// A wider number might not lie within one 8-byte load, and takes all 64 bits.
const WIDEST_PACKED: u32 = 56;
const PATCHED: u8 = 0x80;
const BOTH_SIDES: u8 = 0x40;
/// Patches take longer to read, so they must save at least 1/32 of the size.
const LEAST_SAVING: usize = 32;

pub fn write(numbers: &[i64], out: &mut Vec<u8>) {
    let (least, most) =
        numbers.iter().fold((i64::MAX, i64::MIN), |(least, most), &n| (least.min(n), most.max(n)));
    let (least, count) = (if numbers.is_empty() { 0 } else { least }, numbers.len());
    let width = match bits(most.max(least).wrapping_sub(least) as u64) {
        narrow @ ..=WIDEST_PACKED => narrow,
        _ => u64::BITS,
    };
    let Some(Patching { base, both_sides, low, high, .. }) = patching(numbers, least, width) else {
        out.push(width as u8);
        write_integer(least, out);
        return pack(numbers.iter().map(|n| n.wrapping_sub(least) as u64), count, width, out);
    };
    out.extend([low as u8 | PATCHED | if both_sides { BOTH_SIDES } else { 0 }, high as u8]);
    write_integer(base, out);
    let offsets = numbers.iter().map(|&n| offset(n, base, both_sides));
    pack(offsets.clone().map(|v| u64::from(v >> low != 0)), count, 1, out);
    pack(offsets.clone().map(|v| v & ((1 << low) - 1)), count, low, out);
    pack(offsets.map(|v| v >> low).filter(|&v| v != 0), count, high, out);
}

struct Patching {
    base: i64,
    /// Whether numbers lie below the base too, so that offsets have a sign.
    both_sides: bool,
    /// Bits for each number.
    low: u32,
    /// Further bits for each patch.
    high: u32,
    /// Bits in all.
    size: usize,
}

#[inline]
fn offset(number: i64, base: i64, both_sides: bool) -> u64 {
    let offset = number.wrapping_sub(base);
    if both_sides { zigzag(offset) } else { offset as u64 }
}

/// The best patched layout, if it beats a plain one of `width` bits. It tries both the least number
/// and the middle one as the base.
fn patching(numbers: &[i64], least: i64, width: u32) -> Option<Patching> {
    let count = numbers.len();
    if count < 8 || !(3..WIDEST_PACKED).contains(&width) {
        return None;
    }
    let around = |base: i64, both_sides: bool| {
        let mut lengths = [0_u16; 65];
        numbers.iter().for_each(|&n| lengths[bits(offset(n, base, both_sides)) as usize] += 1);
        let widest = lengths.iter().rposition(|&count| count > 0)?;
        let mut longer = count;
        let sizes = (0..widest).map(|low| {
            longer -= usize::from(lengths[low]);
            (count * (1 + low) + longer * (widest - low) + 16, low)
        });
        let (size, low) = sizes.min()?;
        Some(Patching { base, both_sides, low: low as u32, high: (widest - low) as u32, size })
    };
    let mut sample: [i64; 7] = std::array::from_fn(|i| numbers[(2 * i + 1) * count / 14]);
    sample.sort_unstable();
    // The least number is only a good base if many numbers are near it.
    let crowd_the_least = (sample[1] - least) >> (width - 2) == 0;
    let from_least = crowd_the_least.then(|| around(least, false)).flatten();
    let from_middle = (sample[3] != least).then(|| around(sample[3], true)).flatten();
    let plain = count * width as usize;
    let best = from_least.into_iter().chain(from_middle).min_by_key(|patching| patching.size);
    best.filter(|patching| patching.size < plain - plain / LEAST_SAVING)
}

/// Appends up to `most` values of `width` bits, lowest bit first.
#[inline]
fn pack(values: impl Iterator<Item = u64>, most: usize, width: u32, out: &mut Vec<u8>) {
    if width == u64::BITS {
        out.extend(values.flat_map(u64::to_le_bytes));
    } else if width > 0 {
        let mut at = out.len();
        out.resize(at + (most * width as usize).div_ceil(8) + 8, 0);
        let (mut pending, mut held) = (0_u64, 0);
        for value in values {
            pending |= value << held;
            held += width;
            out[at..at + 8].copy_from_slice(&pending.to_le_bytes());
            at += held as usize / 8;
            pending >>= held & !7;
            held &= 7;
        }
        out.truncate(at + usize::from(held > 0));
    }
}

/// Seven bits to a byte, lowest first, with the sign in the lowest of all.
pub fn write_integer(integer: i64, out: &mut Vec<u8>) {
    let mut rest = zigzag(integer);
    while rest >= 0x80 {
        out.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    out.push(rest as u8);
}

#[inline]
fn bits(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

#[inline]
fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

#[inline]
fn signed(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

/// What is left of a page.
pub struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    pub fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or_else(cut_short)?;
        self.0 = rest;
        Ok(*bytes)
    }

    pub fn integer(&mut self) -> Result<i64> {
        let mut value = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let [byte] = self.take()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(signed(value));
            }
        }
        Err(Error::damaged("a column has an endless integer"))
    }

    /// Reads a list with one number for each item.
    #[inline]
    pub fn numbers<T>(&mut self, items: &mut [T], mut set: impl FnMut(&mut T, i64)) -> Result<()> {
        let [width] = self.take()?;
        if width & PATCHED == 0 {
            let least = self.integer()?;
            return self.plain(width, least, items, set);
        }
        let (low, both_sides) = (usize::from(width % BOTH_SIDES), width & BOTH_SIDES != 0);
        let ([high], base) = (self.take()?, self.integer()?);
        let high = usize::from(high);
        if low + high > WIDEST_PACKED as usize {
            return Err(too_wide(low + high));
        }
        let flags = self.bits(items.len())?;
        let count: u32 =
            flags[..items.len().div_ceil(8)].iter().map(|byte| byte.count_ones()).sum();
        let (lows, highs) = (self.bits(items.len() * low)?, self.bits(count as usize * high)?);
        let (low_mask, high_mask, mut patch) = ((1 << low) - 1, (1 << high) - 1, 0);
        for (i, item) in items.iter_mut().enumerate() {
            let flag = usize::from(flags[i / 8] >> (i % 8) & 1);
            let upper = load(highs, patch) & (high_mask * flag as u64);
            patch += high * flag;
            let offset = load(lows, i * low) & low_mask | upper << low;
            set(item, base.wrapping_add(if both_sides { signed(offset) } else { offset as i64 }));
        }
        Ok(())
    }

    /// Reads the numbers of a list without patches.
    #[inline]
    pub fn plain<T>(
        &mut self,
        width: u8,
        least: i64,
        items: &mut [T],
        mut set: impl FnMut(&mut T, i64),
    ) -> Result<()> {
        let width = usize::from(width);
        if width > WIDEST_PACKED as usize && width != 64 {
            return Err(too_wide(width));
        }
        let (bytes, mask) =
            (self.bits(items.len() * width)?, u64::MAX.unbounded_shr(64 - width as u32));
        for (i, item) in items.iter_mut().enumerate() {
            set(item, least.wrapping_add((load(bytes, i * width) & mask) as i64));
        }
        Ok(())
    }

    /// Skips the bytes that hold `count` bits. Returns the rest of the page from the first of those
    /// bytes on.
    #[inline]
    fn bits(&mut self, count: usize) -> Result<&'a [u8]> {
        let rest = self.0.get(count.div_ceil(8)..).ok_or_else(cut_short)?;
        Ok(std::mem::replace(&mut self.0, rest))
    }
}

/// At least 56 bits from `bit` on, with zeros past the end.
#[inline]
fn load(bytes: &[u8], bit: usize) -> u64 {
    let at = bit / 8;
    let word = match bytes.get(at..at + 8).and_then(|word| word.try_into().ok()) {
        Some(word) => u64::from_le_bytes(word),
        None => (bytes[at..].iter().rev()).fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    word >> (bit % 8)
}

fn too_wide(width: usize) -> Error {
    Error::damaged(format!("a column is {width} bits wide"))
}

pub fn cut_short() -> Error {
    Error::damaged("a page ends within a column")
}
