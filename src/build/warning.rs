//! What a build tells the user about rows that it left out or doubts.

use crate::calendar::{Hms, Micros, Utc};
use crate::error::Number;
use crate::geometry::Fix;
use crate::srid::for_positions;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Warning {
    #[error(
        "skipped {count} {} with a time or coordinate that is not finite or out of range; \
         the first is {first}",
        if *count == 1 { "row" } else { "rows" }
    )]
    Unusable { count: u64, first: Fix, mostly_out_of_range: bool },
    #[error(
        "dropped {count} {} at the same time as a different one; the first such time is {}",
        if *count == 1 { "position" } else { "positions" },
        Utc(*first)
    )]
    Conflict { count: u64, first: Micros },
    #[error(
        "the coordinates look like degrees, and all fit in one square of side {}",
        Number(*side)
    )]
    LooksLikeDegrees { side: f64 },
    #[error(
        "srid {srid} is in degrees, but the trajectory is planar, so its side is in degrees too"
    )]
    PlanarDegrees { srid: i32 },
    #[error("{gaps} of the {edges} edges are gaps, since they are longer than max_gap ({})", Hms(*max_gap))]
    ManyGaps { gaps: usize, edges: usize, max_gap: Micros, usual: Micros },
    #[error(
        "{count} {} after the year 3000; the first is at {}",
        if *count == 1 { "fix lies" } else { "fixes lie" },
        Utc(*first)
    )]
    FarFuture { count: usize, first: Micros },
    #[error(
        "{count} {} at longitude 0 and latitude 0, far from the rest of the track; the first is at {}",
        if *count == 1 { "fix lies" } else { "fixes lie" },
        Utc(*first)
    )]
    NullIsland { count: usize, first: Micros },
    #[error(
        "{count} {} away from the track and back; the first is at {}",
        if *count == 1 { "fix jumps" } else { "fixes jump" },
        Utc(*first)
    )]
    Strays { count: usize, first: Micros },
    #[error("{count} of the {all} fixes are strays, and are left out of the path")]
    ManyStrays { count: usize, all: usize },
}

impl Warning {
    pub fn hint(&self) -> Option<String> {
        let hint = match *self {
            Self::Unusable { mostly_out_of_range: false, .. } => return None,
            Self::Unusable { .. } => {
                "Most rows are out of range. Longitude and latitude may be swapped, or the \
                 coordinates may be projected, which needs trajectory_agg."
            }
            Self::Conflict { .. } => {
                "The smallest (x, y) at each time was kept. If the rows are of several objects, a \
                 GROUP BY is missing. If this is the night that the clocks change, the times were \
                 probably loaded without their time zone."
            }
            Self::LooksLikeDegrees { .. } => {
                "For longitude and latitude with a side in metres, use trajectory_agg_lonlat, or \
                 give a geometry SRID 4326 with ST_SetSRID."
            }
            Self::PlanarDegrees { srid } if for_positions(srid).is_ok() => {
                "For a side in metres, use trajectory_agg_lonlat or SRID 4326, which is within a \
                 few metres of this system."
            }
            Self::PlanarDegrees { .. } => {
                "For a side in metres, bring the positions to SRID 4326 first, as with \
                 ST_Transform."
            }
            Self::ManyGaps { usual, max_gap, .. } => &format!(
                "The usual interval between two fixes is {}. No stay crosses a gap, so use a \
                 larger max_gap, such as '{}'.",
                Hms(usual),
                Hms(usual.max(max_gap).saturating_mul(3))
            ),
            Self::Strays { .. } => {
                "Stray fixes cut stays and add distance. Settings with a max_speed leave them out, \
                 as every preset does, and trajectory_despike drops them."
            }
            Self::ManyStrays { .. } => {
                "If the rows are of several objects, a GROUP BY is missing. If the object is \
                 faster than its settings allow, raise max_speed."
            }
            Self::FarFuture { .. } => {
                "If the times are Unix milliseconds, divide them first: to_timestamp(t / 1000.0)."
            }
            Self::NullIsland { .. } => {
                "Devices report 0, 0 when they have no position. Drop those rows, as with WHERE \
                 NOT (lon = 0 AND lat = 0)."
            }
        };
        Some(hint.into())
    }
}
