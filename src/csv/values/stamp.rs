//! Dates and times in the forms that need no pattern.

use super::Fault;
use super::scanner::{Scanner, in_century, on_24_hour_clock};
use super::words::{is_abbreviation, is_space};
use crate::calendar::{Date, Micros, time_of_day};

/// Which orders a date's numbers may have: day first, month first, and year first.
#[derive(Clone, Copy, PartialEq)]
pub struct Orders([bool; 3]);

impl Orders {
    pub const ALL: Self = Self([true; 3]);

    pub fn is_settled(self) -> bool {
        self.0.iter().filter(|&&is_open| is_open).count() == 1
    }

    /// The orders that both allow. If there are none, `other` is taken to be wrong and is ignored.
    pub fn narrowed(self, other: Self) -> Self {
        let both = [0, 1, 2].map(|order| self.0[order] && other.0[order]);
        if both.contains(&true) { Self(both) } else { self }
    }
}

/// A time as it is written.
pub struct Stamp {
    /// The start of its day in each of the [`Orders`], where that gives a date.
    days: [Option<Micros>; 3],
    pub clock: Option<Micros>,
    pub offset: Option<Micros>,
}

#[derive(Clone, Copy)]
enum Part {
    /// With its count of digits.
    Number(i64, usize),
    Month(i64),
}

impl Stamp {
    pub fn on(midnight: Micros, clock: Option<Micros>, offset: Option<Micros>) -> Self {
        Self { days: [Some(midnight); 3], clock, offset }
    }

    /// Reads the three parts of a date, and a time of day before, between or after them.
    pub fn parse(written: &str) -> Option<Self> {
        let (mut text, mut parts, mut count) = (Scanner(written), [Part::Month(0); 3], 0);
        let (mut clock, mut offset) = (None, None);
        loop {
            // After a date, `-05:00` could be a time or an offset.
            text.skip(|c| {
                matches!(c, ',' | '/' | '.')
                    || is_space(c)
                    || c == if count < 3 { '-' } else { ':' }
            });
            if text.0.is_empty() {
                break;
            }
            let is_marked = count == 3 && (text.take("T") || text.take("at "));
            let start = text;
            let part = match text.number(9) {
                Some((_, digits)) if count == 3 || digits <= 2 && text.0.starts_with(':') => {
                    text = start;
                    clock = Some(time(&mut text, is_marked).filter(|_| clock.is_none())?);
                    offset = zone(&mut text);
                    continue;
                }
                Some((date, 8)) if count == 0 => {
                    parts = [(date / 10_000, 4), (date / 100 % 100, 2), (date % 100, 2)]
                        .map(|(n, digits)| Part::Number(n, digits));
                    count = 3;
                    // Unless a time follows, these digits could be Unix time.
                    text.0.starts_with(['T', 't', ' ']).then_some(())?;
                    continue;
                }
                Some((number, digits)) => {
                    if count < 2 && text.0.starts_with(|c: char| c.is_ascii_alphabetic()) {
                        text.ordinal();
                    }
                    Part::Number(number, digits)
                }
                None if count == 0 && text.weekday() => continue,
                None => Part::Month(text.month()?),
            };
            *parts.get_mut(count)? = part;
            count += 1;
        }
        let days =
            days(parts, written).filter(|days| count == 3 && days.iter().any(Option::is_some))?;
        Some(Self { days, clock, offset })
    }

    pub fn is_at_midnight(&self) -> bool {
        self.clock.is_none_or(|clock| clock == 0)
    }

    pub fn orders(&self) -> Orders {
        Orders(self.days.map(|day| day.is_some()))
    }

    #[inline]
    pub fn depends_on_order(&self) -> bool {
        self.days != [self.days[0]; 3]
    }

    /// The start of its day, if all the orders that the file allows agree on that.
    #[inline]
    pub fn midnight(&self, orders: Orders) -> Result<Micros, Fault> {
        let mut days = (0..3).filter(|&order| orders.0[order]).filter_map(|order| self.days[order]);
        let first = days.next().ok_or((
            "has its day and month in another order than the dates before it",
            "Write all dates in the same way. A spreadsheet may have rewritten some of them.",
        ))?;
        match days.all(|day| day == first) {
            true => Ok(first),
            false => Err((
                "could have its day, month and year in more than one order, and no date in the file settles which",
                "Give the order in t_format, such as 'DD/MM/YYYY HH24:MI:SS' or 'MM/DD/YY HH12:MI AM'.",
            )),
        }
    }
}

/// Whether a text is a time of day alone.
pub fn is_clock(text: &str) -> bool {
    let mut rest = Scanner(text);
    let has_time = text.contains(':') && time(&mut rest, false).is_some();
    zone(&mut rest);
    has_time && rest.0.is_empty()
}

fn days(parts: [Part; 3], written: &str) -> Option<[Option<Micros>; 3]> {
    use Part::{Month, Number};
    let date = |year, month, day| Date { year, month, day }.midnight();
    let full = |year, digits| if digits == 2 { in_century(year) } else { year };
    Some(match parts {
        [Number(year, 4), Number(month, 1..=2) | Month(month), Number(day, 1..=2)] => {
            [date(year, month, day); 3]
        }
        [Number(day, 1..=2), Month(month), Number(year, digits @ (2 | 4))]
        | [Month(month), Number(day, 1..=2), Number(year, digits @ (2 | 4))] => {
            [date(full(year, digits), month, day); 3]
        }
        [Number(a, first @ 1..=2), Number(b, second @ 1..=2), Number(c, digits @ (2 | 4))] => {
            // A date that starts with a two-digit year has two digits in its other numbers too, and
            // no points.
            let is_dotted = written.split('.').count() > 2;
            let may_start_with_year = [first, second, digits] == [2; 3] && !is_dotted;
            let year = full(c, digits);
            [
                date(year, b, a),
                date(year, a, b),
                date(in_century(a), b, c).filter(|_| may_start_with_year),
            ]
        }
        _ => return None,
    })
}

/// Reads `8:05`, `08:05:09.5`, `080509` or `8 PM`. An hour alone needs a `T` before it.
#[inline]
fn time(text: &mut Scanner, is_marked: bool) -> Option<Micros> {
    let after_colon = |text: &mut Scanner| match text.take(":") {
        true => text.number(3).filter(|&(_, digits)| digits <= 2).map(|(number, _)| Some(number)),
        false => Some(None),
    };
    let (mut hour, minute, second) = match text.number(7)? {
        (hour, 1..=2) => (hour, after_colon(text)?, after_colon(text)?),
        (all, 4) => (all / 100, Some(all % 100), None),
        (all, 6) => (all / 10_000, Some(all / 100 % 100), Some(all % 100)),
        _ => return None,
    };
    let has_decimals =
        second.is_some() && matches!(text.0.as_bytes(), [b'.' | b',', b'0'..=b'9', ..]);
    let micros = if has_decimals && (text.take(".") || text.take(",")) {
        text.decimals(usize::MAX)?
    } else {
        0
    };
    match text.meridiem() {
        Some(is_pm) => hour = on_24_hour_clock(hour, is_pm)?,
        None => (minute.is_some() || is_marked).then_some(())?,
    }
    time_of_day(hour, minute.unwrap_or(0), second.unwrap_or(0), micros)
}

/// An offset, and the name that some programs write after it.
#[inline]
fn zone(text: &mut Scanner) -> Option<Micros> {
    let offset = text.zone()?;
    let is_within = |start, end| text.0.starts_with(start) && text.0.ends_with(end);
    // Go writes `+0100 CET`.
    let has_abbreviation = text.0.strip_prefix(' ').is_some_and(|name| match name {
        "UTC" | "GMT" => offset == 0,
        _ => offset != 0 && is_abbreviation(name),
    });
    if is_within(" (", ')') || is_within("[", ']') || has_abbreviation {
        text.0 = "";
    }
    Some(offset)
}
