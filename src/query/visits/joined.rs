//! Visits that are joined over short absences, with how much of each was seen.
//!
//! [`joined_visits`] asks one trajectory. A history in chunks takes the same steps:
//! 1. Find each chunk's raw visits within [`Joining::reach`].
//! 2. Make rows of all of them with [`Visits::new`].
//! 3. Give [`Visits::measure`] each chunk that shares time with a row.

use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::query::joining::{Joining, require_not_negative};
use crate::query::silences::assumed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit {
    /// Cut to the window.
    pub span: Span,
    /// The recorded fixes that lie in the area.
    pub fixes: usize,
    pub assumed: Micros,
    /// The time in the area, which is the duration without the absences.
    pub inside: Micros,
}

/// Rows whose `fixes`, `assumed` and `inside` grow with each chunk that is measured.
pub struct Visits {
    /// In time order.
    pub rows: Vec<Visit>,
    /// The last time at which a fix is counted. If the window ends exactly at a fix and the visit
    /// goes on, that fix counts in the next window, so that windows add up.
    last_counted: Micros,
    assumed_after: Option<Micros>,
}

impl Visits {
    /// `raw` has the raw visits within [`Joining::reach`], sorted by their starts. They may overlap.
    pub fn new(
        raw: impl IntoIterator<Item = Span>,
        window: Span,
        joining: Joining,
        assumed_after: Option<Micros>,
    ) -> Result<Self> {
        require_not_negative(assumed_after.unwrap_or(0), "assumed_after")?;
        let (mut raw, mut rows, mut last_counted) =
            (raw.into_iter().peekable(), Vec::new(), window.end);
        while let Some(mut whole) = raw.next() {
            while let Some(part) = raw.next_if(|part| joining.joins(whole, *part)) {
                whole = whole.union(part);
            }
            if let Some(span) = joining.shown(whole, window) {
                last_counted -= Micros::from(window.start < window.end && window.end < whole.end);
                push(&mut rows, Visit { span, fixes: 0, assumed: 0, inside: 0 })?;
            }
        }
        Ok(Self { rows, last_counted, assumed_after })
    }

    /// Adds the figures of `chunk` to the rows. `raw` has the chunk's own raw
    /// visits. If `shares_end` is true, its last fix also starts the next chunk, and is counted
    /// there.
    pub fn measure(&mut self, chunk: &Trajectory, raw: &[Span], shares_end: bool) -> Result<()> {
        let whole = chunk.span();
        let last_counted = self.last_counted.min(whole.end - Micros::from(shares_end));
        let first = self.rows.partition_point(|row| row.span.end < whole.start);
        for row in self.rows[first..].iter_mut().take_while(|row| row.span.start <= whole.end) {
            row.assumed += assumed(chunk, row.span, self.assumed_after)?;
            let counted = Span::new(row.span.start, row.span.end.min(last_counted));
            let own = &raw[raw.partition_point(|part| part.end < counted.start)..];
            row.inside +=
                own.iter().map_while(|part| part.cut(row.span)).map(Span::duration).sum::<Micros>();
            for part in own.iter().map_while(|part| part.cut(counted)) {
                row.fixes += chunk.count_fixes(part)?;
            }
        }
        Ok(())
    }
}

/// The visits of one trajectory in `window`. `find` gives its raw visits in any window.
pub fn joined_visits(
    trajectory: &Trajectory,
    window: Span,
    joining: Joining,
    assumed_after: Option<Micros>,
    find: impl FnOnce(Span) -> Result<Vec<Span>>,
) -> Result<Vec<Visit>> {
    let raw = find(joining.reach(window))?;
    let mut visits = Visits::new(raw.iter().copied(), window, joining, assumed_after)?;
    visits.measure(trajectory, &raw, false)?;
    Ok(visits.rows)
}
