//! The words in a picture.

use crate::calendar::{DAY, HOUR, MINUTE, Micros, SECOND};
use crate::error::Number;
use crate::geometry::{Point, longitude};

const LONGEST_TITLE: usize = 200;

/// A title or a name, cut to a length that can be shown.
pub fn shortened(text: &str) -> String {
    let cut = text.chars().nth(LONGEST_TITLE).map(|_| '\u{2026}');
    text.chars().take(LONGEST_TITLE).chain(cut).collect()
}

/// The mark of the place at this position in its list. In a report, an object's places have letters,
/// so that nobody takes them for the fleet's.
pub fn mark(index: usize, is_letter: bool) -> String {
    if is_letter { char::from(b'A' + index as u8).into() } else { (index + 1).to_string() }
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

/// The longest round length up to `limit`.
pub fn round_length(limit: f64) -> f64 {
    let exponent = limit.log10().floor() as i32;
    let times_power = |digit: u8| format!("{digit}e{exponent}").parse().unwrap_or(limit);
    [5, 2].map(times_power).into_iter().find(|&length| length <= limit).unwrap_or(times_power(1))
}

pub fn length(length: f64, is_metres: bool) -> String {
    match is_metres {
        true if length >= 1000.0 => format!("{} km", Number(length / 1000.0)),
        true => format!("{} m", Number(length)),
        false => format!("{} units", Number(length)),
    }
}

/// A number with just enough decimals to differ from a number that is `step` away.
pub fn number(value: f64, step: f64) -> String {
    match (-step.log10() - 1e-9).ceil().max(0.0) as usize {
        decimals @ ..10 if value.abs() < 1e10 => format!("{:.decimals$}", value + 0.0),
        _ => format!("{value:.4e}"),
    }
}

/// A planar position has just enough decimals for `step`.
pub fn position(point: Point, is_lonlat: bool, step: f64) -> String {
    let Point { x, y } = longitude::beside(point, Point::default(), is_lonlat);
    match is_lonlat {
        true => format!("{} {}", degrees(y, 1e-4, ["S", "N"]), degrees(x, 1e-4, ["W", "E"])),
        false => format!("{}, {}", number(x, step), number(y, step)),
    }
}

/// A longitude or a latitude, with the letters for its two directions.
pub fn degrees(value: f64, step: f64, [negative, positive]: [&str; 2]) -> String {
    let letter = match value {
        _ if value.abs() < step / 2.0 || value.abs() == 180.0 => "",
        ..0.0 => negative,
        _ => positive,
    };
    format!("{}°{letter}", number(value.abs(), step))
}
