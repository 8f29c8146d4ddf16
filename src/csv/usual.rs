//! The forms of a time that need no pattern from the user.

use std::ops::Range;
use std::sync::LazyLock;

use super::number::plain;
use super::pattern::{Pattern, Stamp, ZONE};
use crate::calendar::{DAY, Micros, SECOND, parse_iso, parse_offset};
use crate::clock::{Clock, Raw};
use crate::query::Utc;

/// From the year 1 to the year 9999. Milliseconds that are read as seconds lie far beyond it.
const PLAUSIBLE: Range<Micros> = -730_119 * DAY..2_921_940 * DAY;
/// The Unix seconds that need no `t_in`, from 2008 to 2039. Smaller numbers may count from the
/// start of Garmin's or Apple's clock.
const RECENT: Range<f64> = 1.2e9..2.2e9;

/// The patterns that leave no doubt, and then those with the day, the month and the year first. Each
/// comes with the time after the date, and with the time before it.
static USUAL: LazyLock<[[Vec<Pattern>; 2]; 4]> = LazyLock::new(|| {
    // A colon would make a time of day, and a sign near the time an offset.
    let (mark, quiet) = (r"[\s[:punct:]--:]", r"[\s[:punct:]--[:+\-]]");
    let (year, any_year) = (r"(?<year>\d{4})", r"(?<year>\d{4}|\d\d)");
    let (month, name) = (r"(?<month>\d\d?)", "(?<month_name>[a-z]{3,9})");
    let day = r"(?<day>\d\d?)(?:st|nd|rd|th)?";
    let weekday = format!("{mark}*(?:(?<weekday>(?:mo|tu|we|th|fr|sa|su)[a-z]+){mark}*)?");
    let lead = format!(r"(?<lead>{quiet}*(?:T|at)\s*|{quiet}+|:)");
    let rest = r"(?::?(?<minute>\d\d?)(?::?(?<second>\d\d?)(?:[.,](?<decimals>\d+))?)?)?";
    let clock = format!(r"(?<hour>\d\d?){rest}(?:{quiet}*(?<half>[ap])\.?m)?{quiet}*{ZONE}");
    let (day_first, name_first) = (format!("{day}{mark}*{name}"), format!("{name}{mark}*{day}"));
    let plain = [
        format!("{year}{mark}+{month}{mark}+{day}"),
        format!(r"{year}(?<month>\d\d)(?<day>\d\d)"),
        format!("{year}{mark}*{name_first}"),
        format!("{day_first}{mark}*{any_year}"),
        format!("{name_first}{mark}+{any_year}"),
    ];
    let [dmy, mdy, ymd] = [[day, month, any_year], [month, day, any_year], [any_year, month, day]]
        .map(|fields| [fields.join(&format!("{mark}+"))]);
    let whole = |regex: String| Pattern::new(&format!("{regex}{quiet}*$"), false);
    let mut all: [[Vec<_>; 2]; 4] = [&plain[..], &dmy, &mdy, &ymd].map(|dates| {
        let after = dates.iter().map(|date| format!("{weekday}{date}(?:{lead}{clock})?"));
        let before = dates.iter().map(|date| format!(r"{clock}[\s,_]{weekday}{date}"));
        [after.filter_map(whole).collect(), before.filter_map(whole).collect()]
    });
    // The program `date` writes the year last.
    let split = [name_first, day_first].map(|it| format!("{weekday}{it}{lead}{clock} +{year}"));
    all[0][0].extend(split.into_iter().filter_map(whole));
    all
});

/// Where a date has only numbers, the day, the month or the year may come first.
pub const ORDERS: [usize; 3] = [1, 2, 3];

/// Reads a time whose date leaves no doubt, which is order 0, or has one of the [`ORDERS`].
pub fn usual(text: &str, order: usize) -> Option<Stamp> {
    if let Some(stamp) = (order == 0).then(|| iso(text)).flatten() {
        return Some(stamp);
    }
    // A date that starts with a short year has two digits in all its numbers, and no points.
    let is_padded =
        matches!(text.as_bytes(), [_, _, b'-' | b'/', _, _, b'-' | b'/', _, b'0'..=b'9', ..]);
    // Digits alone could be any number.
    (!text.bytes().all(|byte| byte.is_ascii_digit()) && (order != 3 || is_padded)).then_some(())?;
    let starts_with_time = text.bytes().take(3).any(|byte| byte == b':');
    USUAL[order][usize::from(starts_with_time)].iter().find_map(|it| Some(it.read(text)?.0))
}

/// A shortcut past the patterns for the commonest form, such as `2024-02-13 20:30:00.5+01`.
fn iso(text: &str) -> Option<Stamp> {
    let (start, rest) = text.as_bytes().split_first_chunk::<16>()?;
    ([start[4], start[7], start[13]] == *b"--:").then_some(())?;
    let zone = rest.iter().position(|byte| !matches!(byte, b'.' | b':' | b'0'..=b'9'));
    let (local, zone) = text.split_at_checked(start.len() + zone.unwrap_or(rest.len()))?;
    let offset = if zone.is_empty() { None } else { Some(parse_offset(zone)?) };
    Some(Stamp { local: parse_iso(local)?, offset })
}

/// Reads a Unix time that has so many microseconds in its unit.
pub fn unix(text: &str, unit: Micros) -> Option<Stamp> {
    let local = Clock::<Utc>::Unix(unit).instant(Raw::Real(plain(text)?)).ok()??;
    PLAUSIBLE.contains(&local).then_some(Stamp { local, offset: Some(0) })
}

/// The unit in which a number is a [`RECENT`] Unix time. A spreadsheet's `1.71E+09` has lost digits.
pub fn recent_unit(text: &str) -> Option<Micros> {
    let number = plain(text).filter(|_| !text.contains(['e', 'E']))?;
    [SECOND, SECOND / 1000]
        .into_iter()
        .find(|unit| RECENT.contains(&(number / (SECOND / unit) as f64)))
}

/// Whether a number could be a date and a time of these years, as `2024021320` could.
pub fn is_date_in_digits(text: &str) -> bool {
    static PATTERNS: LazyLock<Vec<Pattern>> = LazyLock::new(|| {
        let dates = ["YYMMDD", "DDMMYY", "MMDDYY", "YYYYMMDD", "DDMMYYYY", "MMDDYYYY", "YYYYDDD"];
        dates.iter().flat_map(|date| Pattern::parse(&format!("{date}HH24MISSMS"))).collect()
    });
    let mut readings = PATTERNS.iter().filter_map(|pattern| pattern.read(text));
    readings.any(|(stamp, is_all)| is_all && (-30..70).contains(&(stamp.local / DAY / 365)))
}
