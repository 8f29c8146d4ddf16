//! Bringing one object's chunks and timeline up to date, with bounded memory.
//!
//! A change is merged with the stored fixes and judged for `strays`. `splice` rewrites the chunks
//! that differ, and `mend` the rows of the timeline that depend on them.

mod latest;
mod mend;
mod run;
mod splice;
mod strays;

use std::cell::RefCell;
use std::cmp::Ordering;

use super::setup::Setup;
use super::spans::Spans;
use super::store::{Progress, Store};
use crate::calendar::Micros;
use crate::error::{Result, push, reserve};
use crate::geometry::{Fix, Span, within};
use run::Run;
use strays::Recorded;

/// What the source has in a stretch of time.
#[derive(Clone, Copy)]
pub struct Change<'a> {
    pub span: Span,
    /// In time order. Each replaces a stored fix at its time.
    pub fixes: &'a [Fix],
    /// At these times, the stored fixes that the source lacks are removed.
    pub erasable: &'a Spans,
}

impl Change<'_> {
    /// The change without the time at its start and its end in which it cannot alter anything.
    fn narrowed(self) -> Option<Self> {
        let erased = self.erasable.within(self.span);
        let given = self.fixes.first().zip(self.fixes.last()).map(|(a, b)| Span::new(a.t, b.t));
        Some(Self { span: erased.chain(given).reduce(Span::union)?, ..self })
    }

    pub fn within(self, span: Span) -> Self {
        Self { span, fixes: &self.fixes[within(self.fixes, span)], ..self }
    }

    /// Calls `see` for each time in the span of `stored`, with the stored fix and the fix after the change.
    fn compare(
        &self,
        stored: &Recorded,
        mut see: impl FnMut(Option<Fix>, Option<Fix>) -> Result<()>,
    ) -> Result<()> {
        let mut old = stored.within().iter().copied().peekable();
        let mut new = self.within(stored.span).fixes.iter().peekable();
        loop {
            let order = match (old.peek(), new.peek()) {
                (None, None) => return Ok(()),
                (Some(old), Some(new)) => old.t.cmp(&new.t),
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
            };
            let before = old.next_if(|_| order.is_le());
            let given = new.next_if(|_| order.is_ge()).copied();
            see(before, given.or(before.filter(|fix| !self.erasable.holds(fix.t))))?;
        }
    }
}

/// Runs of consecutive times at which a change would alter a track.
#[derive(Default)]
pub struct Runs {
    /// Each with the number of its times.
    pub all: Vec<(Span, i64)>,
    is_open: bool,
}

/// One object's track, with all that it takes to keep it.
#[derive(Clone, Copy)]
pub struct Upkeep<'a> {
    pub store: &'a dyn Store,
    pub progress: &'a RefCell<Progress>,
    pub setup: &'a Setup,
}

impl<'a> Upkeep<'a> {
    fn run(self) -> Run<'a> {
        Run::new(self.store, &self.progress.borrow(), self.setup)
    }

    /// Applies a change, or only its first part if it covers very many stored fixes. Returns the time
    /// up to which it was applied. Call [`Self::finish`] after the last change.
    ///
    /// Mending a row takes all its fixes. So after a change in the past, it waits to see whether the
    /// next change lies in the same row.
    pub fn apply(self, whole: Change) -> Result<Micros> {
        let Some(change) = whole.narrowed() else { return Ok(whole.span.end) };
        let unmended = self.progress.borrow().unmended;
        if let Some(last) = unmended
            && (change.span.start < last.start
                || self.store.row_start_before(change.span.start)? > Some(last.end))
        {
            self.finish()?;
        }
        let mut run = self.run();
        let recorded = Recorded::load(&mut run, change.span)?;
        let (end, mut merged) = (recorded.span.end, Vec::new());
        reserve(&mut merged, change.fixes.len())?;
        change.compare(&recorded, |_, fix| fix.map_or(Ok(()), |fix| push(&mut merged, fix)))?;
        let (times, kept) = recorded.replace(merged, &mut run)?;
        let progress = &mut self.progress.borrow_mut();
        if let Some((before, after)) = splice::splice(&mut run, progress, times, kept)? {
            let between = progress.unmended.take().map_or((before, after), |last| {
                (before.min(Some(last.start)), after.map(|t| t.max(last.end)))
            });
            let past = progress.checkpoint.as_ref().map(|checkpoint| checkpoint.row.span.end);
            match between {
                (Some(start), Some(end)) if Some(start) < past => {
                    progress.unmended = Some(Span::new(start, end));
                }
                _ => mend::mend(&mut run, progress, between)?,
            }
        }
        Ok(if end == change.span.end { whole.span.end } else { end })
    }

    /// Mends the rows that [`Self::apply`] has left for later.
    pub fn finish(self) -> Result<()> {
        let (mut run, mut progress) = (self.run(), self.progress.borrow_mut());
        let Some(Span { start, end }) = progress.unmended.take() else { return Ok(()) };
        mend::mend(&mut run, &mut progress, (Some(start), Some(end)))
    }

    /// Adds to `runs` where [`Self::apply`] would alter the track, and alters nothing.
    pub fn differences(self, whole: Change, runs: &mut Runs) -> Result<()> {
        let Some(change) = whole.narrowed() else { return Ok(()) };
        self.read(change.span, |recorded| {
            change.compare(recorded, |old, new| {
                let t = old.or(new).map_or(recorded.span.end, |fix| fix.t);
                match runs.all.last_mut().filter(|_| runs.is_open) {
                    Some((run, count)) if old != new => (run.end, *count) = (t, *count + 1),
                    None if old != new => push(&mut runs.all, (Span::new(t, t), 1))?,
                    _ => {}
                }
                runs.is_open = old != new;
                Ok(())
            })
        })
    }

    /// Puts all its fixes, strays included, into an empty track.
    pub fn copy_to(self, empty: Upkeep) -> Result<()> {
        self.read(Span::ALWAYS, |recorded| {
            let (span, fixes) = (recorded.span, recorded.within());
            empty.apply(Change { span, fixes, erasable: &Spans::default() }).map(drop)
        })?;
        empty.finish()
    }

    /// Gives `see` what is recorded in `span`, a bounded piece at a time.
    fn read(self, mut span: Span, mut see: impl FnMut(&Recorded) -> Result<()>) -> Result<()> {
        loop {
            let recorded = Recorded::load(&mut self.run(), span)?;
            see(&recorded)?;
            if recorded.span.end == span.end {
                return Ok(());
            }
            span.start = recorded.span.end + 1;
        }
    }
}
