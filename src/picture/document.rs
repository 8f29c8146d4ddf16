//! The picture of one trajectory: its map with the stops and places, a list of those, and a
//! timeline.

use askama::Template;

use super::label;
use super::map::{Leg, LegKind, Map, Outline, Spot};
use super::markup::Markup;
use super::ticks::Clock;
use super::timeline::Timeline;
use crate::error::{Result, collect, push};
use crate::format::Trajectory;
use crate::geometry::{Fix, Point, Span};
use crate::query::{Rule, Silences, limit, places_of, stops};

/// The most places that get a mark, and that get a row in the list.
const MOST_PLACES: usize = 50;
const MOST_LISTED: usize = 14;
/// The pixels of the map and of its close-up, and the bytes of their paths.
const MAIN: (Point, usize) = (Point { x: 760.0, y: 480.0 }, 160_000);
const CLOSE_UP: (Point, usize) = (Point { x: 380.0, y: 300.0 }, 70_000);

#[derive(Template)]
#[template(path = "document.svg")]
struct Document {
    title: Option<String>,
    /// The pixels above the map, and above the timeline.
    top: f64,
    timeline_top: f64,
    main: Map,
    close_up: Option<Map>,
    /// Each listed place's time, stops and position.
    rows: Vec<(String, u32, String)>,
    unlisted: usize,
    timeline: Timeline,
    ends: (String, String),
    zone: String,
}

/// The map of `window`, unless that holds no position.
pub fn map(
    trajectory: &Trajectory,
    window: Span,
    rule: &Rule,
    max_count: Option<i64>,
    title: Option<&str>,
    clock: &Clock,
) -> Result<Option<String>> {
    let (settings, stops) = (rule.settings, stops(trajectory, window, rule)?);
    let (places, ranks) =
        places_of(&stops, &settings, limit(max_count)?.min(MOST_PLACES), trajectory.poll)?;
    let spots = Vec::from_iter(places.iter().zip(1..).map(|(place, rank)| Spot {
        mark: u32::to_string(&rank),
        point: place.mean,
        total: place.total,
    }));
    let (mut outline, mut known) = (Outline::new(settings), None);
    trajectory.trace(window, |fix, _| {
        outline.follow(fix.point());
        known.get_or_insert(Span::new(fix.t, fix.t)).end = fix.t;
        Ok(())
    })?;
    let Some((known, mut main)) = known.zip(Map::new(&outline, &spots, MAIN.0, MAIN.1)) else {
        return Ok(None);
    };
    let mut close_up = main.close_up(&spots, CLOSE_UP.0, CLOSE_UP.1);
    for map in std::iter::once(&mut main).chain(&mut close_up) {
        walk(trajectory, known, |leg| map.follow(leg))?;
        stops.iter().for_each(|stop| map.stop(stop.mean, false));
        map.mark_ends(&outline);
    }

    let rows = Vec::from_iter(places.iter().take(MOST_LISTED).map(|place| {
        let position = label::position(place.mean, settings.is_lonlat(), settings.side / 100.0);
        (label::duration(place.total), place.visits as u32, position)
    }));
    let (top, unlisted) = (if title.is_some() { 44.0 } else { 20.0 }, places.len() - rows.len());
    let list_height = 19.0 * (rows.len() + unlisted.min(1)) as f64;
    let stops = collect(stops.iter().zip(ranks).map(|(stop, rank)| Ok((stop.span, rank))))?;
    let document = Document {
        title: title.map(label::shortened),
        top,
        timeline_top: top
            + 564.0
            + if close_up.is_some() { CLOSE_UP.0.y + 8.0 } else { list_height },
        main,
        close_up,
        rows,
        unlisted,
        timeline: Timeline::new(trajectory, known, stops, clock)?,
        ends: (clock.time(known.start)?, clock.time(known.end)?),
        zone: label::shortened(clock.name),
    };
    Ok(Some(Markup::of(&document)?.text))
}

/// Calls `see` with the legs of `window`, in time order.
fn walk(trajectory: &Trajectory, window: Span, mut see: impl FnMut(Leg)) -> Result<()> {
    let (mut silences, mut silence_ends) = (Silences::new(window, None)?, Vec::new());
    while let Some(silence) = silences.next(trajectory)? {
        push(&mut silence_ends, silence.span.end)?;
    }
    let mut leg = |kind, from: Fix, to: Fix| {
        see(Leg { kind, span: Span::new(from.t, to.t), from: from.point(), to: to.point() })
    };
    let mut last = None;
    trajectory.trace(window, |to, starts_line| {
        match last.replace(to) {
            None => {}
            Some(from) if starts_line => {
                [from, to].into_iter().for_each(|end| leg(LegKind::BesideGap, end, end))
            }
            Some(from) if silence_ends.binary_search(&to.t).is_ok() => {
                leg(LegKind::Assumed, from, to)
            }
            Some(from) => leg(LegKind::Seen, from, to),
        }
        Ok(())
    })
}
