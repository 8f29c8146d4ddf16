//! Times, lengths and positions as the page writes them.

use askama::Template;
use askama::filters::HtmlSafe;

use super::source::{Fleet, Problem, ProblemKind, Totals};
use crate::calendar::{DAY, Date, HOUR, MINUTE, Micros};
use crate::error::{Result, collect, push};
use crate::geometry::{Point, Span, longitude};
use crate::picture::ticks::{MONTHS, hours as time_of_day};
use crate::picture::{Clock, label};
use crate::settings::Settings;

pub const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const SECONDS_A_DAY: i64 = 86_400;
/// What a table has in place of a zero, so that the other figures stand out.
const NONE: &str = "–";

pub struct Words<'a> {
    pub clock: &'a Clock<'a>,
    settings: Settings,
    /// Dates in this year go without it.
    usual_year: Option<i64>,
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

impl<'a> Words<'a> {
    pub fn new(clock: &'a Clock<'a>, settings: Settings, window: Span) -> Result<Self> {
        let words = Self { clock, settings, usual_year: None };
        let (first, last) = (words.date(window.start)?, words.date(last_moment(window))?);
        Ok(Self { usual_year: (first.year == last.year).then_some(first.year), ..words })
    }

    pub fn date(&self, t: Micros) -> Result<Date> {
        Ok(Date::from_days(self.clock.local(t)?.div_euclid(SECONDS_A_DAY)))
    }

    /// As `Mon 4 Aug`, or `Mon 4 Aug 2025`.
    pub fn day(&self, t: Micros) -> Result<String> {
        let date @ Date { year, month, day } = self.date(t)?;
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

    pub fn moment_with_year(&self, t: Micros) -> Result<String> {
        Self { usual_year: None, ..*self }.moment(t)
    }

    pub fn distance(&self, length: f64) -> String {
        let (value, unit) = match self.settings.is_lonlat() {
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
        let side = self.settings.side;
        if !self.settings.is_lonlat() {
            let [x, y] = [point.x, point.y].map(|value| label::number(value, side / 10.0));
            return Position { point, site: None, text: format!("{x}, {y}"), on_earth: None };
        }
        let Point { x, y } = longitude::beside(point, Point::default(), true);
        let [north, east] = [(y, ["S", "N"]), (x, ["W", "E"])]
            .map(|(value, letters)| label::plain_degrees(value, 1e-4, letters));
        // A stay's square then takes about a hundred pixels.
        let zoom = (1.3e7 / side).log2().round().clamp(3.0, 18.0);
        Position {
            point,
            site: None,
            text: format!("{north} {east}"),
            on_earth: Some((y, x, zoom)),
        }
    }

    /// A problem's rows are counted over all time, so it gives their dates if they leave `window`.
    fn problem(&self, problem: &Problem, window: Span) -> Result<String> {
        let when = match problem.span.filter(|&span| !window.contains(span)) {
            None => String::new(),
            Some(Span { start, end }) => {
                format!(", from {} to {}", self.day(start)?, self.day(end)?)
            }
        };
        let (rows, text) = (counted(problem.rows, "row"), label::shortened(&problem.text));
        Ok(match problem.kind() {
            ProblemKind::Failure | ProblemKind::Unusable => {
                format!("{rows} not used{when}: {text}")
            }
            ProblemKind::Jump => format!("{} left out{when}", counted(problem.rows, &text)),
            ProblemKind::Gone => format!("{rows} gone from the table but kept{when}"),
        })
    }

    /// The texts of the problems that need action, and of the others.
    pub fn problems(
        &self,
        problems: &[Problem],
        window: Span,
        is_serious: impl Fn(&Problem) -> bool,
    ) -> Result<[Vec<String>; 2]> {
        let mut texts = [Vec::new(), Vec::new()];
        for problem in problems {
            push(&mut texts[usize::from(!is_serious(problem))], self.problem(problem, window)?)?;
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
    if id.trim().is_empty() {
        format!("“{}”", label::shortened(id))
    } else {
        label::shortened(id)
    }
}
