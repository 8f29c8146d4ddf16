//! From raw stretches of time to rows: joining, dropping and cutting, in that order. Visits and
//! encounters both use it. The stretches may come from any number of chunks.

use crate::calendar::{Hms, Micros};
use crate::error::{Error, Result};
use crate::geometry::Span;

/// Refuses a negative length of time, which the error calls `name`.
pub fn require_not_negative(length: Micros, name: &str) -> Result<()> {
    match length {
        0.. => Ok(()),
        _ => Err(Error::parameter(format!("{name} must not be negative, not {}", Hms(length)))),
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Joining {
    min_duration: Micros,
    max_absence: Micros,
}

impl Joining {
    pub fn new(min_duration: Micros, max_absence: Micros) -> Result<Self> {
        require_not_negative(min_duration, "min_duration")?;
        require_not_negative(max_absence, "max_absence")?;
        Ok(Self { min_duration, max_absence })
    }

    /// The wider window in which to look for raw stretches, to get the rows of `window`.
    ///
    /// A row may go on beyond the wider window. Its absences last at most `max_absence`, so at
    /// least `min_duration` of it is still seen, and it is not dropped. One more microsecond shows
    /// whether a row goes on.
    pub fn reach(&self, window: Span) -> Span {
        let margin = self.min_duration.saturating_add(self.max_absence).saturating_add(1);
        Span::new(window.start.saturating_sub(margin), window.end.saturating_add(margin))
    }

    /// Whether two stretches are close enough in time to be joined.
    pub fn joins(&self, earlier: Span, later: Span) -> bool {
        later.start.saturating_sub(earlier.end) <= self.max_absence
    }

    /// The part of a joined row that is reported for `window`, if any. A row that only touches the
    /// window belongs to the adjoining window. A row of one instant on the border of two windows
    /// belongs to the later one.
    pub fn shown(&self, whole: Span, window: Span) -> Option<Span> {
        let span = whole.cut(window)?;
        let is_own_instant = span == window || span == whole && span.end < window.end;
        let only_touches = span.start == span.end && !is_own_instant;
        let lasts = whole.end.saturating_sub(whole.start) >= self.min_duration;
        (lasts && !only_touches).then_some(span)
    }
}
