//! The picture of one trajectory: its map with the stops and places, a list of those, and a
//! timeline.

use super::layout::{self, LEFT, RIGHT, heading, rectangle, text};
use super::legend;
use super::map::{Leg, LegKind, Map, Outline, Spot};
use super::markup::Markup;
use super::ticks::Clock;
use super::timeline::{self, Bar};
use crate::error::{Result, collect, push, push_str};
use crate::format::Trajectory;
use crate::geometry::{Fix, Point, Rect, Span};
use crate::query::{Rule, Silences, limit, places_of, stops};

/// The most places that get a mark.
const MOST_PLACES: usize = 50;
/// The pixels of the map and of its close-up, and the bytes of their paths.
const MAIN: (Point, usize) = (Point { x: RIGHT - LEFT, y: 480.0 }, 160_000);
const CLOSE_UP: (Point, usize) = (Point { x: 380.0, y: 300.0 }, 70_000);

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

    let (mut out, top) = heading(title);
    let below = frame(&main, top, MAIN.0, &mut out)? + 22.0;
    legend::draw_symbols(below, &mut out);
    let (mut list, mut bottom) = (Point { x: LEFT, y: below + 36.0 }, below);
    if let Some(close_up) = &close_up {
        out += &text("bold", list, "Enlarged");
        bottom = frame(close_up, list.y + 8.0, CLOSE_UP.0, &mut out)?;
        list.x += CLOSE_UP.0.x + 28.0;
    }
    bottom = bottom.max(legend::draw_places(&places, list, &mut out));
    let bars = stops.iter().zip(&ranks).map(|(stop, &number)| Ok(Bar { span: stop.span, number }));
    bottom = timeline::draw(trajectory, known, &collect(bars)?, clock, bottom + 4.0, &mut out)?;
    Ok(Some(layout::document(&out, bottom)))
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

/// Draws a map of that `size` in a frame from `top` down, and returns where it ends.
fn frame(map: &Map, top: f64, size: Point, out: &mut String) -> Result<f64> {
    *out += &rectangle("frame", Rect::from([LEFT, top, LEFT + size.x, top + size.y]));
    *out += &format!("<g transform=\"translate({LEFT} {top})\">");
    push_str(out, &Markup::of(map)?.into_text())?;
    push_str(out, "</g>\n")?;
    Ok(top + size.y)
}
