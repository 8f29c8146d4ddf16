//! Visits to an area, from the chunks that an index has found.

use super::records::{Records, page, value_at};
use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, push, reserve};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::query::{Joining, Visit, Visits, assumed};

const CHUNKS_AT_A_TIME: usize = 64;
/// The most chunks to keep open. Those of a longer visit are read again to measure it.
const MOST_OPEN: usize = 256;

/// The visits in `window`. `candidates` are the chunks within [`Joining::reach`] that may meet the
/// area, in time order, and `find` gives the raw visits of a chunk in any window.
pub fn visits(
    records: &impl Records,
    candidates: &[Span],
    window: Span,
    (joining, assumed_after): (Joining, Micros),
    poll: Poll,
    find: impl Fn(&Trajectory, Span) -> Result<Vec<Span>>,
) -> Result<Vec<Visit>> {
    let (reach, hits, rows) = (joining.reach(window), Vec::new(), Vec::new());
    let mut group = Group { records, window, joining, assumed_after, poll, hits, rows };
    let runs = candidates.chunk_by(|one, next| one.end == next.start);
    for starts in runs.flat_map(|run| run.chunks(CHUNKS_AT_A_TIME)) {
        let span = Span::new(starts[0].start, starts[starts.len() - 1].start);
        for value in page(records, span, starts.len())? {
            let chunk = Trajectory::open(value, poll)?;
            group.add(find(&chunk, reach)?, chunk)?;
        }
    }
    group.close()?;
    Ok(group.rows)
}

/// A chunk that meets the area.
struct Hit {
    span: Span,
    raw: Vec<Span>,
    open: Option<Trajectory<'static>>,
}

/// A run of chunks whose visits may join. It ends where an absence between two chunks is too long.
struct Group<'a, R> {
    records: &'a R,
    window: Span,
    joining: Joining,
    assumed_after: Micros,
    poll: Poll,
    hits: Vec<Hit>,
    /// The visits before the group.
    rows: Vec<Visit>,
}

impl<R: Records> Group<'_, R> {
    fn add(&mut self, raw: Vec<Span>, chunk: Trajectory<'static>) -> Result<()> {
        let Some(&first) = raw.first() else { return Ok(()) };
        let last = self.hits.last().and_then(|hit| hit.raw.last());
        if last.is_some_and(|&last| !self.joining.joins(last, first)) {
            self.close()?;
        }
        let (span, open) = (chunk.span(), (self.hits.len() < MOST_OPEN).then_some(chunk));
        push(&mut self.hits, Hit { span, raw, open })
    }

    fn close(&mut self) -> Result<()> {
        let raw = self.hits.iter().flat_map(|hit| hit.raw.iter().copied());
        let mut visits = Visits::new(raw, self.window, self.joining, self.assumed_after)?;
        let mut hits = std::mem::take(&mut self.hits).into_iter().peekable();
        while let Some(Hit { span, raw, open }) = hits.next().filter(|_| !visits.rows.is_empty()) {
            let reopen = || Trajectory::open(value_at(self.records, span.start)?, self.poll);
            let next_start = hits.peek().map(|next| next.span.start);
            visits.measure(&open.map_or_else(reopen, Ok)?, &raw, next_start == Some(span.end))?;
            if let Some(end) = next_start {
                self.measure_absence(Span::new(span.end, end), &mut visits.rows)?;
            }
        }
        reserve(&mut self.rows, visits.rows.len())?;
        self.rows.append(&mut visits.rows);
        Ok(())
    }

    /// Adds the assumed time of whole chunks that lie within an absence.
    fn measure_absence(&self, absence: Span, rows: &mut [Visit]) -> Result<()> {
        let at = rows.partition_point(|row| row.span.end <= absence.start);
        let Some(row) = rows.get_mut(at) else { return Ok(()) };
        let Some(span) = row.span.cut(absence).filter(|_| absence.duration() > self.assumed_after)
        else {
            return Ok(());
        };
        self.records.chunks_over(span, |figures, value| {
            row.assumed += match figures.assumed {
                all if all == 0 || span.contains(figures.span) => all,
                _ => assumed(&Trajectory::open(value, self.poll)?, span, self.assumed_after)?,
            };
            Ok(false)
        })
    }
}
