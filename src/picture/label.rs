//! The words in a picture.

use crate::calendar::{DAY, HOUR, MINUTE, Micros, SECOND, Utc};
use crate::error::Number;

const LONGEST_TITLE: usize = 200;

/// Text as XML content in ASCII. Characters that XML forbids become spaces.
pub fn escaped(text: &str) -> String {
    let cut = text.chars().nth(LONGEST_TITLE).map(|_| '\u{2026}');
    let escape = |c: char| match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        '\'' => "&#39;".into(),
        ' '..='~' => c.to_string(),
        '\0'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => " ".into(),
        _ => format!("&#{};", u32::from(c)),
    };
    text.chars().take(LONGEST_TITLE).chain(cut).map(escape).collect()
}

/// A duration in its two largest units.
pub fn duration(length: Micros) -> String {
    let units = [(DAY, "d"), (HOUR, "h"), (MINUTE, "min"), (SECOND, "s")];
    match units.windows(2).find(|pair| length >= pair[0].0) {
        Some(&[(large, name), (small, small_name)]) => match length % large / small {
            0 => format!("{} {name}", length / large),
            rest => format!("{} {name} {rest} {small_name}", length / large),
        },
        _ if length >= SECOND => format!("{} s", Number((length / 100_000) as f64 / 10.0)),
        _ => format!("{} s", length as f64 / SECOND as f64),
    }
}

/// A time to the second.
pub fn time(t: Micros) -> String {
    Utc(t - t.rem_euclid(SECOND)).to_string().replace("+00", " UTC")
}

/// The longest round length up to `limit`, and its label.
pub fn round_length(limit: f64, is_metres: bool) -> (f64, String) {
    let exponent = limit.log10().floor() as i32;
    let times_power = |digit: u8| format!("{digit}e{exponent}").parse().unwrap_or(limit);
    let length = [5, 2].map(times_power).into_iter().find(|&length| length <= limit);
    let length = length.unwrap_or(times_power(1));
    let label = match is_metres {
        true if length >= 1000.0 => format!("{} km", Number(length / 1000.0)),
        true => format!("{} m", Number(length)),
        false => format!("{} units", Number(length)),
    };
    (length, label)
}
