//! The patterns of times, as regular expressions whose groups name the fields.
//!
//! `t_format` is written as for `to_timestamp`. That function is not used, since it ignores text
//! that is left over, reads `24` as the year 24, and gives a time without an offset the session's zone.

use std::str::FromStr;
use std::sync::Mutex;

use chrono::{Month, format::Parsed};
use regex::{CaptureLocations, Regex, RegexBuilder, escape};

use super::number::{LONGEST, narrow};
use crate::calendar::{Micros, SECOND, midnight, parse_fraction, parse_offset, time_of_day};

/// Any `Z`, `UTC`, `+01:00` or `GMT-5`, and the name that some programs write after it.
pub const ZONE: &str = concat!(
    r"(?:\s*(?<zone>(?:UTC|GMT)?[+-](?:\d\d(?::?\d\d){0,2}|\d(?::\d\d)?)|Z|UTC|GMT)",
    r"(?:\s*(?:[(\[](?u:.)*[)\]]|(?<zone_name>(?-i:UTC|[A-Z]{2,3}T)))$)?)?"
);

/// A keyword comes before any that is a prefix of it. A time may lack its smaller fields.
const KEYWORDS: &[(&str, &str)] = &[
    ("YYYY", r"(?<year>\d{4})"),
    ("YY", r"(?<year>\d{4}\b|\d\d)"),
    ("MONTH MON", "(?<month_name>[a-z]{3,9})"),
    ("MM", r"(?<month>\d\d?)"),
    ("DDD", r"(?<ordinal>\d{3}|\b\d\d?)"),
    ("DD", r"(?<day>\d\d?)"),
    ("DAY DY", "(?<weekday>[a-z]{3,9})?"),
    ("HH24", r"(?:(?<hour>\d\d?)|$)"),
    ("HH12 HH", r"(?:(?<hour12>\d\d?)|$)"),
    ("MI", r"(?<minute>\d\d?)?"),
    ("SSSSS SSSS", r"(?<of_day>\d{1,5})?"),
    ("SS", r"(?<second>\d\d?)?"),
    ("MS US FF1 FF2 FF3 FF4 FF5 FF6", r"(?<decimals>\d+)?"),
    ("AM PM A.M. P.M.", r"(?:\s*(?<half>[ap])(?:m|\.m\.))?"),
    (r#"TZH:TZM TZHTZM TZH TZ OF Z "Z" "UTC" "GMT" +TZH:TZM -TZH:TZM +TZH -TZH"#, ZONE),
    ("TH", "(?:st|nd|rd|th)?"),
    ("FM FX TM", ""),
];

/// A time as it is written.
#[derive(Clone, Copy, PartialEq)]
pub struct Stamp {
    pub local: Micros,
    pub offset: Option<Micros>,
}

pub struct Pattern {
    regex: Regex,
    /// The last text and its groups. One that differs only in its digits has the same groups.
    last: Mutex<(String, CaptureLocations)>,
    /// Whether it has digits in quotes, which only the same digits match.
    has_digits: bool,
}

impl Pattern {
    pub fn new(regex: &str, has_digits: bool) -> Option<Self> {
        let mut builder = RegexBuilder::new(&format!("^{regex}"));
        let regex = builder.unicode(false).case_insensitive(true).build().ok()?;
        let last = Mutex::new((String::new(), regex.capture_locations()));
        Some(Self { regex, last, has_digits })
    }

    /// Translates a `t_format`. The error continues a sentence that starts with it.
    pub fn parse(format: &str) -> Result<Self, String> {
        if format.len() > 200 {
            return Err("is over 200 bytes".into());
        }
        // The T of ISO 8601, as in DDTHH24, is not the start of TH.
        let format = narrow(format).to_ascii_uppercase().replace("THH", "\"T\"HH");
        let (mut rest, mut regex) = (&*format, String::new());
        while let Some(next) = rest.chars().next() {
            let mut keywords = KEYWORDS
                .iter()
                .flat_map(|(words, it)| words.split(' ').map(move |word| (word, it)));
            let mut after = &rest[next.len_utf8()..];
            if let Some((word, piece)) = keywords.find(|(word, _)| rest.starts_with(word)) {
                if !piece.is_empty() && regex.contains(piece) {
                    return Err(format!("has {word} twice; MM is the month, and MI the minute"));
                }
                after = &rest[word.len()..];
                // In YYMM, four digits are no year.
                let is_packed = word == "YY" && after.starts_with(['M', 'D', 'H']);
                regex += if is_packed { r"(?<year>\d\d)" } else { piece };
            } else if next.is_ascii_alphanumeric() && next != 'T' {
                return Err(format!("has the unknown pattern \"{rest}\""));
            } else if next == '"' || next.is_alphanumeric() {
                let mut literal = &rest[..next.len_utf8()];
                if next == '"' {
                    (literal, after) = after.split_once('"').unwrap_or((after, ""));
                }
                regex += &format!(r"\s*(?:{}|$)", escape(literal.trim()));
            } else {
                // A separator stands for any other, except that a sign after the hour is an offset's.
                let has_hour = regex.contains("<hour") || regex.contains("<of_day");
                let signs = if has_hour && next != '/' { r"--[+\-]" } else { "" };
                regex += &format!(r"(?:{}|[\s[:punct:]{signs}])*", escape(&next.to_string()));
            }
            rest = after;
        }
        let has_digits =
            format.split('"').skip(1).step_by(2).any(|it| it.contains(char::is_numeric));
        Self::new(&regex, has_digits).ok_or("has two patterns for one field".into())
    }

    /// The time at the start of a text, and whether it takes all the text. The date must be whole.
    pub fn read(&self, text: &str) -> Option<(Stamp, bool)> {
        let (text, mut date) = (&*narrow(text), Parsed::new());
        let (last, found) = &mut *self.last.lock().ok().filter(|_| text.len() <= LONGEST)?;
        let shape = |byte: u8| if byte.is_ascii_digit() { b'0' } else { byte };
        if self.has_digits || !text.bytes().map(shape).eq(last.bytes().map(shape)) {
            self.regex.captures_read(found, text);
            text.clone_into(last);
        }
        let (mut hour, mut minute, mut second, mut micros) = (0, None, 0, 0);
        let (mut offset, mut is_pm, mut needs_half, mut is_unmarked) = (None, None, false, false);
        for (group, field) in self.regex.capture_names().enumerate() {
            let Some((field, (start, end))) = field.zip(found.get(group)) else { continue };
            let (before, part, after) = (&text[..start], &text[start..end], &text[end..]);
            let is_run = before.ends_with(char::is_numeric) || after.starts_with(char::is_numeric);
            match (field, part.parse::<i64>().ok()) {
                ("decimals", _) => micros += parse_fraction(part)?,
                // Numbers that run together need all their digits: 130 is not 13:00.
                (_, Some(_)) if part.len() == 1 && is_run => return None,
                ("year", year) if part.len() == 2 => date.set_year_mod_100(year?).ok()?,
                ("year", year) => date.set_year(year?).ok()?,
                ("month", month) => date.set_month(month?).ok()?,
                ("month_name", _) => date.set_month(name::<Month>(part)? as i64 + 1).ok()?,
                ("day", day) => date.set_day(day?).ok()?,
                ("ordinal", day) => date.set_ordinal(day?).ok()?,
                ("weekday", _) => date.set_weekday(name(part)?).ok()?,
                ("hour", number) => hour = number?,
                ("hour12", number) => {
                    hour = number?;
                    needs_half = hour >= 12 || hour > 0 && self.regex.as_str().contains("<half>");
                }
                ("minute", number) => minute = number,
                ("second", number) => second = number?,
                ("of_day", number) => micros += number.filter(|&it| it < 86_400)? * SECOND,
                ("half", _) => is_pm = Some(part.eq_ignore_ascii_case("p")),
                ("zone", _) => offset = Some(offset_of(part)?),
                ("zone_name", _) if (offset? == 0) != matches!(part, "UTC" | "GMT") => return None,
                // `Feb 13 20:10:30` has no year, though `13FEB20:10:30` has.
                ("lead", _) if part == ":" && before.contains(' ') && date.year().is_none() => {
                    return None;
                }
                // One or two digits after a date could be any number, unless a `T` leads to them.
                ("lead", _) => is_unmarked = !part.contains(['T', 't']),
                _ => {}
            }
        }
        let hour = match (hour, is_pm) {
            (_, None) if needs_half || is_unmarked && minute.is_none() => return None,
            (hour, None) => hour,
            (0..=12, Some(false)) => hour % 12,
            (1..=23, Some(true)) => hour % 12 + 12,
            _ => return None,
        };
        let clock = time_of_day(hour, minute.unwrap_or(0), second, micros)?;
        let local = midnight(date.to_naive_date().ok()?) + clock;
        Some((Stamp { local, offset }, found.get(0)?.1 == text.len()))
    }
}

/// A month or a weekday, also if it is written as `Sept` or `Thurs`.
fn name<T: FromStr>(text: &str) -> Option<T> {
    text.parse().or_else(|_| text.to_lowercase().trim_end_matches(['t', 'r', 's']).parse()).ok()
}

fn offset_of(zone: &str) -> Option<Micros> {
    let Some(at) = zone.find(['+', '-']) else { return Some(0) };
    let (sign, hours) = zone[at..].split_at(1);
    parse_offset(&zone[at..]).or_else(|| parse_offset(&format!("{sign}0{hours}")))
}
