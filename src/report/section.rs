//! The part of the page about one object.

use askama::Template;

use super::figure::Figure;
use super::glance::Glance;
use super::periods::Periods;
use super::places::{Places, Stops};
use super::source::{Entry, Fleet};
use super::tiles::{SIZE, Tiles};
use super::track::{Track, timeline};
use super::words::{self, Position, Words};
use crate::calendar::{HOUR, Micros};
use crate::error::{Result, collect, push};
use crate::geometry::Span;
use crate::picture::{LegKind, Map, Outline};

const PLACES: usize = 5;
/// A report on one day also lists the rows of each timeline that has no more than these.
const LONGEST_DAY: Micros = 25 * HOUR;
const MOST_LINES: usize = 60;

#[derive(Template)]
#[template(path = "section.html")]
pub struct Section<'a> {
    glance: &'a Glance,
    periods: Periods,
    longest_stop: Option<LongestStop>,
    places: Places,
    map: Option<Figure<'a>>,
    lines: Vec<Line>,
}

struct LongestStop {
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
    /// Its map is thinned to about `map_bytes`. It also draws the path on the `fleet_maps`.
    pub fn new(
        fleet: &Fleet,
        glance: &'a Glance,
        window: Span,
        words: &Words,
        tiles: Option<&'a Tiles>,
        map_bytes: usize,
        fleet_maps: &mut [Map],
    ) -> Result<Self> {
        let object = glance.object;
        let (tracked, entries) = timeline(fleet, object, window)?;
        let track = Track::new(fleet, object, window, glance.fixes)?;
        let (mut outline, mut assumed) = (Outline::new(fleet.settings), Vec::<Span>::new());
        track.walk(|leg| {
            outline.follow(leg.from);
            outline.follow(leg.to);
            fleet_maps.iter_mut().for_each(|map| map.trace(leg));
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
        let stopped = || entries.iter().filter_map(|entry| Some((entry, entry.point?)));
        let mut map = Map::new(&outline, &places.spots, SIZE, map_bytes);
        if let Some(map) = &mut map {
            track.walk(|leg| {
                map.follow(leg);
                Ok(())
            })?;
            for (entry, point) in stopped() {
                map.stop(point, entry.assumed > entry.span.duration() / 2);
            }
            map.mark_ends(&outline);
        }
        let longest = stopped().rev().max_by_key(|(entry, _)| entry.span.duration());
        let longest = longest.map(|(&Entry { span, assumed, .. }, point)| -> Result<_> {
            Ok(LongestStop {
                duration: words::hours_or_days(span.duration()),
                assumed: (assumed > 0).then(|| words::hours_or_days(assumed)),
                times: Times::new(span, window, |t| words.moment(t))?,
                position: words.position(point),
            })
        });
        let mut section = Self {
            glance,
            periods: Periods::new(
                fleet,
                object,
                (window, tracked.unwrap_or(window)),
                &entries,
                &assumed,
                words,
            )?,
            longest_stop: longest.transpose()?,
            map: map.map(|map| Figure::new(map, tiles)),
            places,
            lines: lines(&entries, window, words)?,
        };
        let longest = section.longest_stop.iter_mut().map(|stop| &mut stop.position);
        let listed = section.lines.iter_mut().filter_map(|line| line.position.as_mut());
        words::name_sites(fleet, section.places.positions().chain(longest).chain(listed))?;
        Ok(section)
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
