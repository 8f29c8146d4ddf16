//! The places of one trajectory's stops, or of any rows.

use super::diary::rule;
use crate::error::{Error, Number, Result, filled};
use crate::geometry::{Point, Span};
use crate::pg::server::{Cached, Interval, Partition, Ranks, Set, export, poll};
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

fn hotspot_place_rank(partition: Partition<(f64, f64, i32, Interval, f64)>) -> Result<Ranks> {
    let mut all: Option<Spots> = None;
    let rows = partition.read(|row, (x, y, srid, duration, side)| {
        let settings = Settings { srid, ..Settings::of_side(side) }.validated()?;
        let spots = all.get_or_insert_with(|| Spots::new(settings));
        if side != spots.settings.side {
            return Err(Error::with_hint(
                format!(
                    "side differs between rows: {} and {}",
                    Number(spots.settings.side),
                    Number(side)
                ),
                "Use one side for all rows of a partition, or add it to the PARTITION BY.",
            ));
        }
        spots.settings.require_same(&settings)?;
        spots.add(Spot { point: Point { x, y }, weight: duration.length("duration")?, row })
    })?;
    all.map_or_else(|| filled(0, rows), |spots| Ok(spots.ranks(rows, usize::MAX, poll)?.0))
        .map(Ranks)
}
