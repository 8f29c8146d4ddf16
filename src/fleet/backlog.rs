//! What a refresh has to read of one object, and which fixes it may erase.

use super::spans::Spans;
use crate::calendar::{HOUR, Micros};
use crate::geometry::Span;

/// Entries this close are read together, which costs less than mending the timeline twice.
const NEAR: Micros = 3 * HOUR;

/// Why a stretch of the source is read. That decides the fate of a fix whose row is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Rows have come. The fix stays.
    Added,
    /// The user has changed or deleted rows. The fix goes, unless it is archived or kept.
    Erased,
    /// The user has given a row another time or id. The fix goes, even from the archive.
    Moved,
    /// Rows may have gone without a trace. The fix is kept, unless a logged change explains it.
    Doubt,
    /// The table that held the rows has gone. The fix is kept.
    Lost,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    /// `None` stands for the rows without a usable time.
    pub span: Option<Span>,
    pub cause: Cause,
    pub ticket: i64,
}

/// Entries that one reading serves. Either all have a span, or none has.
#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    pub span: Option<Span>,
    pub entries: Vec<Entry>,
}

impl Task {
    /// The tasks of an object's entries, with the earliest last.
    pub fn of(mut entries: Vec<Entry>) -> Vec<Self> {
        entries.sort_unstable_by_key(|entry| entry.span.map(|span| span.start));
        let alone = |entry: Entry| Self { span: entry.span, entries: vec![entry] };
        let mut tasks = Vec::from_iter(entries.into_iter().map(alone));
        tasks.dedup_by(|next, task| {
            let both = task.span.zip(next.span);
            let is_near = |(span, next): (Span, Span)| next.start <= span.end.saturating_add(NEAR);
            let joins = both.map_or(task.span == next.span, is_near);
            if joins {
                task.span = both.map(|(span, next)| span.union(next));
                task.entries.append(&mut next.entries);
            }
            joins
        });
        tasks.reverse();
        tasks
    }

    pub fn cut(&self, window: Span) -> Option<Self> {
        let cut = |entry: &Entry| Some(Entry { span: Some(entry.span?.cut(window)?), ..*entry });
        let entries = Vec::from_iter(self.entries.iter().filter_map(cut));
        let span = entries.iter().filter_map(|entry| entry.span).reduce(Span::union)?;
        Some(Self { span: Some(span), entries })
    }

    pub fn times(&self, cause: Cause) -> Spans {
        Spans::of(self.entries.iter().filter(|it| it.cause == cause).filter_map(|it| it.span))
    }

    pub fn may_erase(&self) -> bool {
        self.entries.iter().any(|entry| matches!(entry.cause, Cause::Erased | Cause::Moved))
    }

    /// The times at which a fix goes if its row is missing. `safe` is what is archived or kept.
    pub fn erasable(&self, safe: &Spans) -> Spans {
        let asked = self.times(Cause::Erased).without(safe).with(self.times(Cause::Moved).iter());
        asked.without(&self.times(Cause::Lost))
    }
}
