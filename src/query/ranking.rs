//! All stays, longest first: each is the hotspot of the time that is left.
//!
//! A heap holds the stretches of time that no stay has taken, ordered by their hotspots. Each
//! result splits one stretch in two, and so costs two more searches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::calendar::{Hms, Micros};
use crate::error::{Error, Result, push_to_heap};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::search::{Finder, Stay};

/// A stretch of time that no reported stay claims, ordered by its hotspot.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Unclaimed {
    duration: Micros,
    stay: Reverse<Span>,
    window: Span,
}

pub struct Ranking {
    finder: Finder,
    min_duration: Micros,
    remaining: usize,
    searched: BinaryHeap<Unclaimed>,
    /// The time before and after the last result. It is only searched when another stay is asked
    /// for.
    unsearched: [Option<Span>; 2],
}

impl Ranking {
    pub fn new(
        trajectory: &Trajectory,
        window: Span,
        min_duration: Micros,
        max_count: Option<i64>,
        side: Option<f64>,
    ) -> Result<Self> {
        require_positive_duration(min_duration)?;
        Ok(Self {
            finder: Finder::new(trajectory, side)?,
            min_duration,
            remaining: limit(max_count)?,
            searched: BinaryHeap::new(),
            unsearched: [Some(window), None],
        })
    }

    /// The next stay. It may touch those before it, but shares no time with them.
    pub fn next(&mut self, trajectory: &Trajectory) -> Result<Option<Stay>> {
        if self.remaining == 0 {
            return Ok(None);
        }
        for window in std::mem::take(&mut self.unsearched).into_iter().flatten() {
            if let Some(stay) = self.finder.longest(trajectory, window, self.min_duration)? {
                let stretch = Unclaimed { duration: stay.duration(), stay: Reverse(stay), window };
                push_to_heap(&mut self.searched, stretch)?;
            }
        }
        let Some(Unclaimed { stay: Reverse(stay), window, .. }) = self.searched.pop() else {
            return Ok(None);
        };
        self.remaining -= 1;
        self.unsearched =
            [Some(Span::new(window.start, stay.start)), Some(Span::new(stay.end, window.end))];
        self.finder.stay(trajectory, stay).map(Some)
    }
}

pub fn require_positive_duration(min_duration: Micros) -> Result<()> {
    match min_duration {
        1.. => Ok(()),
        _ => Err(Error::parameter(format!(
            "min_duration must be positive, not {}",
            Hms(min_duration)
        ))),
    }
}

pub fn limit(max_count: Option<i64>) -> Result<usize> {
    match max_count {
        Some(count @ ..0) => {
            Err(Error::parameter(format!("max_count must not be negative, not {count}")))
        }
        _ => Ok(max_count.map_or(usize::MAX, |count| count as usize)),
    }
}
