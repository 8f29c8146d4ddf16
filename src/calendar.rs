//! PostgreSQL's time scale, the proleptic Gregorian calendar, and times as text.
//!
//! `chrono` stops short of PostgreSQL's last year, 294276, so it sees only one cycle of 400 years.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use chrono::{Datelike, NaiveDate};

/// A time in microseconds since 2000-01-01 00:00 UTC, or a length of time.
pub type Micros = i64;

pub const SECOND: Micros = 1_000_000;
pub const MINUTE: Micros = 60 * SECOND;
pub const HOUR: Micros = 60 * MINUTE;
pub const DAY: Micros = 24 * HOUR;

/// The Unix time of time zero, in seconds.
pub const UNIX_EPOCH_OFFSET: i64 = 946_684_800;

/// The finite values of `timestamptz`: 4714-11-24 BC to 294276-12-31.
pub const FINITE: Range<Micros> = -211_813_488_000_000_000..9_223_371_331_200_000_000;

const DAYS_IN_400_YEARS: i64 = 146_097;
const EPOCH: NaiveDate = NaiveDate::from_ymd_opt(2000, 1, 1).unwrap();

/// A day. Year 0 is 1 BC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    pub year: i64,
    pub month: i64,
    pub day: i64,
}

impl Date {
    /// The date `days` after 2000-01-01.
    pub fn from_days(days: i64) -> Self {
        let date = EPOCH + chrono::Days::new(days.rem_euclid(DAYS_IN_400_YEARS) as u64);
        let year = i64::from(date.year()) + 400 * days.div_euclid(DAYS_IN_400_YEARS);
        Self { year, month: date.month().into(), day: date.day().into() }
    }

    /// Days since 2000-01-01. Months past 12 run into the following years, and days into months.
    pub fn to_days(self) -> i64 {
        let months = (self.year - 2000) * 12 + self.month - 1;
        let first = EPOCH + chrono::Months::new(months.rem_euclid(4800) as u32);
        midnight(first) / DAY + months.div_euclid(4800) * DAYS_IN_400_YEARS + self.day - 1
    }
}

pub fn midnight(date: NaiveDate) -> Micros {
    Micros::from(date.to_epoch_days() - EPOCH.to_epoch_days()) * DAY
}

/// A length of time as `26:00:00.5`, which every `IntervalStyle` reads alike.
pub struct Hms(pub Micros);

impl Display for Hms {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let micros = self.0.unsigned_abs();
        let (seconds, mut fraction) = (micros / 1_000_000, micros % 1_000_000);
        let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
        write!(f, "{sign}{hours:02}:{minutes:02}:{:02}", seconds % 60)?;
        if fraction == 0 {
            return Ok(());
        }
        let mut digits = 6;
        while fraction % 10 == 0 {
            fraction /= 10;
            digits -= 1;
        }
        write!(f, ".{fraction:0digits$}")
    }
}

/// A time as `2018-05-04 09:43:14+00`, which every `DateStyle` reads alike.
pub struct Utc(pub Micros);

impl Display for Utc {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_time(self.0, ' ', "+00", f)
    }
}

fn write_time(t: Micros, separator: char, zone: &str, f: &mut Formatter<'_>) -> fmt::Result {
    if !FINITE.contains(&t) {
        return f.write_str(if t < 0 { "-infinity" } else { "infinity" });
    }
    let Date { year, month, day } = Date::from_days(t.div_euclid(DAY));
    let (year, era) = if year > 0 { (year, "") } else { (1 - year, " BC") };
    write!(f, "{year:04}-{month:02}-{day:02}{separator}{}{zone}{era}", Hms(t.rem_euclid(DAY)))
}

fn digits(text: &str, length: Range<usize>) -> Option<i64> {
    let add = |sum, byte: u8| byte.is_ascii_digit().then(|| 10 * sum + i64::from(byte - b'0'));
    length.contains(&text.len()).then(|| text.bytes().try_fold(0, add))?
}

/// Reads what [`Hms`] writes for a length that is not negative.
pub fn parse_clock(text: &str) -> Option<Micros> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, rest) = rest.split_once(':')?;
    let (seconds, fraction) = rest.split_once('.').unwrap_or((rest, "0"));
    let minutes = digits(minutes, 2..3).filter(|&m| m < 60)?;
    let seconds = digits(seconds, 2..3).filter(|&s| s < 60)?;
    let fraction = digits(fraction, 1..7)? * 10_i64.pow(6 - fraction.len() as u32);
    digits(hours, 2..11)?
        .checked_mul(HOUR)?
        .checked_add(minutes * MINUTE + seconds * SECOND + fraction)
}

/// Reads what [`Utc`] writes for a finite time.
pub fn parse_utc(text: &str) -> Option<Micros> {
    let (_, clock) = text.trim_end_matches(" BC").strip_suffix("+00")?.split_once(' ')?;
    parse_clock(clock).and(parse_iso(text)).filter(|_| !text.starts_with("0000"))
}

/// A time as `to_jsonb` writes a `timestamptz` in UTC.
pub struct Iso(pub Micros);

impl Display for Iso {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_time(self.0, 'T', "+00:00", f)
    }
}

/// Reads a date and time in ISO 8601, with `T` or a space, or what [`Iso`] writes. It is
/// in UTC unless it has an offset. A year or a month stands for its start.
pub fn parse_iso(text: &str) -> Option<Micros> {
    let before_christ = text.strip_suffix(" BC");
    let text = before_christ.unwrap_or(text);
    let (date, rest) = text.split_once(['T', 't', ' ']).unwrap_or((text, "00"));
    let (year, month, day) = match date.split_once(['-']) {
        Some((year, rest)) => match rest.split_once(['-']) {
            Some((month, day)) => (year, month, day),
            None => (date == text).then_some((year, rest, "01"))?,
        },
        None if date.len() == 4 && date == text => (date, "01", "01"),
        None => (date.get(..4)?, date.get(4..6)?, date.get(6..)?),
    };
    let year = digits(year, 4..7)?;
    let year = if before_christ.is_some() { (year > 0).then_some(1 - year)? } else { year };
    let (month, day) = (digits(month, 2..3)? as u32, digits(day, 2..3)? as u32);
    let date = NaiveDate::from_ymd_opt(2000 + year.rem_euclid(400) as i32, month, day)?;
    let cycles = (year.div_euclid(400) - 5).checked_mul(DAYS_IN_400_YEARS * DAY)?;

    let (clock, zone) = rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len()));
    let offset = if zone.is_empty() { 0 } else { parse_offset(zone)? };
    let (whole, fraction) =
        clock.split_once(['.', ',']).map_or((clock, None), |(a, b)| (a, Some(b)));
    let ([hour, minute, second], count) = pairs(whole)?;
    let micros =
        fraction.map_or(Some(0), |digits| parse_fraction(digits).filter(|_| count == 3))?;
    let clock = time_of_day(hour, minute, second, micros)?;
    cycles.checked_add(midnight(date) + clock - offset).filter(|time| FINITE.contains(time))
}

/// Reads one to three pairs of digits, with or without colons between them. Also returns how many
/// pairs there were.
fn pairs(mut text: &str) -> Option<([i64; 3], usize)> {
    let (mut numbers, separator) = ([0; 3], if text.get(2..3) == Some(":") { ":" } else { "" });
    for count in 1..=3 {
        let (pair, rest) = text.split_at_checked(2)?;
        numbers[count - 1] = digits(pair, 2..3)?;
        if rest.is_empty() {
            return Some((numbers, count));
        }
        text = rest.strip_prefix(separator)?;
    }
    None
}

/// Reads `Z`, `+02`, `-0530` or `+05:45`.
pub fn parse_offset(text: &str) -> Option<Micros> {
    let text = if text.eq_ignore_ascii_case("Z") { "+00" } else { text };
    let ([hours, minutes, seconds], _) = pairs(text.strip_prefix(['+', '-'])?)?;
    let offset = hours * HOUR + minutes * MINUTE + seconds * SECOND;
    let sign = if text.starts_with('-') { -1 } else { 1 };
    (hours < 24 && minutes < 60 && seconds < 60).then_some(sign * offset)
}

/// Reads the decimals of a second. Those past the sixth are dropped.
pub fn parse_fraction(decimals: &str) -> Option<Micros> {
    let six = decimals.bytes().chain([b'0'; 6]).take(6);
    let is_plain = !decimals.is_empty() && decimals.bytes().all(|byte| byte.is_ascii_digit());
    is_plain.then(|| six.fold(0, |micros, digit| 10 * micros + Micros::from(digit - b'0')))
}

/// As in `timestamptz`, a leap second runs into the next minute, and 24:00 is the next midnight.
pub fn time_of_day(hour: i64, minute: i64, second: i64, micros: Micros) -> Option<Micros> {
    let is_usual = hour < 24 && minute < 60 && second <= 60;
    (is_usual || [hour, minute, second, micros] == [24, 0, 0, 0])
        .then(|| hour * HOUR + minute * MINUTE + second * SECOND + micros)
}

/// From Unix seconds. A time that is not finite or out of range becomes infinity.
pub fn from_unix(seconds: f64) -> Micros {
    let fraction = ((seconds - seconds.floor()) * SECOND as f64).round();
    let whole = (seconds.floor() as i64).saturating_sub(UNIX_EPOCH_OFFSET);
    match seconds.is_finite() {
        true => whole.saturating_mul(SECOND).saturating_add(fraction as Micros),
        false => Micros::MAX,
    }
}

pub fn to_unix(t: Micros) -> f64 {
    (t.div_euclid(SECOND) + UNIX_EPOCH_OFFSET) as f64 + t.rem_euclid(SECOND) as f64 / SECOND as f64
}
