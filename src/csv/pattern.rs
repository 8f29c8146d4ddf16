//! Patterns as for PostgreSQL's `to_timestamp`, translated to the fields that `chrono` reads.
//!
//! That function is not used, since it ignores text that is left over, reads `24` as the
//! year 24, and gives a time without an offset the session's zone.

use chrono::format::Numeric::{Day, Hour, Minute, Month, Ordinal, Second, Year, YearMod100};
use chrono::format::{Fixed, Item, Numeric, Pad, Parsed, parse_and_remainder};

use super::names::is_abbreviation;
use super::records::is_space;
use crate::calendar::{DAY, Micros, SECOND, UNIX_EPOCH_OFFSET};
use crate::calendar::{parse_fraction, parse_offset, time_of_day};
use Piece::*;

#[derive(Clone, PartialEq)]
enum Piece {
    /// With its number of digits.
    Number(Numeric, usize),
    Name(Fixed),
    SecondOfDay,
    Decimals,
    Meridiem,
    Zone,
    Suffix,
    Literal(String),
    Separator(char),
}

/// A keyword comes before any keyword that is a prefix of it, as `YYYY` before `YY`.
const KEYWORDS: &[(&[&str], Piece)] = &[
    (&["YYYY"], Number(Year, 4)),
    (&["YY"], Number(YearMod100, 2)),
    (&["MONTH", "MON"], Name(Fixed::LongMonthName)),
    (&["MM"], Number(Month, 2)),
    (&["DDD"], Number(Ordinal, 3)),
    (&["DD"], Number(Day, 2)),
    (&["DAY", "DY"], Name(Fixed::LongWeekdayName)),
    (&["HH24", "HH12", "HH"], Number(Hour, 2)),
    (&["MI"], Number(Minute, 2)),
    (&["SSSSS", "SSSS"], SecondOfDay),
    (&["SS"], Number(Second, 2)),
    (&["MS", "US", "FF1", "FF2", "FF3", "FF4", "FF5", "FF6"], Decimals),
    (&["AM", "PM", "A.M.", "P.M."], Meridiem),
    (&["TZH:TZM", "TZHTZM", "TZH", "TZ", "OF", "Z", "\"Z\"", "\"UTC\"", "\"GMT\""], Zone),
    (&["TH"], Suffix),
];

/// A time as it is written.
#[derive(Clone, Copy, PartialEq)]
pub struct Stamp {
    pub local: Micros,
    pub offset: Option<Micros>,
}

pub struct Pattern {
    pieces: Vec<Piece>,
    has_12_hours: bool,
    /// A pattern that the user did not give must be borne out by the text's own separators.
    is_guess: bool,
}

impl Pattern {
    /// The error continues a sentence that starts with the pattern.
    pub fn parse(mut rest: &str) -> Result<Self, String> {
        let (mut pieces, mut has_12_hours) = (Vec::new(), false);
        while let Some(next) = rest.chars().next() {
            // The T of ISO 8601, as in DDTHH24, is not the start of TH.
            let mut keywords = KEYWORDS.iter().filter(|_| take(&mut { rest }, &["THH"]).is_none());
            let (start, mut after) = (rest, &rest[next.len_utf8()..]);
            let found =
                keywords.find_map(|(words, piece)| Some((take(&mut { start }, words)?, piece)));
            if let Some((word, piece)) = found {
                if pieces.contains(piece) {
                    return Err(format!("has {word} twice; MM is the month, and MI the minute"));
                }
                has_12_hours |= matches!(word, "HH" | "HH12");
                after = &rest[word.len()..];
                pieces.push(piece.clone());
            } else if next == '"' {
                let literal;
                (literal, after) = after.split_once('"').unwrap_or((after, ""));
                pieces.push(Literal(literal.trim().into()));
            } else if take(&mut rest, &["FM", "FX", "TM"]).is_some() {
                continue;
            } else if next.is_ascii_alphanumeric() && next != 'T' {
                return Err(format!("has the unknown pattern \"{rest}\""));
            } else {
                pieces.push(if next.is_alphanumeric() {
                    Literal(next.into())
                } else {
                    Separator(next)
                });
            }
            rest = after;
        }
        Ok(Self { pieces, has_12_hours, is_guess: false })
    }

    pub fn guess(pattern: &str) -> Option<Self> {
        Some(Self { is_guess: true, ..Self::parse(pattern).ok()? })
    }

    /// The time at the start of a text, and what is left over. A piece that the text lacks is passed
    /// over, so a time may have no seconds. The date must be whole.
    pub fn read<'t>(&self, text: &'t str) -> Option<(Stamp, &'t str)> {
        let (mut rest, mut fields) = (text, Parsed::new());
        let (mut micros, mut is_pm, mut offset, mut is_hour_24) = (0, None, None, false);
        let mut is_marked = false;
        for (at, piece) in self.pieces.iter().enumerate() {
            let (next, digits) =
                (self.pieces.get(at + 1), rest.bytes().take_while(u8::is_ascii_digit).count());
            let follows_digit =
                text[..text.len() - rest.len()].ends_with(|c: char| c.is_ascii_digit());
            let mut read =
                |rest, item: Item| parse_and_remainder(&mut fields, rest, [item].iter()).ok();
            match piece {
                _ if rest.is_empty() => break,
                Number(Minute | Second, _) if digits == 0 => {}
                Number(Hour, _) if rest.starts_with("24") => {
                    (rest, is_hour_24) = (&rest[2..], true)
                }
                Number(YearMod100, _) if digits == 4 && !matches!(next, Some(Number(..))) => {
                    rest = read(rest, Item::Numeric(Year, Pad::None))?;
                }
                // Years, and numbers that run together, need all their digits: 130 is not 13:00.
                Number(field, all) => {
                    let is_full = follows_digit || matches!(field, Year | YearMod100);
                    (digits >= if is_full { *all } else { 1 }).then_some(())?;
                    rest = read(rest, Item::Numeric(field.clone(), Pad::None))?;
                }
                // Passing over the rest of a name allows `Sept` and `Tues`.
                Name(name) if digits == 0 => {
                    let after = read(rest, Item::Fixed(name.clone()));
                    rest =
                        after.map_or(rest, |after| after.trim_start_matches(['t', 'T', 'r', 's']));
                }
                SecondOfDay => {
                    let second: u32 = rest[..digits].parse().ok().filter(|&it| it < 86_400)?;
                    (micros, rest) = (Micros::from(second) * SECOND, &rest[digits..]);
                }
                Decimals
                    if digits > 0
                        && (fields.second().is_some() || self.pieces.contains(&SecondOfDay)) =>
                {
                    (micros, rest) = (micros + parse_fraction(&rest[..digits])?, &rest[digits..]);
                }
                Name(_) | Decimals => {}
                Meridiem => {
                    rest = rest.trim_start();
                    is_pm =
                        take(&mut rest, &["am", "pm", "a.m.", "p.m."]).map(|it| it.starts_with('p'))
                }
                Zone => offset = zone(&mut rest)?,
                Suffix => _ = take(&mut rest, &["st", "nd", "rd", "th"]),
                Literal(word) => {
                    rest = rest.trim_start();
                    let is_found = take(&mut rest, &[word]).is_some();
                    is_marked |= is_found;
                    (is_found || self.is_guess).then_some(())?;
                }
                Separator(own)
                    if self.is_guess
                        && follows_digit
                        && digits > 0
                        && *own != ':'
                        && !matches!(next, Some(Number(Hour, _))) =>
                {
                    return None;
                }
                Separator(own) => {
                    let has_hour = fields.hour_div_12().is_some() || is_hour_24;
                    rest = rest.trim_start_matches(|c| self.stands_for(*own, c, next, has_hour));
                }
            }
        }
        // One or two digits after a date could be any number, unless a `T` marks them as the hour.
        let is_bare = (fields.hour_div_12().is_some() || is_hour_24) && fields.minute().is_none();
        if self.is_guess && is_bare && !is_marked && is_pm.is_none() {
            return None;
        }
        let parts = [fields.hour_div_12(), fields.hour_mod_12(), fields.minute(), fields.second()];
        let [half, hour, minute, second] = parts.map(|part| i64::from(part.unwrap_or(0)));
        let hour = match (12 * half + hour + 24 * i64::from(is_hour_24), is_pm) {
            (12.., None) if self.has_12_hours => return None,
            (1.., None) if self.has_12_hours && self.pieces.contains(&Meridiem) => return None,
            (hour, None) => hour,
            (0..=12, Some(false)) => hour % 12,
            (1..=23, Some(true)) => hour % 12 + 12,
            _ => return None,
        };
        let day =
            i64::from(fields.to_naive_date().ok()?.to_epoch_days()) - UNIX_EPOCH_OFFSET / 86_400;
        let local = day * DAY + time_of_day(hour, minute, second, micros)?;
        Some((Stamp { local, offset }, rest))
    }

    /// A separator stands for any spaces and punctuation, unless they would change what follows: a colon
    /// makes a time of day, a point decimals, and a sign near the time an offset.
    fn stands_for(&self, own: char, c: char, next: Option<&Piece>, has_hour: bool) -> bool {
        let is_before_hour = matches!(next, Some(Number(Hour, _) | Literal(_)));
        match (c, next) {
            ('+' | '-', Some(Zone)) => false,
            _ if c == own => true,
            (_, Some(Decimals)) if self.is_guess => matches!(c, '.' | ','),
            _ if self.is_guess && own == ':' => false,
            (':', _) if self.is_guess => is_before_hour,
            ('+' | '-', _) => !(self.is_guess && is_before_hour) && (!has_hour || own == '/'),
            _ => !c.is_alphanumeric(),
        }
    }
}

/// Takes the first of these words that comes next, in any case.
fn take<'w>(rest: &mut &str, words: &[&'w str]) -> Option<&'w str> {
    words.iter().copied().find(|word| {
        let parts = rest.split_at_checked(word.len());
        parts.filter(|(start, _)| start.eq_ignore_ascii_case(word)).map(|it| *rest = it.1).is_some()
    })
}

/// Takes any `Z`, `UTC`, `+01:00` or `GMT-5`, and the name that some programs write after it.
fn zone(rest: &mut &str) -> Option<Option<Micros>> {
    *rest = rest.trim_start_matches(is_space);
    let mut offset = take(rest, &["Z", "UTC", "GMT"]).map(|_| 0);
    if rest.starts_with(['+', '-']) {
        let after = rest[1..].trim_start_matches(|c| matches!(c, ':' | '0'..='9'));
        let (sign, hours) = rest[..rest.len() - after.len()].split_at(1);
        let padded = || {
            parse_offset(&format!("{sign}0{hours}"))
                .filter(|_| !hours.starts_with("00") && hours.len() != 3)
        };
        (offset, *rest) = (Some(parse_offset(&rest[..=hours.len()]).or_else(padded)?), after);
    }
    let name = rest.trim_start();
    let fits = offset.map(|offset| offset == 0) == Some(matches!(name, "UTC" | "GMT"));
    let is_in_brackets = name.starts_with(['(', '[']) && name.ends_with([')', ']']);
    if offset.is_some() && is_in_brackets || fits && (name == "UTC" || is_abbreviation(name)) {
        *rest = "";
    }
    Some(offset)
}
