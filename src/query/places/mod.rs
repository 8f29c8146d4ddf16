//! Places: squares that gather stops, the one with the most time first.

mod heaviest;
mod spots;

pub use spots::{Spot, Spots};

use super::ranking::limit;
use super::{Place, Rule, stops};
use crate::Poll;
use crate::error::{Result, collect, push};
use crate::format::Trajectory;
use crate::geometry::{Gauge, Rect, Span, Summary, longitude};
use crate::search::{Stay, on_map};
use crate::settings::Settings;

/// The places of the stops in `window`, busiest first.
pub fn places(
    trajectory: &Trajectory,
    window: Span,
    rule: &Rule,
    max_count: Option<i64>,
) -> Result<Vec<Place>> {
    let count = limit(max_count)?;
    Ok(places_of(&stops(trajectory, window, rule)?, &rule.settings, count, trajectory.poll)?.0)
}

/// Up to `count` places, and the rank from 1 of each stop's, or 0 if it is none of them.
pub fn places_of(
    stops: &[Stay],
    settings: &Settings,
    count: usize,
    poll: Poll,
) -> Result<(Vec<Place>, Vec<u32>)> {
    let mut spots = Spots::new(*settings);
    for (stop, row) in stops.iter().zip(0..) {
        spots.add(Spot { point: stop.mean, weight: stop.span.duration(), row })?;
    }
    let ranks = spots.ranks(stops.len(), count, poll)?;
    let mut by_rank = collect((0..stops.len()).filter(|&i| ranks[i] > 0).map(Ok))?;
    by_rank.sort_unstable_by_key(|&i| (ranks[i], i));
    let mut places = Vec::new();
    for members in by_rank.chunk_by(|&a, &b| ranks[a] == ranks[b]) {
        push(&mut places, place(members.iter().map(|&i| &stops[i]), settings)?)?;
    }
    Ok((places, ranks))
}

/// The place of some stops in time order, of which there is at least one.
fn place<'a>(stops: impl Iterator<Item = &'a Stay>, settings: &Settings) -> Result<Place> {
    let stops = collect(stops.map(Ok))?;
    let (first, total) = (stops[0], stops.iter().map(|stop| stop.span.duration()).sum());
    let mut summary = Summary::new(total);
    for stop in &stops {
        let mean = longitude::beside(stop.mean, first.mean, settings.is_lonlat());
        summary.add(Rect::of(mean), mean, stop.span.duration());
    }
    let (mean, square) =
        on_map(summary.mean(), Gauge::new(settings).square_around(&summary.rect), settings);
    let span = first.span.union(stops[stops.len() - 1].span);
    Ok(Place { span, total, visits: stops.len(), mean, square, srid: settings.srid })
}
