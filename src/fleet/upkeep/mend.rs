//! Mending the timeline after a change of the fixes.
//!
//! The model for stops tells how far a change can reach. Mending starts at the last row or
//! checkpoint before that, and goes on, a stride at a time, until a row starts beyond it.

use super::latest::{arrival, latest, settled};
use super::run::Run;
use super::splice::Between;
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::fleet::chunk::path;
use crate::fleet::{Checkpoint, Latest, Progress, Setup, Store};
use crate::format::Direction;
use crate::geometry::Span;
use crate::query::{Decided, Part};

/// The fixes that are loaded ahead at first, and at most, unless the model needs more.
const FIRST_STRIDE: usize = 256;
const LONGEST_STRIDE: usize = 1 << 16;
/// A checkpoint lies this many fixes before the settled time, so that a few late rows do not
/// invalidate it.
const SLACK: usize = 32;

pub fn mend(run: &mut Run, progress: &mut Progress, (before, after): Between) -> Result<()> {
    let Run { setup, .. } = *run;
    let Some(track) = run.track.filter(|track| track.duration() > 0) else {
        let latest = run.fixes.first().map(|&fix| latest(fix.t, &[fix], &[], fix.t, setup));
        *progress = Progress { latest, checkpoint: None, settled: None, ..*progress };
        run.store.replace_rows(Span::ALWAYS, &[]);
        return Ok(());
    };
    let rule = &setup.rule;
    let until = after.map(|t| run.certain_from(t)).transpose()?.flatten();
    // A change that reaches the latest state is mended up to the end.
    let until = until.filter(|&t| progress.latest.is_some_and(|old| t < old.arrived_at));
    let since = before.map(|t| run.settled_by(t)).transpose()?.flatten();
    let checkpoint = progress.checkpoint.take();
    // It starts within the checkpoint's row, or else with a new row, or else with the track.
    let (open, at, mut decided) = match (since, &checkpoint) {
        (Some(since), Some(Checkpoint { row, decided, .. })) if row.span.end < since => {
            let decided = decided.hold(since, rule).then(|| decided.clone());
            (Some(*row), Some(row.span.end), decided.unwrap_or_default())
        }
        (Some(since), _) => (None, run.store.row_start_before(since)?, Decided::default()),
        (None, _) => Default::default(),
    };
    let unwritten = open.map(|row| row.span.start).or(at).unwrap_or(Micros::MIN);
    let mut rows = Mended { open, done: Vec::new(), unwritten, since, until, resumes: None };
    let mut at = at.unwrap_or(track.start);
    let mut stride = FIRST_STRIDE;
    loop {
        run.move_to(at)?;
        run.reach_on(at, stride)?;
        let first =
            run.until(Direction::Backward, |run| rule.first_needed(&run.fixes, at))?.unwrap_or(0);
        let fixes = path(&run.fixes[first..], &setup.gauge)?;
        // The last fix before the settled time, less `slack` fixes, if that lies ahead.
        let settled_fix = |slack: usize| {
            let number = run.before(rule.settled(&fixes)?).checked_sub(1 + slack)?;
            Some(run.fixes[number].t).filter(|&t| t > at)
        };
        if run.is_last() {
            let diary = setup.diary(&fixes, &mut decided)?;
            if let Some(stable) = settled_fix(SLACK) {
                rows.add(diary.parts(Span::new(at, stable))?, setup)?;
                at = stable;
            }
            let open = rows.open;
            rows.add(diary.parts(Span::new(at, track.end))?, setup)?;
            if rows.resumes.is_none() {
                let decided = decided.needed_from(at, rule);
                let needed = rule.first_needed(&run.fixes, at).unwrap_or(0);
                let last_fixes = &fixes[needed.saturating_sub(first)..];
                let arrived = arrival(last_fixes, (open, at), rows.open, &decided, run)?;
                rows.close()?;
                progress.latest = Some(latest(track.start, &run.fixes, &rows.done, arrived, setup));
                let first_chunk = run.start_of_chunk(needed);
                progress.checkpoint = open.map(|row| Checkpoint { row, decided, first_chunk });
                progress.settled = settled(run, progress.settled)?;
                run.store.replace_rows(Span::new(rows.unwritten, Micros::MAX), &rows.done);
                return Ok(());
            }
        } else if let Some(end) = settled_fix(0) {
            rows.add(setup.diary(&fixes, &mut decided)?.parts(Span::new(at, end))?, setup)?;
            (at, stride) = (end, stride.max(LONGEST_STRIDE.min(4 * stride)));
            run.drop_before(rule.first_needed(&run.fixes, at).unwrap_or(0));
        } else {
            stride *= 2;
        }
        rows.write(run.store);
        if let Some(resumes) = rows.resumes {
            progress.checkpoint = checkpoint.filter(|kept| kept.row.span.start >= resumes);
            progress.latest = progress.latest.map(|old| Latest { first_time: track.start, ..old });
            return Ok(());
        }
    }
}

/// The rows on their way to the store.
struct Mended {
    open: Option<Part>,
    done: Vec<Part>,
    /// The stored rows from this start on have yet to be replaced.
    unwritten: Micros,
    /// The change does not reach a row that ends before this. Such a row is not written again,
    /// since its sums could round differently.
    since: Option<Micros>,
    /// Nor does it reach a row that starts after this.
    until: Option<Micros>,
    /// The start of the first such row, once it is found.
    resumes: Option<Micros>,
}

impl Mended {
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
        match self.open.take() {
            Some(row) if Some(row.span.end) < self.since => self.unwritten = row.span.end,
            Some(row) => push(&mut self.done, row)?,
            None => {}
        }
        Ok(())
    }

    fn write(&mut self, store: &dyn Store) {
        if let Some(open) = self.open.filter(|_| !self.done.is_empty() || self.resumes.is_some()) {
            store.replace_rows(Span::new(self.unwritten, open.span.start - 1), &self.done);
            self.unwritten = open.span.start;
            self.done.clear();
        }
    }
}
