//! The pairs of objects that are together, or may soon be.

use rustc_hash::FxHashMap;

use super::chunks::{Chunk, Key, Territory};
use crate::calendar::Micros;
use crate::error::{Error, Result, push};
use crate::fleet::chunk::sketch::among_extents;
use crate::format::Trajectory;
use crate::geometry::{Rect, Span};
use crate::poll;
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
    pub known: FxHashMap<[Key; 2], Pair>,
    /// The rows that are complete.
    pub ready: Vec<([Key; 2], Encounter)>,
}

impl Pairs {
    pub fn new(question: Question) -> Self {
        Self { question, known: FxHashMap::default(), ready: Vec::new() }
    }

    /// The box that the extent of any chunk within reach of `rect` meets.
    pub fn area_around(&self, rect: Rect) -> Rect {
        let reach = self.question.reach;
        among_extents(rect.grown(reach.margin(&rect)), reach.is_lonlat())
    }

    /// Solves two chunks, at least `during` some edges of the first. Those of the same two objects
    /// come in time order, and may repeat.
    pub fn follow(
        &mut self,
        [a, b]: [&Chunk; 2],
        during: Span,
        territory: &dyn Territory,
    ) -> Result<()> {
        let keys = [a.key, b.key];
        poll();
        let bytes = self.known.len() * size_of::<Pair>();
        self.known.try_reserve(1).map_err(|_| Error::OutOfMemory(bytes))?;
        let others = |span: Span, see: &mut dyn FnMut([&Trajectory; 2]) -> Result<()>| {
            for one in territory.of_object(a.key, span) {
                let one = one?.track;
                let Some(shared) = one.span().cut(span) else { continue };
                territory
                    .of_object(b.key, shared)
                    .try_for_each(|other| see([&one, &other?.track]))?;
            }
            Ok(())
        };
        let finish = |row| push(&mut self.ready, (keys, row));
        let pair = self.known.entry(keys).or_default();
        pair.follow(&self.question, ([&a.track, &b.track], during), &others, finish)
    }

    /// Completes the rows that no meeting from `t` on can join, and forgets the pairs that are done.
    pub fn pass(&mut self, t: Micros) -> Result<()> {
        let mut outcome = Ok(());
        self.known.retain(|&keys, pair| {
            if outcome.is_ok()
                && let Some(row) = pair.close_before(t, &self.question)
            {
                outcome = push(&mut self.ready, (keys, row));
            }
            pair.matters_after(t)
        });
        outcome
    }

    /// Completes all rows.
    pub fn close(&mut self) -> Result<()> {
        let all = std::mem::take(&mut self.known).into_iter();
        all.filter_map(|(keys, pair)| Some((keys, pair.close(&self.question)?)))
            .try_for_each(|row| push(&mut self.ready, row))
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
