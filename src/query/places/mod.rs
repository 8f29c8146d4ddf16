//! Places: squares that gather stops, the one with the most time first.

mod heaviest;
mod spots;

pub use heaviest::Spot;
pub use spots::Spots;

use super::ranking::limit;
use super::{Place, Rule, stops};
use crate::error::{Result, collect};
use crate::format::Trajectory;
use crate::geometry::{Point, Span};
use crate::settings::Settings;

/// The places of the stops in `window`, busiest first.
pub fn places(
    trajectory: &Trajectory,
    window: Span,
    rule: &Rule,
    max_count: Option<i64>,
) -> Result<Vec<Place>> {
    let count = limit(max_count)?;
    let stops = stops(trajectory, window, rule)?;
    Ok(places_of(&stops, |stop| (stop.span, stop.mean), &rule.settings, count)?.0)
}

/// Up to `count` places, and for each stop the rank of its place. Ranks start at 1, and 0 means
/// that the stop is in none of these places. `spot` gives a stop's time and position.
pub fn places_of<T>(
    stops: &[T],
    spot: impl Fn(&T) -> (Span, Point),
    settings: &Settings,
    count: usize,
) -> Result<(Vec<Place>, Vec<u32>)> {
    let mut spots = Spots::new(*settings);
    for ((span, point), row) in stops.iter().map(&spot).zip(0..) {
        spots.add(Spot { point, weight: span.duration(), row })?;
    }
    let (ranks, covers) = spots.ranks(stops.len(), count)?;
    let mut by_rank = collect((0..stops.len()).filter(|&i| ranks[i] > 0).map(Ok))?;
    by_rank.sort_unstable_by_key(|&i| (ranks[i], i));
    let places = by_rank.chunk_by(|&a, &b| ranks[a] == ranks[b]).map(|members| {
        let own = collect(members.iter().map(|&i| Ok(spot(&stops[i]))))?;
        Ok(Place::new(&own, covers[ranks[members[0]] as usize - 1], settings))
    });
    Ok((collect(places)?, ranks))
}
