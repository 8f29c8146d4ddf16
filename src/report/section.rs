//! The part of the page about one object.

use askama::Template;

use super::glance::Glance;
use super::map::{Map, Outline, Tiles};
use super::periods::Periods;
use super::places::{Places, Stops};
use super::source::{Entry, Fleet};
use super::track::{LegKind, Track};
use super::words::{self, Position, Words};
use crate::calendar::{HOUR, Micros};
use crate::error::{Result, collect, push};
use crate::geometry::Span;

const PLACES: usize = 5;
/// A report on one day also lists the rows of each timeline that has no more than these.
const LONGEST_DAY: Micros = 25 * HOUR;
const MOST_LINES: usize = 60;

#[derive(Template)]
#[template(path = "section.html")]
pub struct Section<'a> {
    glance: &'a Glance,
    periods: Periods,
    longest_stay: Option<LongestStay>,
    places: Places,
    map: Option<Map<'a>>,
    lines: Vec<Line>,
}

struct LongestStay {
    duration: String,
    assumed: Option<String>,
    times: Times,
    position: Position,
}

/// A row of the timeline.
struct Line {
    times: Times,
    duration: String,
    assumed: Option<String>,
    position: Option<Position>,
    distance: Option<String>,
}

/// An end that the window has cut is `None`, since it is no arrival or departure.
struct Times {
    start: Option<String>,
    end: Option<String>,
}

impl Times {
    fn new(span: Span, window: Span, write: impl Fn(Micros) -> Result<String>) -> Result<Self> {
        let real = |t: Micros, cut: Micros| (t != cut).then(|| write(t)).transpose();
        Ok(Self { start: real(span.start, window.start)?, end: real(span.end, window.end)? })
    }
}

impl<'a> Section<'a> {
    /// Its map is thinned to about `map_bytes`.
    pub fn new(
        fleet: &Fleet,
        glance: &'a Glance,
        window: Span,
        words: &Words,
        tiles: Option<&'a Tiles>,
        map_bytes: usize,
    ) -> Result<Self> {
        let object = glance.object;
        let entries = fleet.source.timeline(object, window)?;
        let track =
            Track::new(fleet, object, window, entries.iter().map(|entry| entry.fixes).sum())?;
        let (mut outline, mut assumed) = (Outline::new(fleet.settings), Vec::<Span>::new());
        track.walk(|leg| {
            outline.follow(leg.from);
            outline.follow(leg.to);
            match assumed.last_mut() {
                _ if leg.kind != LegKind::Assumed => {}
                Some(last) if last.end == leg.span.start => last.end = leg.span.end,
                _ => push(&mut assumed, leg.span)?,
            }
            Ok(())
        })?;
        let mut stops = Stops::default();
        stops.add(object, &entries)?;
        let places = Places::new(&stops.places(fleet, PLACES)?, false, words);
        let stay = fleet.source.longest_stay(object, window)?;
        let stay = stay.filter(|(span, _)| span.duration() > 0).map(|(span, point)| -> Result<_> {
            let unseen = assumed.iter().filter_map(|edge| edge.cut(span)).map(Span::duration).sum();
            Ok(LongestStay {
                duration: words::hours_or_days(span.duration()),
                assumed: (unseen > 0).then(|| words::hours_or_days(unseen)),
                times: Times::new(span, window, |t| words.moment(t))?,
                position: words.position(point),
            })
        });
        Ok(Self {
            glance,
            periods: Periods::new(fleet, object, window, &entries, &assumed, words)?,
            longest_stay: stay.transpose()?,
            map: Map::of_track(&outline, &track, &entries, &places, tiles, map_bytes)?,
            places,
            lines: lines(&entries, window, words)?,
        })
    }
}

fn lines(entries: &[Entry], window: Span, words: &Words) -> Result<Vec<Line>> {
    if window.duration() > LONGEST_DAY || entries.len() > MOST_LINES {
        return Ok(Vec::new());
    }
    collect(entries.iter().map(|entry| {
        Ok(Line {
            times: Times::new(entry.span, window, |t| words.time(t))?,
            duration: words::hours(entry.span.duration()),
            assumed: words::assumed(entry.assumed),
            position: entry.point.map(|point| words.position(point)),
            distance: entry.distance.map(|length| words.distance(length)),
        })
    }))
}
