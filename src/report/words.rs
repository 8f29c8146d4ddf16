//! Times, lengths and positions as the page writes them.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::source::{Fleet, Problem};
use super::tiles::Tiles;
use crate::calendar::{DAY, Date, HOUR, MINUTE, Micros};
use crate::error::{Error, Result, collect, push};
use crate::geometry::{Point, Span, longitude};
use crate::picture::ticks::{MONTHS, hours as time_of_day};
use crate::picture::{WallClock, label};

pub const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/// What a table has in place of a zero, so that the other figures stand out.
const NONE: &str = "–";

/// What all parts of a page are about, and how they write.
pub struct Report<'a> {
    pub fleet: &'a Fleet<'a>,
    pub window: Span,
    pub clock: &'a WallClock<'a>,
    pub tiles: Option<&'a Tiles>,
    /// Dates in this year go without it.
    usual_year: Option<i64>,
    /// The names that [`Self::find_sites`] has found, by the bits of their points.
    sites: RefCell<FxHashMap<[u64; 2], String>>,
}

impl<'a> Report<'a> {
    pub fn new(
        fleet: &'a Fleet,
        window: Span,
        clock: &'a WallClock,
        tiles: Option<&'a Tiles>,
    ) -> Result<Self> {
        let (first, last) = (clock.date(window.start)?, clock.date(last_moment(window))?);
        let usual_year = (first.year == last.year).then_some(first.year);
        Ok(Self { fleet, window, clock, tiles, usual_year, sites: RefCell::default() })
    }

    /// The same, with the year in every date.
    pub fn with_years(&self) -> Self {
        Self { usual_year: None, sites: RefCell::default(), ..*self }
    }

    /// As `Mon 4 Aug`, or `Mon 4 Aug 2025`.
    pub fn day(&self, t: Micros) -> Result<String> {
        let date @ Date { year, month, day } = self.clock.date(t)?;
        // Day zero was a Saturday.
        let weekday = WEEKDAYS[(date.to_days() + 5).rem_euclid(7) as usize];
        let text = format!("{weekday} {day} {}", MONTHS[month as usize - 1]);
        Ok(if self.usual_year == Some(year) { text } else { format!("{text} {year}") })
    }

    /// As `07:59`.
    pub fn time(&self, t: Micros) -> Result<String> {
        self.clock.local(t).map(time_of_day)
    }

    pub fn moment(&self, t: Micros) -> Result<String> {
        Ok(format!("{}, {}", self.day(t)?, self.time(t)?))
    }

    pub fn distance(&self, length: f64) -> String {
        let (value, unit) = match self.fleet.settings.is_lonlat() {
            true if length < 999.5 => (length.round(), " m"),
            true => (length / 1000.0, " km"),
            false => (length, ""),
        };
        match value {
            0.0 => NONE.into(),
            ..0.1 => format!("{value:.1e}{unit}"),
            ..999.95 if unit != " m" => format!("{value:.1}{unit}"),
            ..1e9 => format!("{}{unit}", count(value.round() as usize)),
            _ => format!("{value:.2e}{unit}"),
        }
    }

    pub fn position(&self, point: &Point) -> String {
        let settings = &self.fleet.settings;
        label::position(*point, settings.is_lonlat(), settings.side / 10.0)
    }

    /// The address of a map round a position on the earth.
    pub fn link(&self, point: &Point) -> Option<String> {
        let Point { x, y } = longitude::beside(*point, Point::default(), true);
        // A stay's square then takes about a hundred pixels.
        let zoom = (1.3e7 / self.fleet.settings.side).log2().round().clamp(3.0, 18.0);
        let link =
            format!("https://www.openstreetmap.org/?mlat={y:.5}&amp;mlon={x:.5}&amp;zoom={zoom}");
        self.fleet.settings.is_lonlat().then_some(link)
    }

    /// Asks for the sites of many points at once, since under a policy each question reads all sites.
    pub fn find_sites(&self, points: impl Iterator<Item = Point>) -> Result<()> {
        let mut known = self.sites.borrow_mut();
        for points in collect(points.map(Ok))?.chunks(1000) {
            known.try_reserve(points.len()).map_err(|_| Error::OutOfMemory(0))?;
            let found = points.iter().zip((self.fleet.sites)(points.into())?);
            known.extend(found.filter_map(|(point, site)| Some((bits(point), name(&site?)))));
        }
        Ok(())
    }

    pub fn site(&self, point: &Point) -> Option<String> {
        self.sites.borrow().get(&bits(point)).cloned()
    }

    /// The texts of the problems that need action, and of the others. A problem's rows are counted
    /// over all time, so it gives their dates if they leave the window.
    pub fn problems(&self, problems: &[Problem], are_many: bool) -> Result<[Vec<String>; 2]> {
        let mut texts = [Vec::new(), Vec::new()];
        for problem in problems {
            let when = match problem.span.filter(|&span| !self.window.contains(span)) {
                None => String::new(),
                Some(span) => {
                    format!(", from {} to {}", self.day(span.start)?, self.day(span.end)?)
                }
            };
            let (rows, text) = (counted(problem.rows, "row"), label::shortened(&problem.text));
            let (is_serious, words) = match text.as_str() {
                "impossible jump" => {
                    (false, format!("{} left out{when}", counted(problem.rows, &text)))
                }
                "rows gone" => (false, format!("{rows} gone from the table but kept{when}")),
                _ => (
                    are_many || text.starts_with("failed"),
                    format!("{rows} not used{when}: {text}"),
                ),
            };
            push(&mut texts[usize::from(!is_serious)], words)?;
        }
        Ok(texts)
    }
}

fn bits(point: &Point) -> [u64; 2] {
    [point.x, point.y].map(f64::to_bits)
}

/// A span that ends at midnight does not reach into the next day.
pub fn last_moment(span: Span) -> Micros {
    (span.end - 1).max(span.start)
}

/// As `10 h 54`, which nobody takes for a time of day.
pub fn hours(length: Micros) -> String {
    let minutes = length.saturating_add(MINUTE / 2) / MINUTE;
    match minutes {
        _ if length <= 0 => NONE.into(),
        0 => "<1 min".into(),
        1..60 => format!("{minutes} min"),
        60..60_000 => format!("{} h {:02}", minutes / 60, minutes % 60),
        _ => format!("{} h", count((length.saturating_add(HOUR / 2) / HOUR) as usize)),
    }
}

/// For one unbroken time, which nobody can picture in thousands of hours.
pub fn hours_or_days(length: Micros) -> String {
    if length < 10 * DAY { hours(length) } else { unbroken(length) }
}

/// As `3 d 6 h`, with spaces at which no line ends.
pub fn unbroken(length: Micros) -> String {
    label::duration(length).replace(' ', "\u{a0}")
}

/// As `12,345`.
pub fn count(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// As `1 row` or `2 rows`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// An id that shows nothing still needs something to click on.
pub fn name(id: &str) -> String {
    let name = label::shortened(id);
    if id.trim().is_empty() { format!("“{name}”") } else { name }
}
