//! How the text of a time is read: by the arguments `t_in` and `t_format`, or by the usual patterns.

use std::ops::Range;
use std::sync::LazyLock;

use super::number::plain;
use super::pattern::{Pattern, Stamp};
use crate::calendar::{DAY, Micros, SECOND, parse_iso, parse_offset};
use crate::clock::{Clock, Raw};
use crate::error::{Error, Result};
use crate::file::quoted;
use crate::query::Zone;

/// From the year 1 to the year 9999. Milliseconds that are read as seconds lie far beyond it.
const PLAUSIBLE: Range<Micros> = -730_119 * DAY..2_921_940 * DAY;
/// The Unix seconds that need no `t_in`, from 2008 to 2039. Smaller numbers may count from the
/// start of Garmin's or Apple's clock.
const RECENT: Range<f64> = 1.2e9..2.2e9;

/// The patterns that leave no doubt, and then those with the day, the month and the year first. Each
/// comes with the time after the date, and with the time before it.
static USUAL: LazyLock<[[Vec<Pattern>; 2]; 4]> = LazyLock::new(|| {
    const CLOCK: &str = "HH24:MI:SS.US AM OF";
    let patterns = |dates: &[&str]| {
        let after = dates.iter().map(|date| format!("Dy/{date} T\"at\" {CLOCK}"));
        let before = dates.iter().map(|date| format!("{CLOCK} Dy/{date}"));
        let guess = |pattern: String| Pattern::guess(&pattern);
        [after.filter_map(guess).collect(), before.filter_map(guess).collect()]
    };
    let plain = ["YYYY/MM/DD", "YYYYMMDD", "YYYY/Mon/DD", "DDth/Mon/YY", "Mon/DDth/YY"];
    let mut all: [[Vec<_>; 2]; 4] =
        [&plain[..], &["DD/MM/YY"], &["MM/DD/YY"], &["YY/MM/DD"]].map(patterns);
    // The program `date` writes the year last.
    let split = ["Mon/DD", "DD/Mon"].map(|day| Pattern::guess(&format!("Dy/{day} {CLOCK} YYYY")));
    all[0][0].extend(split.into_iter().flatten());
    all
});

/// Where a date has only numbers, the day, the month or the year may come first.
pub const ORDERS: [usize; 3] = [1, 2, 3];

pub struct Times {
    pub(super) pattern: Option<Pattern>,
    pub(super) clock: Clock<Box<dyn Zone>>,
}

impl Zone for Box<dyn Zone> {
    fn offset_at(&self, t: i64) -> Result<(i64, i64)> {
        (**self).offset_at(t)
    }
}

impl Times {
    /// `find_zone` gives the zone of a name.
    pub fn new<Z: Zone + 'static>(
        t_in: Option<&str>,
        t_format: Option<&str>,
        find_zone: impl FnOnce(&str) -> Result<Z>,
    ) -> Result<Self> {
        const HINT: &str =
            "A pattern looks like 'DD/MM/YYYY HH24:MI:SS'. Put any other letters in double quotes.";
        let fault = |what| {
            Error::with_hint(format!("t_format {} {what}", quoted(t_format.unwrap_or(""))), HINT)
        };
        let find = |name: &str| Ok(Box::new(find_zone(name)?) as Box<dyn Zone>);
        let clock = match (t_in, t_in.and_then(Clock::of_unit), t_format) {
            (_, _, Some(text)) if text.len() > 200 => {
                return Err(fault("is over 200 bytes".into()));
            }
            (_, Some(_), Some(_)) => {
                return Err(fault("does not go with Unix time in t_in".into()));
            }
            (_, Some(unix), None) => unix,
            (Some(zone), None, _) => Clock::of_zone(zone, find)?,
            (None, None, _) => Clock::Instant,
        };
        Ok(Self { pattern: t_format.map(Pattern::parse).transpose().map_err(fault)?, clock })
    }
}

/// Reads a time whose date leaves no doubt, which is order 0, or has one of the [`ORDERS`].
pub fn usual(text: &str, order: usize) -> Option<Stamp> {
    if let Some(stamp) = (order == 0).then(|| iso(text)).flatten() {
        return Some(stamp);
    }
    // A date that starts with a short year has two digits in all its numbers, and no points.
    let is_padded =
        matches!(text.as_bytes(), [_, _, b'-' | b'/', _, _, b'-' | b'/', _, b'0'..=b'9', ..]);
    // Digits alone could be any number, and a time that ends in a colon was cut off.
    let is_doubtful = text.bytes().all(|byte| byte.is_ascii_digit()) || text.ends_with(':');
    (!is_doubtful && (order != 3 || is_padded)).then_some(())?;
    let starts_with_time = text.bytes().take(3).any(|byte| byte == b':');
    let whole = |pattern: &Pattern| pattern.read(text).filter(|(_, rest)| rest.is_empty());
    USUAL[order][usize::from(starts_with_time)].iter().find_map(whole).map(|(stamp, _)| stamp)
}

/// A shortcut past the patterns for the commonest form, such as `2024-02-13 20:30:00.5+01`.
fn iso(text: &str) -> Option<Stamp> {
    let (start, rest) = text.as_bytes().split_first_chunk::<19>()?;
    ([start[4], start[7], start[13], start[16]] == *b"--::").then_some(())?;
    let decimals = rest.iter().take_while(|byte| matches!(byte, b'.' | b'0'..=b'9')).count();
    let (local, offset) = match text.split_at_checked(start.len() + decimals)? {
        (local, "") => (local, None),
        (local, "Z") => (local, Some(0)),
        (local, zone) => (local, Some(parse_offset(zone)?)),
    };
    Some(Stamp { local: parse_iso(local)?, offset })
}

/// Reads a Unix time that has so many microseconds in its unit.
pub fn unix(text: &str, unit: Micros) -> Option<Stamp> {
    let local = Clock::<Box<dyn Zone>>::Unix(unit).instant(Raw::Real(plain(text)?)).ok()??;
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
    readings.any(|(stamp, rest)| rest.is_empty() && (-30..70).contains(&(stamp.local / DAY / 365)))
}
