//! The pairs of objects that are together, or may soon be.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::chunks::{Chunk, Key, Pages, Territory};
use crate::calendar::Micros;
use crate::error::{Error, Result};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::query::{Encounter, Pair, Question};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Found {
    pub keys: [Key; 2],
    /// Whether only the first of the two is among the objects that were asked about.
    pub is_directed: bool,
    pub encounter: Encounter,
}

pub struct Pairs {
    pub question: Question,
    known: FxHashMap<[Key; 2], Pair>,
    /// The rows that are complete.
    pub ready: VecDeque<([Key; 2], Encounter)>,
}

impl Pairs {
    pub fn new(question: Question) -> Self {
        Self { question, known: FxHashMap::default(), ready: VecDeque::new() }
    }

    pub fn count(&self) -> usize {
        self.known.len()
    }

    /// Solves two chunks. Those of the same two objects come in time order, and may repeat.
    pub fn follow(&mut self, [a, b]: [&Chunk; 2], territory: &dyn Territory) -> Result<()> {
        let keys = [a.key, b.key];
        (a.track.poll)();
        self.known.try_reserve(1).map_err(|_| out_of_memory::<Pair>(self.known.len()))?;
        let others = |span: Span, see: &mut dyn FnMut([&Trajectory; 2]) -> Result<()>| {
            let mut ours = Pages::new(a.key, span);
            while let Some(one) = ours.next(territory)? {
                let Some(shared) = one.track.span().cut(span) else { continue };
                let mut theirs = Pages::new(b.key, shared);
                while let Some(other) = theirs.next(territory)? {
                    see([&one.track, &other.track])?;
                }
            }
            Ok(())
        };
        let finish = |row| add(&mut self.ready, keys, Some(row));
        self.known.entry(keys).or_default().follow(
            &self.question,
            [&a.track, &b.track],
            &others,
            finish,
        )
    }

    /// Completes the rows that no meeting from `t` on can join, and forgets the pairs that are done.
    pub fn pass(&mut self, t: Micros) -> Result<()> {
        let mut outcome = Ok(());
        self.known.retain(|&keys, pair| {
            if outcome.is_ok() {
                outcome = add(&mut self.ready, keys, pair.close_before(t, &self.question));
            }
            pair.matters_after(t)
        });
        outcome
    }

    /// Completes all rows.
    pub fn close(&mut self) -> Result<()> {
        let mut all = std::mem::take(&mut self.known).into_iter();
        all.try_for_each(|(keys, pair)| add(&mut self.ready, keys, pair.close(&self.question)))
    }

    /// Drops about half of the pairs, those with the higher first keys, and returns the lowest
    /// first key that was dropped. If all pairs have the same first key, it drops none.
    pub fn give_up_half(&mut self) -> Option<Key> {
        let firsts = || self.known.keys().map(|keys| keys[0]);
        let (least, most) =
            firsts().min().zip(firsts().max()).filter(|(least, most)| least < most)?;
        let border = least.midpoint(most) + 1;
        self.known.retain(|keys, _| keys[0] < border);
        Some(border)
    }
}

fn add(
    ready: &mut VecDeque<([Key; 2], Encounter)>,
    keys: [Key; 2],
    row: Option<Encounter>,
) -> Result<()> {
    ready.try_reserve(1).map_err(|_| out_of_memory::<Encounter>(ready.len()))?;
    ready.extend(row.map(|row| (keys, row)));
    Ok(())
}

fn out_of_memory<T>(count: usize) -> Error {
    Error::OutOfMemory(count * size_of::<T>())
}
