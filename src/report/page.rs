//! The whole page, and what fits on it.

use askama::Template;

use super::glance::{Glance, Group};
use super::marks::{self, Usual};
use super::section::section;
use super::source::Fleet;
use super::strip::BINS;
use super::tiles::{SIZE, Tiles};
use super::words::{self, Report};
use crate::calendar::{FINITE, MINUTE, Micros};
use crate::error::{Error, Result, collect, push};
use crate::fleet::questions::{Places, SharedPlace, Totals};
use crate::geometry::Span;
use crate::picture::{Map, Outline, WallClock, label, render};
use crate::poll;
use crate::query::Place;

/// Without `assumed_after`, a refresh that is this much older than the window is pointed out.
const STALE: Micros = 15 * MINUTE;
/// The most bytes for the table of the fleet. `BODY_BYTES` is for the table and the sections
/// together. The rest of the page takes under 400 kB, so the whole stays under 5 MB.
const TABLE_BYTES: usize = 2_500_000;
const BODY_BYTES: usize = 4_600_000;
/// A map gets half of what its section may take, within these limits.
const MAP_BYTES: (usize, usize) = (12_000, 150_000);
/// For the paths on each map of the top places.
const FLEET_MAP_BYTES: usize = 150_000;
const PLACES: usize = 10;

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    report: &'a Report<'a>,
    title: String,
    /// False if no end was given and no fix supplies one.
    has_window: bool,
    /// Of all objects. The first have a row, and the first of those that are present a section.
    glances: &'a [Glance<'a>],
    rows: Vec<Row<'a>>,
    sections: Vec<String>,
    places: Vec<SharedPlace>,
    maps: Vec<Map>,
}

#[derive(Template)]
#[template(path = "glance.html")]
struct Row<'a> {
    report: &'a Report<'a>,
    glance: &'a Glance<'a>,
    has_section: bool,
}

pub fn page(
    fleet: &Fleet,
    window: Span,
    clock: &WallClock,
    title: Option<&str>,
    tiles: Option<&Tiles>,
) -> Result<String> {
    if tiles.is_some() && !fleet.settings.is_lonlat() {
        return Err(Error::with_hint(
            "tiles need a fleet of longitudes and latitudes",
            "Leave tiles out. The maps of a planar fleet have a grid of its coordinates.",
        ));
    }
    let bounded = bounded(fleet, window)?;
    let window = bounded.unwrap_or(Span::new(fleet.now, fleet.now));
    let report = &Report::new(fleet, window, clock, tiles)?;

    let (mut glances, mut gathered) = (Vec::new(), Places::default());
    for (number, object) in fleet.objects.iter().enumerate() {
        poll();
        Glance::new(report, number)?.map_or(Ok(()), |glance| push(&mut glances, glance))?;
        object.tracked(window).map_or(Ok(()), |(track, span)| gathered.add(track, span))?;
    }
    let usual = Usual::of(glances.iter().filter_map(|glance| glance.silences))?;
    for glance in &mut glances {
        poll();
        if let Some(silences) = glance.silences {
            glance.warnings.splice(..0, silences.warning(window, &usual)?);
        }
    }
    glances.sort_unstable_by_key(|glance| (glance.group(), glance.number));
    let places = gathered.ranked(&fleet.settings, PLACES)?;
    let spots = Vec::from_iter(places.iter().map(|it| it.place));
    let last_seen = glances.iter().filter_map(|glance| Some(glance.last_seen?.0.point()));
    report.find_sites(last_seen.chain(spots.iter().map(|place| place.mean)))?;

    let (mut rows, table_bytes) = rows_that_fit(report, &glances)?;
    let present = collect(rows.iter_mut().filter(|row| row.glance.is_present).map(Ok))?;
    let mut maps = fleet_maps(fleet, &spots);
    let sections = sections(present, BODY_BYTES - table_bytes, &mut maps)?;
    let title = title.map_or_else(|| format!("Report on {}", fleet.name), label::shortened);
    let (glances, has_window) = (&glances, bounded.is_some());
    render(&Page { report, title, has_window, glances, rows, sections, places, maps })
}

impl Page<'_> {
    fn present(&self) -> usize {
        self.glances.iter().filter(|glance| glance.is_present).count()
    }

    fn groups(&self) -> Vec<&[Row<'_>]> {
        self.rows.chunk_by(|a, b| a.glance.group() == b.glance.group()).collect()
    }

    fn totals(&self) -> Totals {
        self.glances.iter().map(|glance| glance.totals).fold(Totals::default(), |sum, own| Totals {
            stops: sum.stops + own.stops,
            distance: sum.distance + own.distance,
            trip_duration: sum.trip_duration.saturating_add(own.trip_duration),
            ..sum
        })
    }
}

/// What needs action and concerns no one object, and what else is to be said of the fleet.
fn notices(
    report @ &Report { fleet, window, .. }: &Report,
    glances: &[Glance],
) -> Result<[Vec<String>; 2]> {
    let fixes = glances.iter().map(|glance| glance.fixes).sum();
    let are_many = marks::are_many(&fleet.problems, window, |_| Ok(fixes))?;
    let [mut warnings, mut remarks] = report.problems(&fleet.problems, are_many)?;
    if let Some(outage) = marks::outage(window, glances.iter().filter_map(|it| it.silences))? {
        warnings.push(format!("No object has sent a fix for {}", words::unbroken(outage)));
    }
    match glances.iter().filter(|glance| glance.group() == Group::Marked).count() {
        0 => {}
        1 => warnings.insert(0, "1 object is worth a look".into()),
        marked => warnings.insert(0, format!("{} objects are worth a look", words::count(marked))),
    }
    let staleness = match fleet.refreshed_at {
        None => Some("The fleet has not been refreshed yet".into()),
        Some(t) if t < window.end - fleet.assumed_after.unwrap_or(STALE) => Some(format!(
            "The fleet was last refreshed on {}. Fixes that came in later are missing here",
            report.moment(t)?
        )),
        Some(_) => fleet.has_pending_changes.then(|| {
            "Some recent changes to the fixes are missing here, until the fleet's next refresh"
                .into()
        }),
    };
    warnings.splice(..0, staleness);
    let is_silent = |glance: &&Glance| glance.silences.is_none_or(|it| it.open > marks::SHORTEST);
    if let silent @ 1.. = glances.iter().filter(is_silent).count() {
        let share =
            format!("{} of {}", words::count(silent), words::counted(glances.len(), "object"));
        remarks.insert(0, share + " had no usable fix for over a day by the end");
    }
    Ok([warnings, remarks])
}

/// An infinite end becomes the first or the last fix. The future is left out, as nobody can have
/// been silent in it.
fn bounded(fleet: &Fleet, Span { start, end }: Span) -> Result<Option<Span>> {
    let tracks = || fleet.objects.iter().filter_map(|object| object.track.as_ref());
    let seen = || tracks().map(|track| track.span.end);
    let given = |t: Micros| FINITE.contains(&t).then_some(t);
    let last = match given(end) {
        Some(end) if start < fleet.now => Some(end.min(seen().fold(fleet.now, Micros::max))),
        Some(end) => Some(end),
        None => seen().max().filter(|&last| start <= last && last <= end),
    };
    let first = match given(start) {
        None => tracks().map(|track| track.span.start).min().filter(|&first| start <= first),
        start => start,
    };
    let last = last.or(given(start).map(|start| start.max(fleet.now)));
    match first.zip(last).filter(|(first, last)| first <= last) {
        Some((first, last)) => Span::history(first, last).map(Some),
        None => Ok(None),
    }
}

/// The rows that the table has room for, and their bytes.
fn rows_that_fit<'a>(report: &'a Report, glances: &'a [Glance]) -> Result<(Vec<Row<'a>>, usize)> {
    let (mut rows, mut bytes) = (Vec::new(), 0);
    for glance in glances {
        poll();
        bytes += render(&Row { report, glance, has_section: true })?.len();
        if bytes > TABLE_BYTES {
            return Ok((rows, TABLE_BYTES));
        }
        push(&mut rows, Row { report, glance, has_section: false })?;
    }
    Ok((rows, bytes))
}

/// The sections of the first objects, as many as fit in `room` bytes.
fn sections(rows: Vec<&mut Row>, mut room: usize, maps: &mut [Map]) -> Result<Vec<String>> {
    let (count, mut sections) = (rows.len(), Vec::new());
    for row in rows {
        let map_bytes = (room / (count - sections.len()) / 2).clamp(MAP_BYTES.0, MAP_BYTES.1);
        let section = section(row.report, row.glance, map_bytes, maps)?;
        let Some(left) = room.checked_sub(section.len()) else { break };
        push(&mut sections, section)?;
        (room, row.has_section) = (left, true);
    }
    Ok(sections)
}

/// The map of the top places, and a close-up if they crowd each other on it.
fn fleet_maps(fleet: &Fleet, spots: &[Place]) -> Vec<Map> {
    let mut outline = Outline::new(fleet.settings);
    spots.iter().for_each(|spot| outline.follow(spot.mean));
    let mut whole = Map::new(&outline, spots, SIZE, FLEET_MAP_BYTES);
    let close_up = whole.as_mut().and_then(|map| map.close_up(spots, SIZE, FLEET_MAP_BYTES));
    whole.into_iter().chain(close_up).collect()
}
