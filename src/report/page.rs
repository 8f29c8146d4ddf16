//! The whole page, and what fits on it.

use askama::Template;

use super::glance::{Glance, Group, longest_usual_silence};
use super::map::{Map, Tiles};
use super::output::Html;
use super::places::{Places, Stops};
use super::section::Section;
use super::source::{Fleet, Totals};
use super::words::{self, Words};
use crate::calendar::{FINITE, Micros};
use crate::error::{Error, Result, collect, push};
use crate::geometry::Span;
use crate::picture::{Clock, label};

/// The most bytes for the table of the fleet. `BODY_BYTES` is for the table and the sections
/// together. The rest of the page takes under 300 kB, so the whole stays under 5 MB.
const TABLE_BYTES: usize = 2_500_000;
const BODY_BYTES: usize = 4_600_000;
/// A map gets half of what its section may take, within these limits.
const MAP_BYTES: (usize, usize) = (12_000, 150_000);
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
    tiles: Option<&'a Tiles>,
    is_lonlat: bool,
    is_selection: bool,
    side: String,
    assumed_after: String,
    long_silence: String,
    staleness: Option<Staleness>,
    problems: Vec<String>,
    tally: Tally,
    groups: Vec<&'a [Glance]>,
    places: &'a Places,
    map: Option<Map<'a>>,
    sections: Vec<Html>,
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
    /// Those that fell silent for long, and those that sent no fix at all.
    silent: usize,
    unheard: usize,
    troubled: usize,
    absent: usize,
    distance: String,
    moving: String,
    stops: String,
}

pub fn page(fleet: &Fleet, request: &Request) -> Result<String> {
    let (tiles, is_lonlat) = (request.tiles.as_ref(), fleet.settings.is_lonlat());
    if tiles.is_some() && !is_lonlat {
        return Err(Error::with_hint(
            "tiles need a fleet of longitudes and latitudes",
            "Leave tiles out. The maps of a planar fleet have a grid of its coordinates.",
        ));
    }
    let bounded = bounded(fleet, request.window)?;
    let window = bounded.unwrap_or(Span::new(fleet.now, fleet.now));
    let words = Words::new(&request.clock, fleet.settings, window)?;

    let mut glances = Vec::new();
    for object in 0..fleet.objects.len() {
        (fleet.poll)();
        if let Some(glance) = Glance::new(fleet, object, window, &words)? {
            push(&mut glances, glance)?;
        }
    }
    glances.sort_unstable_by_key(|glance| (glance.group, glance.object));
    let tally = Tally::new(&glances, &words);
    let (rows, table_bytes) = rows_that_fit(fleet, &glances)?;
    let present = &glances[..tally.present.min(rows)];
    let sections = sections(fleet, present, window, &words, tiles, BODY_BYTES - table_bytes)?;
    glances[sections.len()..].iter_mut().for_each(|glance| glance.has_section = false);

    let places = places(fleet, window, &words)?;
    let ends = |span: Span| -> Result<_> {
        Ok((words.moment_with_year(span.start)?, words.moment_with_year(span.end)?))
    };
    let page = Page {
        title: request.title.map_or_else(|| format!("Report on {}", fleet.name), label::shortened),
        times: bounded.map(ends).transpose()?,
        zone: label::shortened(request.clock.name),
        tiles,
        is_lonlat,
        is_selection: fleet.is_selection,
        side: label::length(fleet.settings.side, is_lonlat),
        assumed_after: label::duration(fleet.assumed_after),
        long_silence: label::duration(longest_usual_silence(fleet, window)),
        staleness: match fleet.refreshed_at {
            None => Some(Staleness::NeverRefreshed),
            Some(t) if t < window.end - fleet.assumed_after => {
                Some(Staleness::RefreshedAt(words.moment(t)?))
            }
            Some(_) => fleet.has_pending_changes.then_some(Staleness::Pending),
        },
        problems: collect(fleet.problems.iter().map(|problem| words.problem(problem, window)))?,
        groups: glances[..rows].chunk_by(|a, b| a.group == b.group).collect(),
        map: Map::of_places(fleet.settings, &places, tiles),
        places: &places,
        without_row: glances.len() - rows,
        without_section: tally.present - sections.len(),
        sections,
        tally,
    };
    Html::of(&page).map(Html::into_text)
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
    fn new(glances: &[Glance], words: &Words) -> Self {
        let present = &glances[..glances.partition_point(|glance| glance.group != Group::Absent)];
        let totals = present.iter().fold(Totals::default(), |sum, glance| sum.plus(glance.totals));
        let with_silence = glances.iter().filter(|glance| glance.silence.is_some()).count();
        let unheard = glances.iter().filter(|glance| !glance.has_fixes).count();
        Self {
            present: present.len(),
            silent: with_silence - unheard,
            unheard,
            troubled: glances.iter().filter(|glance| !glance.problems.is_empty()).count(),
            absent: glances.len() - present.len(),
            distance: words.distance(totals.distance),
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
        match bytes + Html::of(glance)?.bytes() {
            more if more > TABLE_BYTES => return Ok((count, bytes)),
            more => bytes = more,
        }
    }
    Ok((glances.len(), bytes))
}

/// The sections of the first objects, as many as fit in `room` bytes.
fn sections(
    fleet: &Fleet,
    glances: &[Glance],
    window: Span,
    words: &Words,
    tiles: Option<&Tiles>,
    mut room: usize,
) -> Result<Vec<Html>> {
    let mut sections = Vec::new();
    for glance in glances {
        let share = room / (glances.len() - sections.len());
        let map_bytes = (share / 2).clamp(MAP_BYTES.0, MAP_BYTES.1);
        let section = Html::of(&Section::new(fleet, glance, window, words, tiles, map_bytes)?)?;
        let Some(left) = room.checked_sub(section.bytes()) else { break };
        push(&mut sections, section)?;
        room = left;
    }
    Ok(sections)
}

/// With `ids`, the places are of those objects alone, so that the page reveals nothing about the
/// others.
fn places(fleet: &Fleet, window: Span, words: &Words) -> Result<Places> {
    if !fleet.is_selection {
        return Ok(Places::new(&fleet.source.places(window, PLACES)?, true, words));
    }
    let mut stops = Stops::default();
    for object in 0..fleet.objects.len() {
        stops.add(object, &fleet.source.timeline(object, window)?)?;
    }
    Ok(Places::new(&stops.places(fleet, PLACES)?, true, words))
}

// The template calls these two.
fn count(number: &usize) -> String {
    words::count(*number as i64)
}

fn objects(count: &usize) -> String {
    words::counted(*count as i64, "object")
}
