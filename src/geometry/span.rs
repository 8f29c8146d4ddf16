//! Closed stretches of time: windows, stays, peaks and visits.

use serde::{Deserialize, Serialize};

use crate::calendar::{Micros, Utc};
use crate::error::{Error, Refusal, Result};

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub struct Span {
    pub start: Micros,
    pub end: Micros,
}

impl Span {
    pub const ALWAYS: Self = Self::new(Micros::MIN, Micros::MAX);

    pub const fn new(start: Micros, end: Micros) -> Self {
        Self { start, end }
    }

    /// A window as a user gave it.
    pub fn window(t0: Micros, t1: Micros) -> Result<Self> {
        if t0 > t1 {
            return Err(Error::with_hint(
                format!("t0 ({}) is after t1 ({})", Utc(t0), Utc(t1)),
                "Give the start of the window first.",
            ));
        }
        Ok(Self::new(t0, t1))
    }

    /// The span of a whole history, or an error if it is so long that a difference of times could
    /// overflow.
    pub fn history(start: Micros, end: Micros) -> Result<Self> {
        let message = "a trajectory cannot span more than 292000 years";
        let hint = "Filter out the rows with impossible times.";
        let span = end.checked_sub(start).map(|_| Self::new(start, end));
        span.ok_or_else(|| Refusal::Limit.with(message, hint))
    }

    pub fn duration(self) -> Micros {
        self.end - self.start
    }

    pub fn holds(self, t: Micros) -> bool {
        self.start <= t && t <= self.end
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// From the earlier start to the later end.
    pub fn union(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    /// The common part, which may be one instant.
    pub fn cut(self, other: Self) -> Option<Self> {
        let common = Self::new(self.start.max(other.start), self.end.min(other.end));
        (common.start <= common.end).then_some(common)
    }
}

/// The longest of the spans offered, and the earliest among equals.
#[derive(Clone, Copy, Debug)]
pub struct Longest {
    start: Micros,
    duration: Micros,
}

impl Longest {
    pub const NONE: Self = Self { start: 0, duration: -1 };

    pub fn offer(&mut self, span: Span) {
        let (start, duration) = (span.start, span.duration());
        if duration > self.duration || (duration == self.duration && start < self.start) {
            *self = Self { start, duration };
        }
    }

    pub fn of(spans: impl IntoIterator<Item = Span>) -> Option<Span> {
        let mut longest = Self::NONE;
        longest.extend(spans);
        longest.span()
    }

    /// -1 until a span has been offered.
    pub fn duration(&self) -> Micros {
        self.duration
    }

    pub fn span(&self) -> Option<Span> {
        (self.duration >= 0).then(|| Span::new(self.start, self.start + self.duration))
    }
}

impl Extend<Span> for Longest {
    fn extend<I: IntoIterator<Item = Span>>(&mut self, spans: I) {
        spans.into_iter().for_each(|span| self.offer(span));
    }
}

/// The middle one of some durations, or halfway between the middle two. It reorders them.
pub fn median(durations: &mut [Micros]) -> Option<Micros> {
    let (middle, is_even) = (durations.len() / 2, durations.len().is_multiple_of(2));
    let (below, &mut upper, _) =
        (!durations.is_empty()).then(|| durations.select_nth_unstable(middle))?;
    Some(below.iter().max().filter(|_| is_even).map_or(upper, |lower| lower.midpoint(upper)))
}

/// How many of the items, which are in time order, lie before `t`. Fixes come at a fairly even
/// pace, so the search starts from a guess. That saves most of the reads of a bisection.
pub fn count_before<T>(items: &[T], t: Micros, time: impl Fn(&T) -> Micros, whole: Span) -> usize {
    let share = t.saturating_sub(whole.start) as f64 / whole.duration() as f64;
    let guess = ((share * items.len() as f64) as usize).min(items.len());
    let near = guess.saturating_sub(1)..items.len().min(guess + 2);
    let range = match &items[near.clone()] {
        [first, ..] if time(first) >= t => 0..near.start,
        [.., last] if time(last) < t => near.end..items.len(),
        _ => near,
    };
    range.start + items[range].partition_point(|item| time(item) < t)
}
