//! Lossless packing of a column of times or coordinates.
//!
//! Every column becomes integers. It is stored as the first of them and the list
//! of the steps between them.

use super::numbers::{self, Bytes, cut_short};
use crate::calendar::Micros;
use crate::error::{Error, Result};
use crate::geometry::Fix;

/// The tag of coordinates that are stored as their IEEE 754 bits.
const RAW_BITS: u8 = 255;
/// Added to the tag of decimals that were then rounded to a `real`.
const THROUGH_REAL: u8 = 16;
const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
/// Adding this to a float below 2^51 leaves the nearest integer in the low
/// bits. Unlike a cast, that vectorises on every x86-64.
const ROUNDER: f64 = (3_u64 << 51) as f64;
const LARGEST_DECIMAL: f64 = (1_u64 << 50) as f64;

/// Writes at least one fix as three columns, with times counted from `origin`.
pub fn write_fixes(fixes: &[Fix], origin: Micros, out: &mut Vec<u8>) {
    write_times(fixes.iter().map(|fix| fix.t - origin).collect(), out);
    write_coordinates(fixes.iter().map(|fix| fix.x).collect(), out);
    write_coordinates(fixes.iter().map(|fix| fix.y).collect(), out);
}

/// The tag is the power of ten that divides every step.
pub fn write_times(times: Vec<i64>, out: &mut Vec<u8>) {
    let (first, mut steps) = into_steps(times);
    let tag = if divide::<1_000_000>(&mut steps) {
        6
    } else if divide::<1_000>(&mut steps) {
        3
    } else {
        0
    };
    write(tag, (first, steps), out);
}

/// The tag is the number of decimals, if the coordinates all come back bit for bit from that many.
fn write_coordinates(values: Vec<f64>, out: &mut Vec<u8>) {
    let plain = decimals(&values, |value| value);
    let are_reals = values.iter().all(|&value| as_real(value) == value);
    let of_reals = are_reals.then(|| decimals(&values, as_real)).flatten();
    let fewer = of_reals.filter(|&reals| plain.is_none_or(|plain| reals < plain));
    let integers = match fewer.or(plain) {
        Some(decimals) => {
            let power = POWERS_OF_TEN[usize::from(decimals)];
            let scaled = |v: f64| (v * power + ROUNDER).to_bits() as i64 - ROUNDER.to_bits() as i64;
            values.into_iter().map(scaled).collect()
        }
        None => values.into_iter().map(|v| v.to_bits() as i64).collect(),
    };
    let tag = fewer.map(|decimals| decimals + THROUGH_REAL).or(plain).unwrap_or(RAW_BITS);
    write(tag, into_steps(integers), out);
}

/// The first integer, and the step to each further one.
fn into_steps(mut integers: Vec<i64>) -> (i64, Vec<i64>) {
    let first = integers[0];
    for i in 1..integers.len() {
        integers[i - 1] = integers[i].wrapping_sub(integers[i - 1]);
    }
    integers.pop();
    (first, integers)
}

fn write(tag: u8, (first, steps): (i64, Vec<i64>), out: &mut Vec<u8>) {
    out.push(tag);
    numbers::write_integer(first, out);
    numbers::write(steps, out);
}

fn divide<const UNIT: i64>(steps: &mut [i64]) -> bool {
    let divides = steps.iter().all(|step| step % UNIT == 0);
    if divides {
        steps.iter_mut().for_each(|step| *step /= UNIT);
    }
    divides
}

fn as_real(value: f64) -> f64 {
    f64::from(value as f32)
}

/// The fewest decimals with which every value comes back exactly, after `finish` is applied.
fn decimals(values: &[f64], finish: impl Fn(f64) -> f64) -> Option<u8> {
    let survives = |value: f64, power: f64| {
        let scaled = value * power;
        let restored = finish(((scaled + ROUNDER) - ROUNDER) / power);
        (scaled.abs() < LARGEST_DECIMAL) & (restored.to_bits() == value.to_bits())
    };
    // The first value rules out most counts of decimals. The others are tried several at once.
    let all_survive =
        |run: &[f64], power| run.iter().fold(true, |all, &v| all & survives(v, power));
    let found = POWERS_OF_TEN
        .iter()
        .position(|&power| survives(values[0], power) && all_survive(values, power));
    found.map(|decimals| decimals as u8)
}

/// Reads the columns of one page in turn.
pub struct Unpacker<'a> {
    pub bytes: Bytes<'a>,
    pub version: u16,
}

impl<'a> Unpacker<'a> {
    pub fn new(content: &'a [u8], version: u16) -> Self {
        Self { bytes: Bytes(content), version }
    }

    /// Reads as many fixes as [`write_fixes`] wrote.
    pub fn fixes(&mut self, origin: Micros, fixes: &mut [Fix]) -> Result<()> {
        self.times(fixes, |fix, t| fix.t = origin.wrapping_add(t))?;
        self.coordinates(fixes, |fix, x| fix.x = x)?;
        self.coordinates(fixes, |fix, y| fix.y = y)
    }

    pub fn times<T>(&mut self, items: &mut [T], set: impl Fn(&mut T, i64)) -> Result<()> {
        match self.bytes.take()? {
            [tag @ (0 | 3 | 6)] => self.integers(10_i64.pow(tag.into()), items, set),
            [tag] => Err(unknown_tag(tag)),
        }
    }

    fn coordinates<T>(&mut self, items: &mut [T], set: impl Fn(&mut T, f64)) -> Result<()> {
        let [tag] = self.bytes.take()?;
        let power = POWERS_OF_TEN[usize::from(tag % THROUGH_REAL)];
        match tag / THROUGH_REAL {
            0 => self.integers(1, items, |item, v| set(item, v as f64 / power)),
            1 if self.version > 1 => {
                self.integers(1, items, |item, v| set(item, as_real(v as f64 / power)))
            }
            _ if tag == RAW_BITS => {
                self.integers(1, items, |item, v| set(item, f64::from_bits(v as u64)))
            }
            _ => Err(unknown_tag(tag)),
        }
    }

    pub fn finish(self) -> Result<()> {
        match self.bytes.0.len() {
            0 => Ok(()),
            _ => Err(Error::damaged("a page is longer than its columns")),
        }
    }

    fn integers<T>(&mut self, unit: i64, items: &mut [T], set: impl Fn(&mut T, i64)) -> Result<()> {
        let (first, rest) = items.split_first_mut().ok_or_else(cut_short)?;
        let (bytes, set) = (&mut self.bytes, &set);
        let mut from = |mut value: i64| {
            set(first, value);
            move |item: &mut T, step: i64| {
                value = value.wrapping_add(step.wrapping_mul(unit));
                set(item, value);
            }
        };
        if self.version > 1 {
            let step = from(bytes.integer()?);
            return bytes.numbers(rest, step);
        }
        let ([width], step) = (bytes.take()?, from(i64::from_le_bytes(bytes.take()?)));
        let least = i64::from_le_bytes(bytes.take()?);
        bytes.plain(width, least, rest, step)
    }
}

fn unknown_tag(tag: u8) -> Error {
    Error::damaged(format!("a column has the unknown encoding {tag}"))
}
