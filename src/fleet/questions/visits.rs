//! An object's visits: to one area, from the chunks that an index has found, or to all sites.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::track::Track;
use crate::calendar::Micros;
use crate::error::{Result, append, collect, push};
use crate::fleet::sites::Sites;
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::poll;
use crate::query::{Joining, Visit, Visits, assumed};

/// The visits in `window`. `candidates` are the chunks within [`Joining::reach`] that may meet the
/// area, in time order, and `find` gives the raw visits of a chunk in any window.
pub fn visits(
    track: &Track,
    candidates: &[Span],
    window: Span,
    joining: Joining,
    find: impl Fn(&Trajectory, Span) -> Result<Vec<Span>>,
) -> Result<Vec<Visit>> {
    let mut joiner = Joiner::new(track, window, joining);
    for run in candidates.chunk_by(|one, next| one.end == next.start) {
        for chunk in track.chunks(Span::new(run[0].start, run[run.len() - 1].start)) {
            let chunk = Rc::new(track.open(&*chunk?)?);
            joiner.add(&chunk, find(&chunk, joining.reach(window))?)?;
        }
    }
    joiner.close()
}

/// The visits in `window`, each with the number of its site, from one pass over the chunks.
pub fn site_visits(
    track: &Track,
    sites: &Sites,
    window: Span,
    joining: Joining,
) -> Result<Vec<(usize, Visit)>> {
    let (reach, mut open, mut all) = (joining.reach(window), BTreeMap::new(), Vec::new());
    let mut close = |(site, joiner): (usize, Joiner)| {
        joiner.close()?.into_iter().try_for_each(|visit| push(&mut all, (site, visit)))
    };
    for chunk in sites.chunks(track, reach) {
        let (chunk, mut found) = (Rc::new(chunk?), Vec::new());
        sites.along(&chunk, reach, |site, run| {
            let times = Span::new(run[0].t.max(reach.start), run[run.len() - 1].t.min(reach.end));
            let raw = sites.list[site].form.visits(&chunk, times)?;
            raw.into_iter().try_for_each(|span| push(&mut found, (site, span)))
        })?;
        found.sort_unstable();
        for own in found.chunk_by(|one, next| one.0 == next.0) {
            let joiner =
                open.entry(own[0].0).or_insert_with(|| Joiner::new(track, window, joining));
            joiner.add(&chunk, collect(own.iter().map(|&(_, span)| Ok(span)))?)?;
        }
        let read = Span::new(chunk.span().end, chunk.span().end);
        open.extract_if(.., |_, joiner| !joiner.could_join(read)).try_for_each(&mut close)?;
    }
    open.into_iter().try_for_each(close)?;
    Ok(all)
}

/// Joins the visits to one area over any number of chunks, and keeps only one of those open.
struct Joiner<'a> {
    track: &'a Track,
    window: Span,
    joining: Joining,
    /// A chunk and its raw visits. It is measured once the next shows whether its last visit goes on.
    last: Option<(Rc<Trajectory<'static>>, Vec<Span>)>,
    /// The start of a visit that goes on into `last`, and its row so far if it reaches the window.
    unfinished: Option<(Micros, Option<Visit>)>,
    /// The visits that have ended.
    rows: Vec<Visit>,
}

impl<'a> Joiner<'a> {
    fn new(track: &'a Track, window: Span, joining: Joining) -> Self {
        Self { track, window, joining, last: None, unfinished: None, rows: Vec::new() }
    }

    fn add(&mut self, chunk: &Rc<Trajectory<'static>>, raw: Vec<Span>) -> Result<()> {
        if let Some(&first) = raw.first() {
            self.measure_last(self.could_join(first).then(|| chunk.span().start))?;
            self.last = Some((Rc::clone(chunk), raw));
        }
        Ok(())
    }

    fn could_join(&self, later: Span) -> bool {
        let last = self.last.as_ref().and_then(|(_, raw)| raw.last());
        last.is_some_and(|&last| self.joining.joins(last, later))
    }

    fn close(mut self) -> Result<Vec<Visit>> {
        self.measure_last(None)?;
        Ok(self.rows)
    }

    /// `next_start` is the start of the chunk in which the last visit goes on, if it does.
    fn measure_last(&mut self, next_start: Option<Micros>) -> Result<()> {
        let Some((chunk, raw)) = self.last.take() else { return Ok(()) };
        poll();
        let (start, so_far) = self.unfinished.take().unwrap_or((raw[0].start, None));
        // Until its end is known, a visit that goes on counts as endless, so that it is not dropped.
        let endless = next_start.map(|_| Span::new(raw[raw.len() - 1].end, Micros::MAX));
        let before = Span::new(start, raw[0].start);
        let parts = [before].into_iter().chain(raw.iter().copied()).chain(endless);
        let assumed_after = self.track.setup.assumed_after;
        let mut visits = Visits::new(parts, self.window, self.joining, assumed_after)?;
        if let Some((row, so_far)) = visits.rows.first_mut().zip(so_far)
            && row.span.start == so_far.span.start
        {
            *row = Visit { span: row.span, ..so_far };
        }
        visits.measure(&chunk, &raw, next_start == Some(chunk.span().end))?;
        if let Some(end) = next_start {
            let parted = raw.array_windows().rfind(|&&[one, next]| !self.joining.joins(one, next));
            let start = parted.map_or(start, |[_, next]| next.start);
            self.measure_absence(Span::new(chunk.span().end, end), &mut visits.rows)?;
            self.unfinished = Some((start, visits.rows.pop_if(|row| row.span.end >= start)));
        }
        append(&mut self.rows, &visits.rows)
    }

    /// Adds the assumed time of whole chunks that lie within an absence.
    fn measure_absence(&self, absence: Span, rows: &mut [Visit]) -> Result<()> {
        let at = rows.partition_point(|row| row.span.end <= absence.start);
        if let Some(row) = rows.get_mut(at)
            && let Some(span) = row.span.cut(absence).filter(|span| span.duration() > 0)
        {
            for chunk in self.track.chunks(Span::new(span.start, span.end - 1)) {
                let chunk = self.track.open(&*chunk?)?;
                row.assumed += assumed(&chunk, span, self.track.setup.assumed_after)?;
            }
        }
        Ok(())
    }
}
