//! The pieces that dates and times are written with.

use super::words::is_space;
use crate::calendar::{HOUR, MINUTE, Micros, parse_fraction, parse_offset};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// What is left of a text. A method that finds nothing leaves it as it was.
#[derive(Clone, Copy)]
pub struct Scanner<'a>(pub &'a str);

impl<'a> Scanner<'a> {
    #[inline]
    fn run(&mut self, most: usize, test: impl Fn(&u8) -> bool) -> &'a str {
        let run;
        (run, self.0) = self.0.split_at(self.0.bytes().take(most).take_while(test).count());
        run
    }

    /// Runs `read`, and puts the text back if it finds nothing.
    #[inline]
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    #[inline]
    pub fn skip(&mut self, test: impl Fn(char) -> bool) {
        self.0 = self.0.trim_start_matches(test);
    }

    /// Takes a word in any case.
    #[inline]
    pub fn take(&mut self, word: &str) -> bool {
        let found = self
            .0
            .split_at_checked(word.len())
            .filter(|(start, _)| start.eq_ignore_ascii_case(word));
        found.inspect(|(_, rest)| self.0 = rest).is_some()
    }

    /// Reads a number of up to `most` digits, and also returns how many it has. `most` is at most
    /// 18.
    #[inline]
    pub fn number(&mut self, most: usize) -> Option<(i64, usize)> {
        let digits = self.run(most, u8::is_ascii_digit);
        let value = digits.bytes().fold(0, |value, digit| 10 * value + i64::from(digit - b'0'));
        (!digits.is_empty()).then_some((value, digits.len()))
    }

    /// The digits after the decimal mark of a second.
    #[inline]
    pub fn decimals(&mut self, most: usize) -> Option<Micros> {
        parse_fraction(self.run(most, u8::is_ascii_digit))
    }

    /// Reads one of `names`, or its first three letters or more, and returns its index.
    fn name(&mut self, names: &[&str]) -> Option<usize> {
        self.attempt(|text| {
            let word =
                Some(text.run(10, u8::is_ascii_alphabetic)).filter(|word| word.len() >= 3)?;
            names.iter().position(|name| Scanner(name).take(word))
        })
    }

    pub fn month(&mut self) -> Option<i64> {
        self.name(&MONTHS).map(|position| position as i64 + 1)
    }

    pub fn weekday(&mut self) -> bool {
        self.name(&WEEKDAYS).is_some()
    }

    /// The end of `1st` or `22nd`.
    pub fn ordinal(&mut self) -> bool {
        ["st", "nd", "rd", "th"].iter().any(|suffix| self.take(suffix))
    }

    /// True for PM, and false for AM.
    #[inline]
    pub fn meridiem(&mut self) -> Option<bool> {
        self.attempt(|text| {
            text.skip(is_space);
            let is_pm = text.take("p");
            ((is_pm || text.take("a")) && (text.take("m") || text.take(".m."))).then_some(is_pm)
        })
    }

    /// How far `Z`, `UTC`, `+01:00` or `GMT-5` is east of Greenwich.
    #[inline]
    pub fn zone(&mut self) -> Option<Micros> {
        self.attempt(|text| {
            text.skip(is_space);
            if text.take("Z") {
                return Some(0);
            }
            let is_named = text.take("UTC") || text.take("GMT");
            text.offset().or(is_named.then_some(0))
        })
    }

    fn offset(&mut self) -> Option<Micros> {
        self.attempt(|text| {
            let written = text.run(9, |byte| matches!(byte, b'+' | b'-' | b':' | b'0'..=b'9'));
            parse_offset(written).or_else(|| {
                // An hour of one digit.
                let mut rest = Scanner(written);
                let sign = if rest.take("-") { -1 } else { rest.take("+").then_some(1)? };
                let (hours, _) = rest.number(1)?;
                let (minutes, _) = if rest.take(":") {
                    rest.number(2).filter(|&(m, n)| m < 60 && n == 2)?
                } else {
                    (0, 0)
                };
                rest.0.is_empty().then_some(sign * (hours * HOUR + minutes * MINUTE))
            })
        })
    }
}

/// Converts an hour with AM or PM to an hour from 0 to 23.
pub fn on_24_hour_clock(hour: i64, is_pm: bool) -> Option<i64> {
    match (hour, is_pm) {
        (0..=12, false) => Some(hour % 12),
        (1..=23, true) => Some(hour % 12 + 12),
        _ => None,
    }
}

/// A year of two digits is the one nearest to 2020, as in PostgreSQL.
pub fn in_century(year: i64) -> i64 {
    year + if year < 70 { 2000 } else { 1900 }
}
