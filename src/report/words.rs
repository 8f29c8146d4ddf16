//! Times, lengths and positions as the page writes them.

use askama::Template;
use askama::filters::HtmlSafe;

use super::source::{Fleet, Problem, ProblemKind, Totals};
use super::tiles::Tiles;
use crate::calendar::{DAY, Date, HOUR, MINUTE, Micros};
use crate::error::{Result, collect, push};
use crate::geometry::{Point, Span, longitude};
use crate::picture::ticks::{MONTHS, hours as time_of_day};
use crate::picture::{Clock, label};

pub const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/// What a table has in place of a zero, so that the other figures stand out.
const NONE: &str = "–";

/// What all parts of a page are about, and how they write.
pub struct Report<'a> {
    pub fleet: &'a Fleet<'a>,
    pub window: Span,
    pub clock: &'a Clock<'a>,
    pub tiles: Option<&'a Tiles>,
    /// Dates in this year go without it.
    pub usual_year: Option<i64>,
}

/// The cells that objects and periods have in common.
#[derive(Template)]
#[template(path = "figures.html")]
pub struct Figures {
    distance: String,
    moving: String,
    stopped: String,
    assumed: Option<String>,
    unknown: String,
    stops: String,
}

impl HtmlSafe for Figures {}

#[derive(Template)]
#[template(path = "position.html")]
pub struct Position {
    point: Point,
    /// See [`name_sites`].
    pub site: Option<String>,
    text: String,
    /// The latitude, the longitude and the zoom of a link.
    on_earth: Option<(f64, f64, f64)>,
}

impl HtmlSafe for Position {}

impl Report<'_> {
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
            ..1e9 => format!("{}{unit}", count(value.round() as i64)),
            _ => format!("{value:.2e}{unit}"),
        }
    }

    /// The totals of a time that lasts `length`, all of it between an object's first and last fix.
    pub fn figures(&self, totals: Totals, length: Micros) -> Figures {
        Figures {
            distance: self.distance(totals.distance),
            moving: hours(totals.moving),
            stopped: hours(totals.stopped),
            assumed: assumed(totals.assumed),
            unknown: hours(length - totals.known()),
            stops: if totals.stops == 0 { NONE.into() } else { count(totals.stops) },
        }
    }

    pub fn position(&self, point: Point) -> Position {
        let (side, is_lonlat) = (self.fleet.settings.side, self.fleet.settings.is_lonlat());
        let shown = longitude::beside(point, Point::default(), is_lonlat);
        // A stay's square then takes about a hundred pixels.
        let zoom = (1.3e7 / side).log2().round().clamp(3.0, 18.0);
        let on_earth = is_lonlat.then_some((shown.y, shown.x, zoom));
        Position {
            point,
            site: None,
            text: label::position(shown, is_lonlat, side / 10.0),
            on_earth,
        }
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
            let (is_serious, words) = match problem.kind() {
                ProblemKind::Failure => (true, format!("{rows} not used{when}: {text}")),
                ProblemKind::Unusable => (are_many, format!("{rows} not used{when}: {text}")),
                ProblemKind::Jump => {
                    (false, format!("{} left out{when}", counted(problem.rows, &text)))
                }
                ProblemKind::Gone => (false, format!("{rows} gone from the table but kept{when}")),
            };
            push(&mut texts[usize::from(!is_serious)], words)?;
        }
        Ok(texts)
    }
}

/// Gives these positions their sites. It asks for many at once, since under a policy each question
/// reads all sites.
pub fn name_sites<'a>(fleet: &Fleet, all: impl Iterator<Item = &'a mut Position>) -> Result<()> {
    for positions in collect(all.map(Ok))?.chunks_mut(1000) {
        let points = Vec::from_iter(positions.iter().map(|position| position.point));
        let sites = fleet.source.sites(fleet.settings.srid, points)?;
        for (position, site) in positions.iter_mut().zip(sites) {
            position.site = site.as_deref().map(name);
        }
    }
    Ok(())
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
        _ => format!("{} h", count(length.saturating_add(HOUR / 2) / HOUR)),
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

pub fn assumed(length: Micros) -> Option<String> {
    (length > 0).then(|| hours(length))
}

/// As `12,345`.
pub fn count(number: i64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// As `1 row` or `2 rows`.
pub fn counted(number: i64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// An id that shows nothing still needs something to click on.
pub fn name(id: &str) -> String {
    let name = label::shortened(id);
    if id.trim().is_empty() { format!("“{name}”") } else { name }
}
