//! The picture of one trajectory: its map with the stops and places, a list of those, and a
//! timeline.

use askama::Template;

use super::label;
use super::map::Map;
use super::markup::render;
use super::path::Path;
use super::ticks::WallClock;
use super::timeline::{PARTS, Timeline};
use crate::error::{Result, collect};
use crate::format::Trajectory;
use crate::geometry::{Point, Span};
use crate::query::{Place, Rule, limit, places_of, stops};
use crate::settings::Settings;

/// The most places that get a mark, and that get a row in the list.
const MOST_PLACES: usize = 50;
const MOST_LISTED: usize = 14;
/// The pixels of the map and of its close-up, and the bytes of their paths.
const MAIN: (Point, usize) = (Point { x: 760.0, y: 480.0 }, 160_000);
const CLOSE_UP: (Point, usize) = (Point { x: 380.0, y: 300.0 }, 70_000);

#[derive(Template)]
#[template(path = "document.svg")]
struct Svg<'a> {
    title: Option<&'a str>,
    settings: Settings,
    clock: &'a WallClock<'a>,
    /// From the first position to the last.
    span: Span,
    main: Map,
    close_up: Option<Map>,
    places: Vec<Place>,
    timeline: Timeline,
}

/// The map of `window`, unless that holds no position.
pub fn map(
    trajectory: &Trajectory,
    window: Span,
    rule: &Rule,
    max_count: Option<i64>,
    title: Option<&str>,
    clock: &WallClock,
) -> Result<Option<String>> {
    let (settings, stops) = (rule.settings, stops(trajectory, window, rule)?);
    let count = limit(max_count)?.min(MOST_PLACES);
    let (places, ranks) = places_of(&stops, |stop| (stop.span, stop.mean), &settings, count)?;
    let Some(window) = window.cut(trajectory.span()) else { return Ok(None) };
    let path = Path { track: trajectory, window, settings, assumed_after: None };
    let (outline, known) = path.survey(|_| true)?;
    let span = known.iter().copied().reduce(Span::union);
    let Some((span, mut main)) = span.zip(Map::new(&outline, &places, MAIN.0, MAIN.1)) else {
        return Ok(None);
    };
    let mut close_up = main.close_up(&places, CLOSE_UP.0, CLOSE_UP.1);
    for map in std::iter::once(&mut main).chain(&mut close_up) {
        path.draw(map, &mut [])?;
        stops.iter().for_each(|stop| map.stop(stop.mean, false));
    }
    let stops = collect(stops.iter().zip(ranks).map(|(stop, rank)| Ok((stop.span, rank))))?;
    let timeline = Timeline::new(span, &known, stops, clock)?;
    render(&Svg { title, settings, clock, span, main, close_up, places, timeline }).map(Some)
}
