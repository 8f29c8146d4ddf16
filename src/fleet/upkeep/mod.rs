//! Bringing one object's chunks and timeline up to date, with bounded memory.
//!
//! A change is merged with the stored fixes and judged for `strays`. `splice` rewrites the chunks
//! that differ, and `mend` the rows of the timeline that depend on them.

mod latest;
mod mend;
mod run;
mod settled;
mod splice;
mod strays;

use std::cmp::Ordering;

use super::setup::Setup;
use super::spans::Spans;
use super::state::Progress;
use super::store::Store;
use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, push, reserve};
use crate::geometry::{Fix, Span};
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

    fn up_to(self, end: Micros) -> Self {
        self.within(Span::new(self.span.start, end))
    }

    pub fn within(self, span: Span) -> Self {
        let fixes = &self.fixes[..self.fixes.partition_point(|fix| fix.t <= span.end)];
        Self { span, fixes: &fixes[fixes.partition_point(|fix| fix.t < span.start)..], ..self }
    }

    /// Calls `see` for each time in order, with the stored fix and the fix after the change.
    fn compare(
        &self,
        stored: &[Fix],
        mut see: impl FnMut(Option<Fix>, Option<Fix>) -> Result<()>,
    ) -> Result<()> {
        let (mut old, mut new) = (stored.iter().copied().peekable(), self.fixes.iter().peekable());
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

/// Applies a change, or only its first part if it covers very many stored fixes. Returns the time
/// up to which it was applied. Call [`finish`] after the last change.
///
/// Mending a row takes all its fixes. So after a change in the past, it waits to see whether the
/// next change lies in the same row.
pub fn apply(
    store: &impl Store,
    progress: &mut Progress,
    whole: Change,
    setup: &Setup,
    poll: Poll,
) -> Result<Micros> {
    let Some(change) = whole.narrowed() else { return Ok(whole.span.end) };
    if let Some(last) = progress.unmended
        && (change.span.start < last.start
            || store.row_start_before(change.span.start)? > Some(last.end))
    {
        finish(store, progress, setup, poll)?;
    }
    let mut run = Run::new(store, progress);
    let recorded = Recorded::load(&mut run, change.span, setup)?;
    let (end, mut merged) = (recorded.span.end, Vec::new());
    reserve(&mut merged, change.fixes.len())?;
    change.up_to(end).compare(recorded.within(), |_, fix| match fix {
        Some(fix) => push(&mut merged, fix),
        None => Ok(()),
    })?;
    let (times, kept) = recorded.replace(merged, &mut run, setup, poll)?;
    if let Some((before, after)) = splice::splice(&mut run, progress, times, kept, setup, poll)? {
        let between = progress.unmended.take().map_or((before, after), |last| {
            (before.min(Some(last.start)), after.map(|t| t.max(last.end)))
        });
        let past = progress.checkpoint.as_ref().map(|checkpoint| checkpoint.row.span.end);
        match between {
            (Some(start), Some(end)) if Some(start) < past => {
                progress.unmended = Some(Span::new(start, end));
            }
            _ => mend::mend(&mut run, progress, between, setup, poll)?,
        }
    }
    Ok(if end == change.span.end { whole.span.end } else { end })
}

/// Mends the rows that [`apply`] has left for later.
pub fn finish(
    store: &impl Store,
    progress: &mut Progress,
    setup: &Setup,
    poll: Poll,
) -> Result<()> {
    let Some(Span { start, end }) = progress.unmended.take() else { return Ok(()) };
    mend::mend(&mut Run::new(store, progress), progress, (Some(start), Some(end)), setup, poll)
}

/// Runs of consecutive times at which a change would alter a track.
#[derive(Default)]
pub struct Runs {
    /// Each with the number of its times.
    pub all: Vec<(Span, i64)>,
    is_open: bool,
}

/// Adds to `runs` where [`apply`] would alter the track, and alters nothing.
pub fn differences(
    store: &impl Store,
    progress: &Progress,
    whole: Change,
    setup: &Setup,
    runs: &mut Runs,
) -> Result<()> {
    let mut left = whole.narrowed();
    while let Some(change) = left {
        let recorded = Recorded::load(&mut Run::new(store, progress), change.span, setup)?;
        let end = recorded.span.end;
        change.up_to(end).compare(recorded.within(), |old, new| {
            let t = old.or(new).map_or(end, |fix| fix.t);
            match runs.all.last_mut().filter(|_| runs.is_open) {
                Some((run, count)) if old != new => (run.end, *count) = (t, *count + 1),
                None if old != new => push(&mut runs.all, (Span::new(t, t), 1))?,
                _ => {}
            }
            runs.is_open = old != new;
            Ok(())
        })?;
        left = (end < change.span.end).then(|| change.within(Span::new(end + 1, change.span.end)));
    }
    Ok(())
}

/// Puts all fixes of a track that was kept under `old`, strays included, into an empty store.
pub fn rebuild<S: Store>(
    (from, progress, old): (&S, &Progress, &Setup),
    to: &S,
    setup: &Setup,
    poll: Poll,
) -> Result<Progress> {
    let (mut rebuilt, mut start) = (Progress::default(), Some(Micros::MIN));
    while let Some(span) = start.map(|start| Span::new(start, Micros::MAX)) {
        let recorded = Recorded::load(&mut Run::new(from, progress), span, old)?;
        let (span, fixes) = (recorded.span, recorded.within());
        apply(to, &mut rebuilt, Change { span, fixes, erasable: Spans::NONE }, setup, poll)?;
        start = span.end.checked_add(1);
    }
    finish(to, &mut rebuilt, setup, poll)?;
    Ok(rebuilt)
}
