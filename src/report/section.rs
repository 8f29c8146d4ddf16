//! The part of the page about one object.

use askama::Template;

use super::glance::Glance;
use super::periods::Periods;
use super::places::{Places, Stops};
use super::source::Entry;
use super::tiles::{Figure, SIZE};
use super::track::{Track, timeline};
use super::words::{self, Position, Report};
use crate::calendar::{HOUR, Micros};
use crate::error::{Result, collect, push};
use crate::geometry::Span;
use crate::picture::{LegKind, Map, Outline};
use crate::query::Period;

const PLACES: usize = 5;
/// A report on one day also lists the rows of each timeline that has no more than these.
const LONGEST_DAY: Micros = 25 * HOUR;
const MOST_LINES: usize = 60;

#[derive(Template)]
#[template(path = "section.html")]
pub struct Section<'a> {
    glance: &'a Glance,
    periods: Periods,
    longest_stop: Option<Line>,
    places: Places,
    map: Option<Figure<'a>>,
    lines: Vec<Line>,
}

/// A row of the timeline.
struct Line {
    /// An end that the window has cut is `None`, since it is no arrival or departure.
    start: Option<String>,
    end: Option<String>,
    duration: String,
    assumed: Option<String>,
    position: Option<Position>,
    distance: Option<String>,
}

impl Line {
    /// A line that stands alone has dates, and gives a long time in days.
    fn new(report: &Report, entry: &Entry, is_alone: bool) -> Result<Self> {
        let time = |t| if is_alone { report.moment(t) } else { report.time(t) };
        let length = if is_alone { words::hours_or_days } else { words::hours };
        let real = |t: Micros, cut: Micros| (t != cut).then(|| time(t)).transpose();
        Ok(Self {
            start: real(entry.span.start, report.window.start)?,
            end: real(entry.span.end, report.window.end)?,
            duration: length(entry.span.duration()),
            assumed: (entry.assumed > 0).then(|| length(entry.assumed)),
            position: entry.point.map(|point| report.position(point)),
            distance: entry.distance.map(|length| report.distance(length)),
        })
    }
}

impl<'a> Section<'a> {
    /// Its map is thinned to about `bytes`. It also draws the path on the `fleet_maps`.
    pub fn new(
        report: &'a Report,
        glance: &'a Glance,
        bytes: usize,
        fleet_maps: &mut [Map],
    ) -> Result<Self> {
        let (&Report { fleet, window, tiles, .. }, object) = (report, glance.object);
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
        let mut places = Places::new(&stops.places(fleet, PLACES)?, false, report);
        let stopped = || entries.iter().filter_map(|entry| Some((entry, entry.point?)));
        let mut map = Map::new(&outline, &places.spots, SIZE, bytes);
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
        let mut longest_stop =
            longest.map(|(stop, _)| Line::new(report, stop, true)).transpose()?;
        let is_listed = window.duration() <= LONGEST_DAY && entries.len() <= MOST_LINES;
        let listed = entries.iter().filter(|_| is_listed);
        let mut lines = collect(listed.map(|entry| Line::new(report, entry, false)))?;
        let positions = longest_stop.iter_mut().chain(&mut lines).flat_map(|it| &mut it.position);
        words::name_sites(fleet, places.positions().chain(positions))?;
        let periods = Periods::new(report, object, tracked.unwrap_or(window), &entries, &assumed)?;
        let map = map.map(|map| Figure { map, tiles });
        Ok(Self { glance, periods, longest_stop, places, map, lines })
    }
}
