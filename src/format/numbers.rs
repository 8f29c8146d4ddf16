//! A list of integers, bit-packed against a base.
//!
//! One outlier would set the width of all. So a list may instead be patched: it stores a few low
//! bits of every number, and the high bits only of the numbers that need them.

use multiversion::multiversion;

use crate::error::{Error, Result};

/// A wider number might not lie within one 8-byte load, and takes all 64 bits.
const WIDEST_PACKED: u32 = 56;
const PATCHED: u8 = 0x80;
const BOTH_SIDES: u8 = 0x40;
/// Patches take longer to read, so they must save at least 1/32 of the size.
const LEAST_SAVING: usize = 32;

/// Newer processors compare integers in vectors and count bits faster. They get a copy of their own,
/// which covers only what is inlined here.
#[multiversion(targets("x86_64+avx2+bmi2+lzcnt"))]
pub fn write(mut numbers: Vec<i64>, out: &mut Vec<u8>) {
    let numbers = &mut numbers[..];
    let (least, most) = range(numbers);
    let width = match bits(most.wrapping_sub(least) as u64) {
        narrow @ ..=WIDEST_PACKED => narrow,
        _ => u64::BITS,
    };
    let Some(Patching { base, both_sides, low, high, .. }) = patching(numbers, least, width) else {
        out.push(width as u8);
        write_integer(least, out);
        return pack(numbers, |n| n.wrapping_sub(least) as u64, width, out);
    };
    out.extend([low as u8 | PATCHED | if both_sides { BOTH_SIDES } else { 0 }, high as u8]);
    write_integer(base, out);
    for number in numbers.iter_mut() {
        *number = offset(*number, base, both_sides) as i64;
    }
    let low_mask = (1 << low) - 1;
    pack(numbers, |offset| u64::from(offset as u64 > low_mask), 1, out);
    pack(numbers, |offset| offset as u64 & low_mask, low, out);
    // The patches move to the front, without a branch that no processor could predict.
    let mut patches = 0;
    for i in 0..numbers.len() {
        let offset = numbers[i];
        numbers[patches] = offset;
        patches += usize::from(offset as u64 > low_mask);
    }
    pack(&numbers[..patches], |offset| offset as u64 >> low, high, out);
}

/// The least and the most, or zeros if there are none.
#[inline(always)]
fn range(numbers: &[i64]) -> (i64, i64) {
    let first = numbers.first().copied().unwrap_or(0);
    numbers.iter().fold((first, first), |(least, most), &n| (least.min(n), most.max(n)))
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

fn offset(number: i64, base: i64, both_sides: bool) -> u64 {
    let offset = number.wrapping_sub(base);
    if both_sides { zigzag(offset) } else { offset as u64 }
}

/// The best patched layout, if it beats a plain one of `width` bits. It tries both the least number
/// and the middle one as the base.
#[inline(always)]
fn patching(numbers: &[i64], least: i64, width: u32) -> Option<Patching> {
    let count = numbers.len();
    if count < 8 || !(3..WIDEST_PACKED).contains(&width) {
        return None;
    }
    let mut sample: [i64; 7] = std::array::from_fn(|i| numbers[(2 * i + 1) * count / 14]);
    sample.sort_unstable();
    // The least number is only a good base if many numbers are near it.
    let crowd_the_least = (sample[1] - least) >> (width - 2) == 0;
    let from_least = if crowd_the_least { around(numbers, least, false) } else { None };
    let from_middle = if sample[3] != least { around(numbers, sample[3], true) } else { None };
    let plain = count * width as usize;
    let best = from_least.into_iter().chain(from_middle).min_by_key(|patching| patching.size);
    best.filter(|patching| patching.size < plain - plain / LEAST_SAVING)
}

/// The smallest patched layout with this base.
#[inline(always)]
fn around(numbers: &[i64], base: i64, both_sides: bool) -> Option<Patching> {
    // How many of the offsets have each number of bits.
    let mut lengths = [0_u32; 65];
    numbers.iter().for_each(|&n| lengths[bits(offset(n, base, both_sides)) as usize] += 1);
    let widest = lengths.iter().rposition(|&count| count > 0)?;
    let mut longer = numbers.len();
    // The size leads in one key, so that the least takes no branch.
    let keys = (0..widest).map(|low| {
        longer -= lengths[low] as usize;
        (numbers.len() * (1 + low) + longer * (widest - low) + 16) * 64 + low
    });
    let (size, low) = keys.min().map(|key| (key / 64, key % 64))?;
    Some(Patching { base, both_sides, low: low as u32, high: (widest - low) as u32, size })
}

/// Appends a value of `width` bits for each number, lowest bit first.
#[inline(always)]
fn pack(numbers: &[i64], value: impl Fn(i64) -> u64, width: u32, out: &mut Vec<u8>) {
    let join = |group: &[i64]| group.iter().rfold(0, |bits, &n| bits << 1 | value(n) as u8);
    match width {
        0 => return,
        1 => return out.extend(numbers.chunks(8).map(join)),
        u64::BITS => return out.extend(numbers.iter().flat_map(|&n| value(n).to_le_bytes())),
        _ => {}
    }
    let (start, length) = (out.len(), (numbers.len() * width as usize).div_ceil(8));
    out.resize(start + length + 8, 0);
    let (bytes, mut at, mut pending, mut held) = (&mut out[start..], 0, 0, 0);
    for &number in numbers {
        pending |= value(number) << held;
        held += width;
        bytes[at..at + 8].copy_from_slice(&pending.to_le_bytes());
        at += held as usize / 8;
        pending >>= held & !7;
        held &= 7;
    }
    out.truncate(start + length);
}

/// Seven bits to a byte, lowest first, with the sign in the lowest of all, as postcard has it.
pub fn write_integer(integer: i64, out: &mut Vec<u8>) {
    postcard::to_io(&integer, out).expect("a vector takes any bytes");
}

fn bits(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

fn signed(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

/// What is left of a page.
pub struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    pub fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.0.split_off(..N).and_then(|bytes| bytes.try_into().ok()).ok_or_else(cut_short)
    }

    pub fn integer(&mut self) -> Result<i64> {
        let (integer, rest) = postcard::take_from_bytes(self.0).map_err(|_| cut_short())?;
        self.0 = rest;
        Ok(integer)
    }

    /// Reads a list with one number for each item.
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
        let mut patched = Patched { lows, highs, low, high, next_low: 0, next_high: 0 };
        let mut offsets = [0; 64];
        for (items, flags) in items.chunks_mut(64).zip(flags.chunks(8)) {
            let offsets = &mut offsets[..items.len()];
            let flags = flags.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
            patched.read(flags, both_sides, offsets);
            for (item, &offset) in items.iter_mut().zip(&*offsets) {
                set(item, base.wrapping_add(offset as i64));
            }
        }
        Ok(())
    }

    /// Reads the numbers of a list without patches.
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
        if width == 0 {
            items.iter_mut().for_each(|item| set(item, least));
            return Ok(());
        }
        let (bytes, mask) = (self.bits(items.len() * width)?, u64::MAX >> (64 - width));
        for (i, item) in items.iter_mut().enumerate() {
            set(item, least.wrapping_add((load(bytes, i * width) & mask) as i64));
        }
        Ok(())
    }

    /// Skips the bytes that hold `count` bits. Returns the rest of the page from the first of those
    /// bytes on.
    fn bits(&mut self, count: usize) -> Result<&'a [u8]> {
        let rest = self.0.get(count.div_ceil(8)..).ok_or_else(cut_short)?;
        Ok(std::mem::replace(&mut self.0, rest))
    }
}

/// The two parts of a patched list, their widths, and the next bit of each.
struct Patched<'a> {
    lows: &'a [u8],
    highs: &'a [u8],
    low: usize,
    high: usize,
    next_low: usize,
    next_high: usize,
}

impl Patched<'_> {
    /// Reads the next 1 to 64 offsets. `flags` has a bit for each that has a patch.
    fn read(&mut self, mut flags: u64, both_sides: bool, offsets: &mut [u64]) {
        let Self { lows, highs, low, high, mut next_low, mut next_high } = *self;
        let (low_mask, high_mask) = ((1 << low) - 1, (1 << high) - 1);
        for offset in offsets.iter_mut() {
            *offset = load(lows, next_low) & low_mask;
            next_low += low;
        }
        while let Some(offset) = offsets.get_mut(flags.trailing_zeros() as usize) {
            *offset |= (load(highs, next_high) & high_mask) << low;
            next_high += high;
            flags &= flags - 1;
        }
        if both_sides {
            offsets.iter_mut().for_each(|offset| *offset = signed(*offset) as u64);
        }
        (self.next_low, self.next_high) = (next_low, next_high);
    }
}

/// At least 56 bits from `bit` on, with zeros past the end.
#[inline(always)]
fn load(bytes: &[u8], bit: usize) -> u64 {
    #[cold]
    fn last(bytes: &[u8]) -> u64 {
        bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    let at = bit / 8;
    let word = match bytes.get(at..at + 8).and_then(|word| word.try_into().ok()) {
        Some(word) => u64::from_le_bytes(word),
        None => last(&bytes[at..]),
    };
    word >> (bit % 8)
}

fn too_wide(width: usize) -> Error {
    Error::damaged(format!("a column is {width} bits wide"))
}

pub fn cut_short() -> Error {
    Error::damaged("a page ends within a column")
}
