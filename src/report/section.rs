//! The part of the page about one object.

use askama::Template;

use super::glance::Glance;
use super::periods::Periods;
use super::source::Fleet;
use super::strip::BINS;
use super::tiles::SIZE;
use super::words::{self, Report};
use crate::calendar::{HOUR, Micros};
use crate::error::Result;
use crate::fleet::questions::{Places, SharedPlace, Track};
use crate::picture::{LegKind, Map, Path, label, render};
use crate::query::{Part, Period, State};

const PLACES: usize = 5;
/// A report on one day also lists the rows of each timeline that has no more than these.
const LONGEST_DAY: Micros = 25 * HOUR;
const MOST_LINES: usize = 60;

#[derive(Template)]
#[template(path = "section.html")]
struct Section<'a> {
    report: &'a Report<'a>,
    glance: &'a Glance<'a>,
    track: &'a Track,
    periods: Periods,
    longest_stop: Option<&'a Part>,
    places: Vec<SharedPlace>,
    map: Option<Map>,
    lines: &'a [Part],
}

/// Its map is thinned to about `bytes`. It also draws the path on the `fleet_maps`.
pub fn section(
    report: &Report,
    glance: &Glance,
    bytes: usize,
    fleet_maps: &mut [Map],
) -> Result<String> {
    let (window, object) = (report.window, glance.object);
    let &Fleet { settings, assumed_after, .. } = report.fleet;
    let Some((track, tracked)) = object.tracked(window) else { return Ok(String::new()) };
    let timeline = object.timeline(window)?;
    let stops = || timeline.iter().filter(|row| row.kind == State::Stop);
    let mut gathered = Places::default();
    gathered.add(track, window)?;
    let places = gathered.ranked(&settings, PLACES)?;

    let spots = Vec::from_iter(places.iter().map(|it| it.place));
    let path = Path { track, window: tracked, settings, assumed_after };
    let (outline, assumed) = path.survey(|kind| kind == LegKind::Assumed)?;
    let mut map = Map::new(&outline, &spots, SIZE, bytes);
    if let Some(map) = &mut map {
        map.has_letters = true;
        path.draw(map, fleet_maps)?;
        stops().for_each(|stop| map.stop(stop.mean, stop.assumed > stop.span.duration() / 2));
    }

    let longest_stop = stops().rev().max_by_key(|stop| stop.span.duration());
    let is_listed = window.duration() <= LONGEST_DAY && timeline.len() <= MOST_LINES;
    let shown = stops().filter(|_| is_listed).chain(longest_stop).map(|stop| stop.mean);
    report.find_sites(shown.chain(spots.iter().map(|place| place.mean)))?;
    let periods = Periods::new(report, object, &timeline, &assumed)?;
    let lines = if is_listed { &timeline[..] } else { &[] };
    render(&Section { report, glance, track, periods, longest_stop, places, map, lines })
}
