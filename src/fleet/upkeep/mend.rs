//! Mending the timeline after a change of the fixes.
//!
//! The rule for stops looks only a limited time around. So a run of fixes gives the same rows as
//! the whole track, except near the run's ends. Mending starts at the last row or checkpoint that
//! the change cannot affect. It goes on, a run at a time, until a row starts too late to be
//! affected.

use super::latest::{arrival, latest};
use super::run::Run;
use super::splice::Between;
use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::fleet::chunk::path;
use crate::fleet::setup::Setup;
use crate::fleet::state::{Checkpoint, Latest, Progress};
use crate::fleet::store::Store;
use crate::geometry::Span;
use crate::query::Part;

/// The first guess of how many fixes the rule looks at, on one side.
const FIRST_REACH: usize = 256;
/// The most fixes that are loaded ahead, unless the rule needs more.
const LONGEST_STRIDE: usize = 1 << 16;
/// A checkpoint lies this many fixes before the settled time, so that a few late rows do not
/// invalidate it.
const SLACK: usize = 32;

pub fn mend(
    run: &mut Run<impl Store>,
    progress: &mut Progress,
    (before, after): Between,
    setup: &Setup,
    poll: Poll,
) -> Result<()> {
    let Some(track) = run.track.filter(|track| track.duration() > 0) else {
        let latest = run.fixes.first().map(|&fix| latest(fix.t, &[fix], None, fix.t, setup));
        *progress = Progress { latest, checkpoint: None, ..*progress };
        return run.store.replace_rows(Span::ALWAYS, &[]);
    };
    let until = after.map(|t| unreached_from(run, t, setup, poll)).transpose()?.flatten();
    // A change that reaches the latest state is mended up to the end.
    let until = until.filter(|&t| progress.latest.is_some_and(|old| t < old.arrived_at));
    let (open, at) = match before {
        Some(t) => restart(run, progress.checkpoint, t, setup, poll)?,
        None => (None, None),
    };
    let unwritten = open.map(|row| row.span.start).or(at).unwrap_or(Micros::MIN);
    let mut rows = Rows { open, done: Vec::new(), unwritten, until, resumes: None };
    let mut at = at.unwrap_or(track.start);
    let (mut lead, mut stride) = (1, FIRST_REACH);
    loop {
        run.move_to(at)?;
        run.reach_back(at, lead)?;
        run.reach_on(at, stride)?;
        let fixes = path(&run.fixes, &setup.gauge)?;
        let diary = setup.diary(&fixes, poll)?;
        let (from, settled) = diary.certain();
        let here = run.before(at);
        if !run.is_first() && from.is_none_or(|from| from >= at) {
            // With too few fixes after it, the rule may be unable to tell either.
            (lead, stride) = (FIRST_REACH.max(2 * here), stride.max(here));
            continue;
        }
        let needed = from.map_or(here, |from| run.before(from)) * 5 / 4 + SLACK;
        let settled = settled.map_or(0, |t| run.before(t));
        if run.is_last() {
            let stable = settled.checked_sub(SLACK).filter(|&i| fixes[i].t > at);
            if let Some(i) = stable {
                rows.add(diary.parts(Span::new(at, fixes[i].t))?, setup)?;
                at = fixes[i].t;
            }
            let fixes_needed = fixes.len() - run.before(at) + needed;
            let checkpoint =
                rows.open.map(|row| Checkpoint { row, basis: track.end, fixes_needed });
            rows.add(diary.parts(Span::new(at, track.end))?, setup)?;
            if rows.resumes.is_none() {
                let arrived = arrival(&fixes, at, checkpoint, rows.open, setup, poll)?;
                progress.latest = Some(latest(track.start, &run.fixes, rows.open, arrived, setup));
                progress.checkpoint = checkpoint;
                rows.close()?;
                return run.store.replace_rows(Span::new(rows.unwritten, Micros::MAX), &rows.done);
            }
        } else if settled > 0 && fixes[settled - 1].t > at {
            let end = fixes[settled - 1].t;
            rows.add(diary.parts(Span::new(at, end))?, setup)?;
            (at, lead, stride) = (end, needed, stride.max(LONGEST_STRIDE.min(4 * stride)));
            run.drop_before((settled - 1).saturating_sub(lead));
        } else {
            stride = 2 * stride.max(run.fixes.len() - here);
        }
        rows.write(run.store)?;
        if let Some(resumes) = rows.resumes {
            progress.checkpoint = progress.checkpoint.filter(|kept| kept.row.span.start >= resumes);
            progress.latest = progress.latest.map(|old| Latest { first_time: track.start, ..old });
            return Ok(());
        }
    }
}

/// The rows on their way to the store.
struct Rows {
    open: Option<Part>,
    done: Vec<Part>,
    /// The stored rows from this start on have yet to be replaced.
    unwritten: Micros,
    /// The change does not reach a row that starts after this.
    until: Option<Micros>,
    /// The start of the first such row, once it is found.
    resumes: Option<Micros>,
}

impl Rows {
    fn add(&mut self, parts: Vec<Part>, setup: &Setup) -> Result<()> {
        for part in parts {
            match &mut self.open {
                _ if self.resumes.is_some() => break,
                Some(row) if part.continues => row.absorb(&part, setup.is_lonlat()),
                _ => {
                    self.close()?;
                    self.open = Some(part);
                    let start = part.span.start;
                    self.resumes = self.until.filter(|&until| start > until).map(|_| start);
                }
            }
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        self.open.take().map_or(Ok(()), |row| push(&mut self.done, row))
    }

    fn write(&mut self, store: &impl Store) -> Result<()> {
        if let Some(open) = self.open.filter(|_| !self.done.is_empty() || self.resumes.is_some()) {
            store.replace_rows(Span::new(self.unwritten, open.span.start - 1), &self.done)?;
            self.unwritten = open.span.start;
            self.done.clear();
        }
        Ok(())
    }
}

/// The time from which the rows do not depend on any fix before `t`, if there is one.
fn unreached_from(
    run: &mut Run<impl Store>,
    t: Micros,
    setup: &Setup,
    poll: Poll,
) -> Result<Option<Micros>> {
    let mut count = FIRST_REACH;
    loop {
        run.reach_on(t, count)?;
        let rest = &run.fixes[run.before(t)..];
        let fixes = path(&rest[..rest.len().min(count)], &setup.gauge)?;
        match setup.diary(&fixes, poll)?.certain() {
            (Some(from), Some(settled)) if from <= settled => return Ok(Some(from)),
            _ if rest.len() < count => return Ok(None),
            _ => count *= 2,
        }
    }
}

/// Where to start mending if the fixes up to `t` are unchanged. It gives the row in progress there,
/// unless a new row starts there, and the time. `None` means the start of the track.
fn restart(
    run: &mut Run<impl Store>,
    checkpoint: Option<Checkpoint>,
    t: Micros,
    setup: &Setup,
    poll: Poll,
) -> Result<(Option<Part>, Option<Micros>)> {
    let resumed = |row: Part| Ok((Some(row), Some(row.span.end)));
    if let Some(checkpoint) = checkpoint.filter(|checkpoint| checkpoint.basis <= t) {
        return resumed(checkpoint.row);
    }
    let mut count = FIRST_REACH;
    let settled = loop {
        run.reach_back(t, count)?;
        let end = run.up_to(t);
        let fixes = path(&run.fixes[end.saturating_sub(count)..end], &setup.gauge)?;
        match setup.diary(&fixes, poll)?.certain() {
            (Some(from), Some(settled)) if from <= settled => break settled,
            (_, Some(settled)) if end < count => break settled,
            _ if end < count => return Ok((None, None)),
            _ => count *= 2,
        }
    };
    match checkpoint.filter(|checkpoint| checkpoint.row.span.end < settled) {
        Some(checkpoint) => resumed(checkpoint.row),
        None => Ok((None, run.store.row_start_before(settled)?)),
    }
}
