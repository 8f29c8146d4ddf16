//! Times in a pattern as for PostgreSQL's `to_timestamp`.
//!
//! That function is not used, since it ignores text that is left over, reads `24` as the
//! year 24, and gives a time without an offset the session's zone.

use super::Fault;
use super::scanner::{Scanner, in_century, on_24_hour_clock};
use super::stamp::Stamp;
use super::words::is_space;
use crate::calendar::{DAY, Date, MINUTE, SECOND, time_of_day};
use crate::csv::fault::Quoted;
use crate::error::{Error, Result};

const LONGEST: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Year,
    ShortYear,
    Month,
    MonthName,
    Day,
    DayOfYear,
    Weekday,
    Hour,
    Hour12,
    Minute,
    Second,
    SecondOfDay,
    Decimals,
    Meridiem,
    Zone,
    ZoneHours,
    ZoneMinutes,
    Ordinal,
}
const FIELDS: usize = Field::Ordinal as usize + 1;

/// Each keyword with its field and its number of digits. A keyword comes before any keyword that is
/// a prefix of it, as `YYYY` before `YY`.
#[rustfmt::skip]
const KEYWORDS: &[(&str, Field, usize)] = {
    use Field::*;
    &[
        ("YYYY", Year, 4), ("YY", ShortYear, 2), ("MONTH", MonthName, 0), ("MON", MonthName, 0),
        ("MM", Month, 2), ("DDD", DayOfYear, 3), ("DD", Day, 2), ("DAY", Weekday, 0),
        ("DY", Weekday, 0), ("HH24", Hour, 2), ("HH12", Hour12, 2), ("HH", Hour12, 2),
        ("MI", Minute, 2), ("SSSSS", SecondOfDay, 5), ("SSSS", SecondOfDay, 5), ("SS", Second, 2),
        ("MS", Decimals, 3), ("US", Decimals, 6), ("FF1", Decimals, 1), ("FF2", Decimals, 2),
        ("FF3", Decimals, 3), ("FF4", Decimals, 4), ("FF5", Decimals, 5), ("FF6", Decimals, 6),
        ("AM", Meridiem, 0), ("PM", Meridiem, 0), ("A.M.", Meridiem, 0), ("P.M.", Meridiem, 0),
        ("TZH", ZoneHours, 2), ("TZM", ZoneMinutes, 2), ("TZ", Zone, 0), ("OF", Zone, 0),
        ("TH", Ordinal, 0),
    ]
};

enum Item {
    Field(Field, usize),
    Literal(String),
    /// It stands for any run of spaces and punctuation.
    Separator(char),
}

pub struct Pattern(Vec<Item>);

impl Pattern {
    pub fn parse(pattern: &str) -> Result<Self> {
        let fault = |what: String| {
            Error::with_hint(
                format!("t_format {} {what}", Quoted(pattern)),
                "A pattern looks like 'DD/MM/YYYY HH24:MI:SS'. Put any other letters in double quotes.",
            )
        };
        if pattern.len() > LONGEST {
            return Err(fault(format!("is longer than {LONGEST} bytes")));
        }
        let (mut rest, mut items, mut has) = (Scanner(pattern), Vec::new(), [false; FIELDS]);
        while let Some(next) = rest.0.chars().next() {
            // The T of ISO 8601, as in DDTHH24, is not the start of TH.
            if Scanner(rest.0).take("THH") && rest.take("T") {
                items.push(Item::Literal("T".into()));
            } else if let Some(&(keyword, field, digits)) =
                KEYWORDS.iter().find(|(word, ..)| rest.take(word))
            {
                if std::mem::replace(&mut has[field as usize], true) {
                    return Err(fault(format!(
                        "has {keyword} twice; MM is the month, and MI the minute"
                    )));
                }
                items.push(Item::Field(field, digits));
            } else if rest.take("\"") {
                let literal;
                (literal, rest.0) = rest.0.split_once('"').unwrap_or((rest.0, ""));
                items.push(Item::Literal(literal.trim().into()));
            } else if !["FM", "FX", "TM"].iter().any(|modifier| rest.take(modifier)) {
                items.push(match next {
                    _ if !next.is_alphanumeric() => Item::Separator(next),
                    _ if matches!(next, 'T' | 'Z') || !next.is_ascii() => {
                        Item::Literal(next.into())
                    }
                    _ => return Err(fault(format!("has the unknown pattern {}", Quoted(rest.0)))),
                });
                rest.0 = &rest.0[next.len_utf8()..];
            }
        }
        let has = |fields: &[Field]| fields.iter().any(|&field| has[field as usize]);
        let has_day = has(&[Field::Day]) && has(&[Field::Month, Field::MonthName])
            || has(&[Field::DayOfYear]);
        match has(&[Field::Year, Field::ShortYear]) && has_day {
            true => Ok(Self(items)),
            false => Err(fault("lacks the year, the month or the day".into())),
        }
    }

    /// The text may end before the pattern does, as when a time has no seconds.
    pub fn read(&self, written: &str) -> std::result::Result<Stamp, Fault> {
        const HINT: &str = "t_format must describe the whole value, with AM for AM or PM, \
                            HH24 for a 24-hour clock, US for decimals and OF for an offset.";
        const MISMATCH: Fault = ("does not match t_format", HINT);
        let (mut text, mut values, mut is_west) = (Scanner(written), [None; FIELDS], false);
        for (position, item) in self.0.iter().enumerate() {
            let next = self.0.get(position + 1);
            // After the hour, a sign starts an offset unless the pattern has that very sign.
            let has_hour =
                values[Field::Hour as usize].or(values[Field::Hour12 as usize]).is_some();
            let is_at_offset = has_hour && text.0.trim_start().starts_with(['+', '-', 'Z']);
            match *item {
                _ if text.0.is_empty() => break,
                Item::Field(Field::Minute | Field::Second | Field::Decimals, _) if is_at_offset => {
                }
                Item::Literal(ref literal) => {
                    text.skip(is_space);
                    text.take(literal).then_some(()).ok_or(MISMATCH)?;
                    // A Z after a time means UTC, even where the pattern has it as plain text.
                    if ["Z", "UTC", "GMT"].contains(&literal.as_str()) {
                        values[Field::Zone as usize] = Some(0);
                    }
                }
                Item::Separator(own) => {
                    let is_before_offset =
                        matches!(next, Some(Item::Field(Field::Zone | Field::ZoneHours, _)));
                    let keeps = |sign: char| is_before_offset || has_hour && sign != own;
                    text.skip(|c| !(c.is_alphanumeric() || matches!(c, '+' | '-') && keeps(c)));
                }
                Item::Field(field, digits) => {
                    text.skip(is_space);
                    is_west |= field == Field::ZoneHours && !text.take("+") && text.take("-");
                    let is_last_number = !matches!(next, Some(Item::Field(_, 1..)));
                    let left = text.0.len();
                    values[field as usize] =
                        Some(field.read(&mut text, digits, is_last_number).ok_or(MISMATCH)?);
                    // Numbers that run together need all their digits: 130 is not 13:00.
                    let follows_number =
                        position > 0 && matches!(self.0[position - 1], Item::Field(_, 1..));
                    let is_free = matches!(field, Field::Decimals | Field::ZoneHours);
                    if follows_number && !is_free && left - text.0.len() < digits {
                        return Err(MISMATCH);
                    }
                }
            }
        }
        if !text.0.is_empty() {
            return Err(("has text left over after t_format", HINT));
        }
        let has_meridiem =
            self.0.iter().any(|item| matches!(item, Item::Field(Field::Meridiem, _)));
        assemble(|field| values[field as usize], is_west, has_meridiem).ok_or(MISMATCH)
    }
}

impl Field {
    fn read(self, text: &mut Scanner, digits: usize, is_last_number: bool) -> Option<i64> {
        match self {
            Self::Year | Self::ShortYear => {
                let (year, count) = text.number(if is_last_number { 4 } else { digits })?;
                let short = (self == Self::ShortYear && count <= 2).then(|| in_century(year));
                short.or((count == 4).then_some(year))
            }
            Self::MonthName => text.month(),
            Self::Weekday => text.weekday().then_some(0),
            Self::Ordinal => text.ordinal().then_some(0),
            Self::Meridiem => text.meridiem().map(i64::from),
            Self::Zone => text.zone(),
            Self::Decimals => text.decimals(if is_last_number { usize::MAX } else { digits }),
            _ => text.number(digits).map(|(number, _)| number),
        }
    }
}

fn assemble(
    value: impl Fn(Field) -> Option<i64>,
    is_west: bool,
    has_meridiem: bool,
) -> Option<Stamp> {
    let year = value(Field::Year).or(value(Field::ShortYear))?;
    let midnight = match value(Field::DayOfYear) {
        Some(day) => {
            let days = Date { year, month: 1, day }.to_days();
            (Date::from_days(days).year == year).then_some(days * DAY)?
        }
        None => Date {
            year,
            month: value(Field::Month).or(value(Field::MonthName))?,
            day: value(Field::Day)?,
        }
        .midnight()?,
    };
    let hour = match (value(Field::Hour12), value(Field::Hour), value(Field::Meridiem)) {
        (Some(hour), _, Some(is_pm)) | (_, Some(hour), Some(is_pm)) => {
            on_24_hour_clock(hour, is_pm == 1)?
        }
        (Some(hour), _, None) => (hour < 12 && !has_meridiem).then_some(hour)?,
        (None, hour, _) => hour.unwrap_or(0),
    };
    let [minute, second, micros, seconds, zone_minutes] =
        [Field::Minute, Field::Second, Field::Decimals, Field::SecondOfDay, Field::ZoneMinutes]
            .map(|field| value(field).unwrap_or(0));
    let clock = Some(time_of_day(hour, minute, second, micros)? + seconds * SECOND)
        .filter(|_| seconds * SECOND < DAY)?;
    let offset = match value(Field::ZoneHours) {
        Some(24..) => return None,
        Some(hours) => Some(
            (60 * hours + (zone_minutes < 60).then_some(zone_minutes)?)
                * if is_west { -MINUTE } else { MINUTE },
        ),
        None => value(Field::Zone),
    };
    Some(Stamp::on(midnight, Some(clock), offset))
}
