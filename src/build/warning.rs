//! What a build tells the user about rows that it left out or doubts.

use crate::calendar::{Micros, Utc};
use crate::error::Number;
use crate::geometry::Fix;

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
}

impl Warning {
    pub const KINDS: usize = 3;

    /// A number below [`Self::KINDS`].
    pub fn kind(&self) -> usize {
        match self {
            Self::Unusable { .. } => 0,
            Self::Conflict { .. } => 1,
            Self::LooksLikeDegrees { .. } => 2,
        }
    }

    pub fn hint(&self) -> Option<&'static str> {
        match self {
            Self::Unusable { mostly_out_of_range, .. } => mostly_out_of_range.then_some(
                "Most rows are out of range. Longitude and latitude may be swapped, \
                 or the coordinates may be projected, which needs trajectory_agg.",
            ),
            Self::Conflict { .. } => Some(
                "The smallest (x, y) at each time was kept. \
                 If the rows are of several objects, a GROUP BY is missing.",
            ),
            Self::LooksLikeDegrees { .. } => Some(
                "For longitude and latitude with a side in metres, use trajectory_agg_lonlat, \
                 or give a geometry SRID 4326 with ST_SetSRID.",
            ),
        }
    }
}
