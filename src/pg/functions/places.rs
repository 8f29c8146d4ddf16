//! The places of one trajectory's stops, or of any rows.

use super::diary::rule;
use crate::error::{Error, Number, Result, filled};
use crate::geometry::Span;
use crate::pg::server::{Cached, Interval, Partition, Set, export, poll};
use crate::query::{self, Place, Spot, Spots};
use crate::settings::Settings;

export!(trajectory_places, hotspot_place_rank);

fn trajectory_places(
    traj: Cached,
    window: Span,
    max_count: Option<i32>,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    side: Option<f64>,
) -> Result<Set<Place>> {
    let rule = rule(&traj, min_duration, max_absence, side)?;
    query::places(&traj, window, &rule, max_count.map(i64::from)).map(Set::of)
}

fn hotspot_place_rank(partition: Partition) -> Result<Option<i32>> {
    partition.rank(rank_all)
}

fn rank_all(partition: &Partition) -> Result<Vec<u32>> {
    let mut all: Option<Spots> = None;
    let rows = partition.read(|row, point, srid, duration, side| {
        let settings = Settings { srid, ..Settings::of_side(side) }.validated()?;
        let spots = all.get_or_insert_with(|| Spots::new(settings));
        let first = spots.settings.side;
        if side != first {
            return Err(Error::with_hint(
                format!("side differs between rows: {} and {}", Number(first), Number(side)),
                "Use one side for all rows of a partition, or add it to the PARTITION BY.",
            ));
        }
        spots.settings.require_same(&settings)?;
        spots.add(Spot { point, weight: duration.length("duration")?, row })
    })?;
    all.map_or_else(|| filled(0, rows), |spots| Ok(spots.ranks(rows, usize::MAX, poll)?.0))
}
