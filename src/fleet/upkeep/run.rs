//! Consecutive chunks of a track in memory. More are loaded as they are needed.

use std::ops::Range;

use crate::calendar::Micros;
use crate::error::{Error, Result, append, push, reserve};
use crate::fleet::{Progress, Setup, Store};
use crate::format::Direction::{self, Backward, Forward};
use crate::geometry::{Fix, Span};

const MOST_CHUNKS: usize = 256;

pub struct Run<'a> {
    pub store: &'a dyn Store,
    pub setup: &'a Setup,
    /// A fix that two chunks share is here once.
    pub fixes: Vec<Fix>,
    /// The start of each chunk.
    pub starts: Vec<Micros>,
    /// From the track's first fix to its last.
    pub track: Option<Span>,
    /// The start of the chunks that a new fix needs.
    recent: Micros,
}

impl<'a> Run<'a> {
    pub fn new(store: &'a dyn Store, progress: &Progress, setup: &'a Setup) -> Self {
        let track = progress.latest.map(|latest| Span::new(latest.first_time, latest.fix.t));
        let recent = progress.checkpoint.as_ref().map_or(Micros::MAX, |at| at.first_chunk);
        Self { store, setup, fixes: Vec::new(), starts: Vec::new(), track, recent }
    }

    /// Whether it starts with the track's first fix.
    pub fn is_first(&self) -> bool {
        self.fixes.first().map(|fix| fix.t) == self.track.map(|track| track.start)
    }

    pub fn is_last(&self) -> bool {
        self.fixes.last().map(|fix| fix.t) == self.track.map(|track| track.end)
    }

    /// The number of its fixes before `t`.
    pub fn before(&self, t: Micros) -> usize {
        self.fixes.partition_point(|fix| fix.t < t)
    }

    pub fn up_to(&self, t: Micros) -> usize {
        self.fixes.partition_point(|fix| fix.t <= t)
    }

    /// The positions of a chunk's fixes.
    pub fn chunk(&self, number: usize) -> Range<usize> {
        let end = self.starts.get(number + 1).map_or(self.fixes.len(), |&next| self.up_to(next));
        self.before(self.starts[number])..end
    }

    /// Starts afresh with the chunks up to `t`, unless it has them.
    pub fn move_to(&mut self, t: Micros) -> Result<()> {
        let Some(track) = self.track else { return Ok(()) };
        let t = t.clamp(track.start, track.end);
        if self.fixes.is_empty() && self.recent <= t {
            let chunks = self.store.chunks(self.recent, Forward, MOST_CHUNKS)?;
            join(chunks, &mut self.fixes, &mut self.starts)?;
        }
        if self.up_to(t) == 0 || self.before(t) == self.fixes.len() {
            (self.fixes, self.starts) = Default::default();
            self.prepend(t + 1, 2)?;
        }
        Ok(())
    }

    /// Loads earlier or later chunks until `find` has an answer, or the track has no more.
    pub fn until<T>(
        &mut self,
        way: Direction,
        find: impl Fn(&Self) -> Option<T>,
    ) -> Result<Option<T>> {
        let mut count = 1;
        loop {
            match (find(self), way) {
                (None, Backward) if !self.is_first() => self.prepend(self.fixes[0].t, count)?,
                (None, Forward) if !self.is_last() => self.append(count)?,
                (found, _) => return Ok(found),
            }
            count = MOST_CHUNKS.min(2 * count);
        }
    }

    /// Loads until it has `count` fixes before `t`, and gives the earliest of those.
    pub fn reach_back(&mut self, t: Micros, count: usize) -> Result<Option<Fix>> {
        self.until(Backward, |run| run.fixes.get(run.before(t).checked_sub(count)?).copied())
    }

    /// The same after `t`.
    pub fn reach_on(&mut self, t: Micros, count: usize) -> Result<Option<Fix>> {
        self.until(Forward, |run| run.fixes.get(run.up_to(t) + count - 1).copied())
    }

    /// The time up to which no fix after `t` has a say in the rows, if there is one.
    pub fn settled_by(&mut self, t: Micros) -> Result<Option<Micros>> {
        self.move_to(t)?;
        self.until(Backward, |run| run.setup.rule.settled(&run.fixes[..run.up_to(t)]))
    }

    /// The time from which no fix before `t` has a say in the rows, if there is one.
    pub fn certain_from(&mut self, t: Micros) -> Result<Option<Micros>> {
        self.move_to(t)?;
        self.until(Forward, |run| run.setup.rule.certain_from(&run.fixes[run.before(t)..]))
    }

    /// Loads up to `count` more chunks at its end, which is not the track's.
    pub fn append(&mut self, count: usize) -> Result<()> {
        let end = self.fixes[self.fixes.len() - 1];
        let chunks = self.store.chunks(end.t, Forward, count.clamp(1, MOST_CHUNKS))?;
        let known = self.fixes.len();
        join(chunks, &mut self.fixes, &mut self.starts)?;
        if self.fixes.len() == known { Err(broken()) } else { Ok(()) }
    }

    fn prepend(&mut self, before: Micros, count: usize) -> Result<()> {
        let (mut fixes, mut starts) = (Vec::new(), Vec::new());
        let chunks = self.store.chunks(before, Backward, count)?;
        join(chunks.into_iter().rev(), &mut fixes, &mut starts)?;
        if fixes.is_empty() || self.fixes.first().is_some_and(|first| fixes.pop() != Some(*first)) {
            return Err(broken());
        }
        reserve(&mut self.fixes, fixes.len())?;
        reserve(&mut self.starts, starts.len())?;
        self.fixes.splice(..0, fixes);
        self.starts.splice(..0, starts);
        Ok(())
    }

    /// The start of the chunk that has its fix of that number, and the edge after it.
    pub fn start_of_chunk(&self, number: usize) -> Micros {
        self.starts[self.starts.partition_point(|&start| start <= self.fixes[number].t) - 1]
    }

    /// Lets go of the chunks that end before its fix number `first`.
    pub fn drop_before(&mut self, first: usize) {
        let start = self.start_of_chunk(first);
        self.starts.retain(|&other| other >= start);
        self.fixes.drain(..self.before(start));
    }
}

fn join(
    chunks: impl IntoIterator<Item = Vec<Fix>>,
    fixes: &mut Vec<Fix>,
    starts: &mut Vec<Micros>,
) -> Result<()> {
    for chunk in chunks {
        if fixes.pop().is_some_and(|last| last != chunk[0]) {
            return Err(broken());
        }
        push(starts, chunk[0].t)?;
        append(fixes, &chunk)?;
    }
    Ok(())
}

fn broken() -> Error {
    Error::damaged("the chunks of an object do not meet")
}
