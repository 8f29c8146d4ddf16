//! Visits to an area, from the chunks that an index has found.

use std::rc::Rc;

use super::records::{Records, page, value_at};
use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, reserve};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::query::{Joining, Visit, Visits, assumed};

pub(super) const CHUNKS_AT_A_TIME: usize = 64;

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
            group.add(records, Hit { raw: find(&chunk, reach)?, chunk: Rc::new(chunk) })?;
        }
    }
    group.close(records)?;
    Ok(group.rows)
}

/// A chunk and its raw visits.
pub(super) struct Hit {
    pub chunk: Rc<Trajectory<'static>>,
    pub raw: Vec<Span>,
}

/// Joins the visits to one area over any number of chunks, and keeps only one of those open.
pub(super) struct Group {
    window: Span,
    joining: Joining,
    assumed_after: Option<Micros>,
    poll: Poll,
    /// It is measured once the next hit shows whether its last visit goes on.
    last: Option<Hit>,
    /// The start of a visit that goes on into `last`, and its row so far if it reaches the window.
    unfinished: Option<(Micros, Option<Visit>)>,
    /// The visits that have ended.
    pub rows: Vec<Visit>,
}

impl Group {
    pub fn new(window: Span, joining: Joining, assumed_after: Option<Micros>, poll: Poll) -> Self {
        Self {
            window,
            joining,
            assumed_after,
            poll,
            last: None,
            unfinished: None,
            rows: Vec::new(),
        }
    }

    pub fn add(&mut self, records: &impl Records, hit: Hit) -> Result<()> {
        if let Some(&first) = hit.raw.first() {
            self.measure_last(records, self.could_join(first).then(|| hit.chunk.span().start))?;
            self.last = Some(hit);
        }
        Ok(())
    }

    pub fn could_join(&self, later: Span) -> bool {
        let last = self.last.as_ref().and_then(|hit| hit.raw.last());
        last.is_some_and(|&last| self.joining.joins(last, later))
    }

    pub fn close(&mut self, records: &impl Records) -> Result<()> {
        self.measure_last(records, None)
    }

    /// `next_start` is the start of the chunk in which the last visit goes on, if it does.
    fn measure_last(&mut self, records: &impl Records, next_start: Option<Micros>) -> Result<()> {
        let Some(Hit { chunk, raw }) = self.last.take() else { return Ok(()) };
        let (start, so_far) = self.unfinished.take().unwrap_or((raw[0].start, None));
        // Until its end is known, a visit that goes on counts as endless, so that it is not dropped.
        let endless = next_start.map(|_| Span::new(raw[raw.len() - 1].end, Micros::MAX));
        let before = Span::new(start, raw[0].start);
        let parts = [before].into_iter().chain(raw.iter().copied()).chain(endless);
        let mut visits = Visits::new(parts, self.window, self.joining, self.assumed_after)?;
        if let Some((row, so_far)) = visits.rows.first_mut().zip(so_far) {
            *row = if row.span.start == so_far.span.start {
                Visit { span: row.span, ..so_far }
            } else {
                *row
            };
        }
        visits.measure(&chunk, &raw, next_start == Some(chunk.span().end))?;
        if let Some(end) = next_start {
            let parted = raw.array_windows().rfind(|&&[one, next]| !self.joining.joins(one, next));
            let start = parted.map_or(start, |[_, next]| next.start);
            self.measure_absence(records, Span::new(chunk.span().end, end), &mut visits.rows)?;
            self.unfinished = Some((start, visits.rows.pop_if(|row| row.span.end >= start)));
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
