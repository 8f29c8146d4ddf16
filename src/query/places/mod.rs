//! Places: squares that gather stops, the one with the most time first.

mod heaviest;
mod spots;

pub use spots::{Spot, Spots};

use super::ranking::limit;
use super::{Place, Rule, stops};
use crate::error::{Result, collect, push};
use crate::format::Trajectory;
use crate::geometry::{Point, Span};
use crate::search::Stay;
use crate::settings::Settings;

/// The places of the stops in `window`, busiest first.
pub fn places(
    trajectory: &Trajectory,
    window: Span,
    rule: &Rule,
    max_count: Option<i64>,
) -> Result<Vec<Place>> {
    let count = limit(max_count)?;
    Ok(places_of(&stops(trajectory, window, rule)?, &rule.settings, count)?.0)
}

/// Up to `count` places, and for each stop the rank of its place. Ranks start at 1, and 0 means
/// that the stop is in none of these places.
pub fn places_of(
    stops: &[Stay],
    settings: &Settings,
    count: usize,
) -> Result<(Vec<Place>, Vec<u32>)> {
    let mut places = Vec::new();
    let spot = |stop: &Stay| (stop.span, stop.mean);
    let ranks = gather_places(stops, spot, settings, count, |place, _| push(&mut places, place))?;
    Ok((places, ranks))
}

/// Calls `see` with up to `count` places, busiest first, each with the numbers of its stops in
/// order. `spot` gives a stop's time and position. Returns the ranks, as [`places_of`] does.
pub fn gather_places<T>(
    stops: &[T],
    spot: impl Fn(&T) -> (Span, Point),
    settings: &Settings,
    count: usize,
    mut see: impl FnMut(Place, &[usize]) -> Result<()>,
) -> Result<Vec<u32>> {
    let mut spots = Spots::new(*settings);
    for ((span, point), row) in stops.iter().map(&spot).zip(0..) {
        spots.add(Spot { point, weight: span.duration(), row })?;
    }
    let (ranks, covers) = spots.ranks(stops.len(), count)?;
    let mut by_rank = collect((0..stops.len()).filter(|&i| ranks[i] > 0).map(Ok))?;
    by_rank.sort_unstable_by_key(|&i| (ranks[i], i));
    for members in by_rank.chunk_by(|&a, &b| ranks[a] == ranks[b]) {
        let own = collect(members.iter().map(|&i| Ok(spot(&stops[i]))))?;
        see(Place::new(&own, covers[ranks[members[0]] as usize - 1], settings), members)?;
    }
    Ok(ranks)
}
