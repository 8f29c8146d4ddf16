//! The whole page, and what fits on it.

use askama::Template;

use super::glance::{Glance, Group};
use super::marks::{self, Usual};
use super::places::{Places, Stops};
use super::section::Section;
use super::source::{Fleet, Totals};
use super::tiles::{Figure, SIZE, Tiles};
use super::words::{self, Report};
use crate::calendar::{FINITE, MINUTE, Micros};
use crate::error::{Error, Result, collect, push};
use crate::geometry::Span;
use crate::picture::{Clock, Map, Markup, Outline, label};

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

pub struct Request<'a> {
    pub window: Span,
    pub clock: Clock<'a>,
    pub title: Option<&'a str>,
    pub tiles: Option<Tiles>,
}

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    title: String,
    /// `None` if no end was given and no fix supplies one.
    times: Option<(String, String)>,
    zone: String,
    report: &'a Report<'a>,
    assumed_after: Option<String>,
    staleness: Option<Staleness>,
    /// What needs action and concerns no one object, and the other problems of rows without an id.
    warnings: Vec<String>,
    remarks: Vec<String>,
    tally: Tally,
    groups: Vec<&'a [Glance]>,
    places: &'a Places,
    maps: Vec<Figure<'a>>,
    sections: Vec<Markup>,
    without_row: usize,
    without_section: usize,
}

/// Why the page may lack fixes that the user's table has.
enum Staleness {
    NeverRefreshed,
    RefreshedAt(String),
    Pending,
}

/// Of all objects, with a row or without.
struct Tally {
    present: usize,
    all: usize,
    marked: usize,
    /// Those that have been silent for over a day at the window's end.
    silent: usize,
    distance: String,
    moving: String,
    stops: String,
}

pub fn page(fleet: &Fleet, request: &Request) -> Result<String> {
    let (tiles, clock) = (request.tiles.as_ref(), &request.clock);
    if tiles.is_some() && !fleet.settings.is_lonlat() {
        return Err(Error::with_hint(
            "tiles need a fleet of longitudes and latitudes",
            "Leave tiles out. The maps of a planar fleet have a grid of its coordinates.",
        ));
    }
    let bounded = bounded(fleet, request.window)?;
    let window = bounded.unwrap_or(Span::new(fleet.now, fleet.now));
    let (first, last) = (clock.date(window.start)?, clock.date(words::last_moment(window))?);
    let usual_year = (first.year == last.year).then_some(first.year);
    let report = &Report { fleet, window, clock, tiles, usual_year };

    let mut glances = Vec::new();
    for object in 0..fleet.objects.len() {
        (fleet.poll)();
        if let Some(glance) = Glance::new(report, object)? {
            push(&mut glances, glance)?;
        }
    }
    let usual = Usual::of(glances.iter().filter_map(|glance| glance.silences))?;
    for glance in &mut glances {
        (fleet.poll)();
        if let Some(silences) = glance.silences {
            glance.warnings.splice(..0, silences.warning(report, &usual)?);
        }
    }
    glances.sort_unstable_by_key(|glance| (glance.group(), glance.object));
    let mut places = places(report)?;
    let last_seen = glances.iter_mut().filter_map(|it| Some(&mut it.last_seen.as_mut()?.position));
    words::name_sites(fleet, places.positions().chain(last_seen))?;
    let tally = Tally::new(&glances, report);
    let (rows, table_bytes) = rows_that_fit(fleet, &glances)?;
    let present = collect(glances[..rows].iter().filter(|glance| glance.is_present).map(Ok))?;
    let (mut maps, room) = (fleet_maps(fleet, &places), BODY_BYTES - table_bytes);
    let sections = sections(report, &present, room, &mut maps)?;
    let without_section = glances.iter_mut().filter(|it| it.is_present).skip(sections.len());
    without_section.for_each(|glance| glance.has_section = false);

    let fixes = glances.iter().map(|glance| glance.fixes).sum();
    let are_many = marks::are_many(&fleet.problems, window, |_| Ok(fixes))?;
    let [mut warnings, remarks] = report.problems(&fleet.problems, are_many)?;
    if let Some(outage) = marks::outage(report, glances.iter().filter_map(|it| it.silences))? {
        warnings.push(format!("No object has sent a fix for {}", words::unbroken(outage)));
    }

    let with_year = Report { usual_year: None, ..*report };
    let ends = (with_year.moment(window.start)?, with_year.moment(window.end)?);
    let page = Page {
        title: request.title.map_or_else(|| format!("Report on {}", fleet.name), label::shortened),
        times: bounded.and(Some(ends)),
        zone: label::shortened(clock.name),
        report,
        assumed_after: fleet.assumed_after.map(label::duration),
        staleness: match fleet.refreshed_at {
            None => Some(Staleness::NeverRefreshed),
            Some(t) if t < window.end - fleet.assumed_after.unwrap_or(STALE) => {
                Some(Staleness::RefreshedAt(report.moment(t)?))
            }
            Some(_) => fleet.has_pending_changes.then_some(Staleness::Pending),
        },
        warnings,
        remarks,
        groups: glances[..rows].chunk_by(|a, b| a.group() == b.group()).collect(),
        maps: maps.into_iter().map(|map| Figure { map, tiles }).collect(),
        places: &places,
        without_row: glances.len() - rows,
        without_section: tally.present - sections.len(),
        sections,
        tally,
    };
    Ok(Markup::of(&page)?.text)
}

/// An infinite end becomes the first or the last fix. The future is left out, as nobody can have
/// been silent in it.
fn bounded(fleet: &Fleet, Span { start, end }: Span) -> Result<Option<Span>> {
    let seen = || fleet.objects.iter().filter_map(|object| object.latest).map(|fix| fix.t);
    let given = |t: Micros| FINITE.contains(&t).then_some(t);
    let last = match given(end) {
        Some(end) if start < fleet.now => Some(end.min(seen().fold(fleet.now, Micros::max))),
        Some(end) => Some(end),
        None => seen().max().filter(|&last| start <= last && last <= end),
    };
    let first = match given(start) {
        None => seen().chain(fleet.source.first_time()?).min().filter(|&first| start <= first),
        start => start,
    };
    let last = last.or(given(start).map(|start| start.max(fleet.now)));
    match first.zip(last).filter(|(first, last)| first <= last) {
        Some((first, last)) => Span::history(first, last).map(Some),
        None => Ok(None),
    }
}

impl Tally {
    fn new(glances: &[Glance], report: &Report) -> Self {
        let totals = glances.iter().fold(Totals::default(), |sum, glance| sum.plus(glance.totals));
        let count = |is_one: fn(&&Glance) -> bool| glances.iter().filter(is_one).count();
        Self {
            present: count(|glance| glance.is_present),
            all: glances.len(),
            marked: count(|glance| glance.group() == Group::Marked),
            silent: count(|glance| glance.silences.is_none_or(|it| it.open > marks::SHORTEST)),
            distance: report.distance(totals.distance),
            moving: words::hours(totals.moving),
            stops: words::count(totals.stops),
        }
    }
}

/// How many rows the table can have, and their bytes.
fn rows_that_fit(fleet: &Fleet, glances: &[Glance]) -> Result<(usize, usize)> {
    let mut bytes = 0;
    for (count, glance) in glances.iter().enumerate() {
        (fleet.poll)();
        match bytes + Markup::of(glance)?.text.len() {
            more if more > TABLE_BYTES => return Ok((count, bytes)),
            more => bytes = more,
        }
    }
    Ok((glances.len(), bytes))
}

/// The sections of the first objects, as many as fit in `room` bytes.
fn sections(
    report: &Report,
    glances: &[&Glance],
    mut room: usize,
    maps: &mut [Map],
) -> Result<Vec<Markup>> {
    let mut sections = Vec::new();
    for glance in glances {
        let share = room / (glances.len() - sections.len());
        let map_bytes = (share / 2).clamp(MAP_BYTES.0, MAP_BYTES.1);
        let section = Markup::of(&Section::new(report, glance, map_bytes, maps)?)?;
        let Some(left) = room.checked_sub(section.text.len()) else { break };
        push(&mut sections, section)?;
        room = left;
    }
    Ok(sections)
}

/// With `ids`, the places are of those objects alone, so that the page reveals nothing about the
/// others.
fn places(report @ &Report { fleet, window, .. }: &Report) -> Result<Places> {
    if !fleet.is_selection {
        return Ok(Places::new(&fleet.source.places(window, PLACES)?, true, report));
    }
    let mut stops = Stops::default();
    for object in 0..fleet.objects.len() {
        stops.add(object, &fleet.source.timeline(object, window)?)?;
    }
    Ok(Places::new(&stops.places(fleet, PLACES)?, true, report))
}

/// The map of the top places, and a close-up if they crowd each other on it.
fn fleet_maps(fleet: &Fleet, Places { spots, .. }: &Places) -> Vec<Map> {
    let mut outline = Outline::new(fleet.settings);
    spots.iter().for_each(|spot| outline.follow(spot.point));
    let mut whole = Map::new(&outline, spots, SIZE, FLEET_MAP_BYTES);
    let close_up = whole.as_mut().and_then(|map| map.close_up(spots, SIZE, FLEET_MAP_BYTES));
    whole.into_iter().chain(close_up).collect()
}

// The template calls these two.
fn count(number: &usize) -> String {
    words::count(*number as i64)
}

fn objects(count: &usize) -> String {
    words::counted(*count as i64, "object")
}
