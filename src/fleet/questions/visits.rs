//! Visits to an area, from the chunks that an index has found.

use std::rc::Rc;

use super::records::{Records, page, value_at};
use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, push, reserve};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::query::{Joining, Visit, Visits, assumed};

pub(super) const CHUNKS_AT_A_TIME: usize = 64;
/// The most chunks to keep open. Those of a longer visit are read again to measure it.
pub(super) const MOST_OPEN: usize = 256;

/// The visits in `window`. `candidates` are the chunks within [`Joining::reach`] that may meet the
/// area, in time order, and `find` gives the raw visits of a chunk in any window.
pub fn visits(
    records: &impl Records,
    candidates: &[Span],
    window: Span,
    (joining, assumed_after): (Joining, Option<Micros>),
    poll: Poll,
    find: impl Fn(&Trajectory, Span) -> Result<Vec<Span>>,
) -> Result<Vec<Visit>> {
    let (reach, mut group) =
        (joining.reach(window), Group::new(window, joining, assumed_after, poll));
    let runs = candidates.chunk_by(|one, next| one.end == next.start);
    for starts in runs.flat_map(|run| run.chunks(CHUNKS_AT_A_TIME)) {
        let span = Span::new(starts[0].start, starts[starts.len() - 1].start);
        for value in page(records, span, starts.len())? {
            let chunk = records.open(value, poll)?;
            let (raw, span) = (find(&chunk, reach)?, chunk.span());
            let open = (group.hits.len() < MOST_OPEN).then(|| Rc::new(chunk));
            group.add(records, Hit { span, raw, open })?;
        }
    }
    group.close(records)?;
    Ok(group.rows)
}

/// A chunk that meets the area.
pub(super) struct Hit {
    pub span: Span,
    pub raw: Vec<Span>,
    pub open: Option<Rc<Trajectory<'static>>>,
}

/// A run of chunks whose visits may join. It ends where an absence between two chunks is too long.
pub(super) struct Group {
    window: Span,
    joining: Joining,
    assumed_after: Option<Micros>,
    poll: Poll,
    hits: Vec<Hit>,
    /// The visits before the group.
    pub rows: Vec<Visit>,
}

impl Group {
    pub fn new(window: Span, joining: Joining, assumed_after: Option<Micros>, poll: Poll) -> Self {
        Self { window, joining, assumed_after, poll, hits: Vec::new(), rows: Vec::new() }
    }

    pub fn add(&mut self, records: &impl Records, hit: Hit) -> Result<()> {
        let Some(&first) = hit.raw.first() else { return Ok(()) };
        if !self.could_join(first) {
            self.close(records)?;
        }
        push(&mut self.hits, hit)
    }

    pub fn could_join(&self, later: Span) -> bool {
        let last = self.hits.last().and_then(|hit| hit.raw.last());
        last.is_none_or(|&last| self.joining.joins(last, later))
    }

    pub fn close(&mut self, records: &impl Records) -> Result<()> {
        let raw = self.hits.iter().flat_map(|hit| hit.raw.iter().copied());
        let mut visits = Visits::new(raw, self.window, self.joining, self.assumed_after)?;
        let mut hits = std::mem::take(&mut self.hits).into_iter().peekable();
        while let Some(Hit { span, raw, open }) = hits.next().filter(|_| !visits.rows.is_empty()) {
            let reopen = || records.open(value_at(records, span.start)?, self.poll).map(Rc::new);
            let next_start = hits.peek().map(|next| next.span.start);
            visits.measure(&*open.map_or_else(reopen, Ok)?, &raw, next_start == Some(span.end))?;
            if let Some(end) = next_start {
                self.measure_absence(records, Span::new(span.end, end), &mut visits.rows)?;
            }
        }
        reserve(&mut self.rows, visits.rows.len())?;
        self.rows.append(&mut visits.rows);
        Ok(())
    }

    /// Adds the assumed time of whole chunks that lie within an absence.
    fn measure_absence(
        &self,
        records: &impl Records,
        absence: Span,
        rows: &mut [Visit],
    ) -> Result<()> {
        let at = rows.partition_point(|row| row.span.end <= absence.start);
        let Some(row) = rows.get_mut(at) else { return Ok(()) };
        let mut left = row.span.cut(absence);
        while let Some(span) = left.filter(|span| span.duration() > 0) {
            let chunk = records.open(value_at(records, span.start)?, self.poll)?;
            row.assumed += assumed(&chunk, span, self.assumed_after)?;
            left =
                Some(Span::new(chunk.span().end, span.end)).filter(|rest| rest.start > span.start);
        }
        Ok(())
    }
}
