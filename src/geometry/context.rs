//! The fixes around an edge that have a say in its measures: whether it is a silence, and how far
//! and how fast the object travelled on it. With them, a part of a track measures as the whole does.

use super::{Fix, Span, longitude, path_around, silence};
use crate::calendar::{MINUTE, Micros};
use crate::error::{Result, append, reserve};

/// The context of an edge is this much time on each side, and then this many more fixes.
const TIME: Micros = MINUTE;
const FIXES: usize = silence::REACH + 1;
/// About this many fixes are measured at a time.
const BATCH: usize = 1 << 13;

/// The edges that share time with `span`, and their context.
pub fn around(fixes: &[Fix], span: Span) -> &[Fix] {
    let Some(edges) = span_of(path_around(fixes, span)) else { return fixes };
    let first = fixes.partition_point(|fix| fix.t <= edges.start.saturating_sub(TIME));
    let last = fixes.partition_point(|fix| fix.t < edges.end.saturating_add(TIME));
    &fixes[first.saturating_sub(FIXES + 1)..fixes.len().min(last + FIXES + 1)]
}

/// The first time from which the edges have their earlier context in `fixes`, and the last up to
/// which they have their later one.
fn certain(fixes: &[Fix]) -> (Option<Micros>, Option<Micros>) {
    let from = fixes.get(FIXES).map(|first| first.t.saturating_add(TIME));
    let until = fixes.iter().nth_back(FIXES).map(|last| last.t.saturating_sub(TIME));
    let at_or_after = |t| fixes.get(fixes.partition_point(|fix| fix.t < t));
    let at_or_before = |t| fixes[..fixes.partition_point(|fix| fix.t <= t)].last();
    (from.and_then(at_or_after).map(|fix| fix.t), until.and_then(at_or_before).map(|fix| fix.t))
}

fn span_of(fixes: &[Fix]) -> Option<Span> {
    fixes.first().zip(fixes.last()).map(|(first, last)| Span::new(first.t, last.t))
}

/// A track that is stored in runs of fixes, each of which ends with the first fix of the next.
pub trait Runs {
    /// The fixes of the last run that starts by the start of `span`, if there is one. Those of
    /// further runs that start in `span` may follow. Longitudes are as recorded.
    fn run_at(&self, span: Span) -> Result<Vec<Fix>>;
}

/// Reads spans of one track with their context. It keeps what it read last, in which the next span
/// often starts.
#[derive(Default)]
pub struct Reader {
    fixes: Vec<Fix>,
    has_first: bool,
    has_last: bool,
}

impl Reader {
    /// Calls `see` with parts that make up `span`, which lies within the track, in time order. Each
    /// comes with its fixes and their context, with longitudes unwrapped.
    pub fn scan(
        &mut self,
        track: &impl Runs,
        mut span: Span,
        lonlat: bool,
        mut see: impl FnMut(&[Fix], Span) -> Result<()>,
    ) -> Result<()> {
        self.move_to(track, span)?;
        while span.start < span.end {
            let batch = BATCH.max(2 * self.fixes.len());
            while self.until() < span.end && self.fixes.len() < batch {
                self.append(track, span.end)?;
            }
            let part = Span::new(span.start, span.end.min(self.until()));
            if part.start < part.end {
                let fixes = around(&self.fixes, part);
                see(&if lonlat { longitude::unwrapped(fixes, 0)? } else { fixes.into() }, part)?;
                span.start = part.end;
            }
            if span.start < span.end {
                let needed = around(&self.fixes, Span::new(span.start, Micros::MAX)).len();
                self.has_first &= needed == self.fixes.len();
                self.fixes.drain(..self.fixes.len() - needed);
            }
        }
        Ok(())
    }

    fn until(&self) -> Micros {
        if self.has_last { Micros::MAX } else { certain(&self.fixes).1.unwrap_or(Micros::MIN) }
    }

    /// Loads the context before `span`.
    fn move_to(&mut self, track: &impl Runs, span: Span) -> Result<()> {
        if !span_of(&self.fixes).is_some_and(|known| known.holds(span.start)) {
            let wide = Span::new(span.start.saturating_sub(TIME), span.end.saturating_add(TIME));
            *self = Self { fixes: track.run_at(wide)?, ..Self::default() };
        }
        while !self.has_first && certain(&self.fixes).0.is_none_or(|from| from > span.start) {
            let first = self.fixes.first().map_or(Micros::MIN + 1, |fix| fix.t);
            let mut earlier = track.run_at(Span::new(first - 1, first - 1))?;
            earlier.retain(|fix| fix.t < first);
            self.has_first = earlier.is_empty();
            reserve(&mut self.fixes, earlier.len())?;
            self.fixes.splice(..0, earlier);
        }
        Ok(())
    }

    fn append(&mut self, track: &impl Runs, end: Micros) -> Result<()> {
        let last = self.fixes.last().map_or(Micros::MAX, |fix| fix.t);
        let mut later = track.run_at(Span::new(last, last.max(end.saturating_add(TIME))))?;
        later.retain(|fix| fix.t > last);
        self.has_last = later.is_empty();
        append(&mut self.fixes, &later)
    }
}
