//! The encounters of some chosen objects, from the index of the chunks near each of theirs.
//!
//! A chunk of an object that is mostly silent may last for months, and so be near much of the
//! fleet's history. So a chunk is taken in strides, short enough for their neighbours to fit in memory.

use super::chunks::{Chunk, Chunks, Key, Territory};
use super::pairs::{Found, Pairs};
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::Span;
use crate::poll;
use crate::query::Question;

/// The chunks that are read at a time, unless they belong to a crowd.
pub const MOST_NEIGHBOURS: usize = 512;
/// With no more chunks than these for each object, a shorter stride would find nearly as many.
const CHUNKS_OF_A_NEIGHBOUR: usize = 4;

pub struct Neighbours {
    /// In rising order.
    chosen: Vec<Key>,
    /// How many of them have been started.
    started: usize,
    /// The chunks that are left of the last of those.
    chunks: Option<Chunks>,
    /// The present chunk, and the time that is left of it.
    own: Option<(Chunk, Span)>,
    stride: Micros,
    most_neighbours: usize,
    pairs: Pairs,
}

impl Neighbours {
    /// `most_neighbours` is [`MOST_NEIGHBOURS`], except in tests.
    pub fn new(question: Question, mut chosen: Vec<Key>, most_neighbours: usize) -> Self {
        chosen.sort_unstable();
        chosen.dedup();
        let (stride, pairs) = (Micros::MAX, Pairs::new(question));
        Self { chosen, started: 0, chunks: None, own: None, stride, most_neighbours, pairs }
    }

    pub fn next(&mut self, territory: &dyn Territory) -> Result<Option<Found>> {
        while self.pairs.ready.is_empty() && self.advance(territory)? {}
        let row = self.pairs.ready.pop();
        Ok(row.map(|(keys, encounter)| Found {
            keys,
            is_directed: !self.is_chosen(keys[1]),
            encounter,
        }))
    }

    fn is_chosen(&self, key: Key) -> bool {
        self.chosen.binary_search(&key).is_ok()
    }

    /// Takes one more step, and says whether anything was left to do.
    fn advance(&mut self, territory: &dyn Territory) -> Result<bool> {
        let search = self.pairs.question.search();
        if let Some((own, left)) = self.own.take() {
            let reached = self.solve_stride(&own, left, territory)?;
            self.own = (reached < left.end).then(|| (own, Span::new(reached, left.end)));
            return Ok(true);
        }
        let Some(chunks) = &mut self.chunks else {
            self.chunks =
                self.chosen.get(self.started).map(|&key| territory.of_object(key, search));
            self.started += 1;
            return Ok(self.chunks.is_some());
        };
        let Some(own) = chunks.next().transpose()? else {
            self.chunks = None;
            return self.pairs.close().map(|()| true);
        };
        self.own = own.track.span().cut(search).map(|left| (own, left));
        Ok(true)
    }

    /// Solves the start of `left`, and returns how far it has come. If the neighbours are too
    /// many, it only changes the stride or their limit for the next try.
    fn solve_stride(
        &mut self,
        own: &Chunk,
        left: Span,
        territory: &dyn Territory,
    ) -> Result<Micros> {
        poll();
        let end = left.end.min(left.start.saturating_add(self.stride));
        let stride = Span::new(left.start, end);
        let known = own.known(stride, self.pairs.question.max_silence)?;
        let Some((span, rect)) = known.and_then(|(edges, rect)| Some((edges.cut(stride)?, rect)))
        else {
            self.stride = self.stride.saturating_mul(2);
            return Ok(end);
        };
        let mut near = territory.near(span, self.pairs.area_around(rect), self.most_neighbours)?;
        if near.len() == self.most_neighbours {
            near.sort_unstable_by_key(|other| other.key);
            let objects = near.chunk_by(|a, b| a.key == b.key).count();
            if near.len() <= objects * CHUNKS_OF_A_NEIGHBOUR || span.duration() < 2 {
                self.most_neighbours *= 2;
            } else {
                self.stride = span.duration() / 2;
            }
            return Ok(span.start);
        }
        if near.len() < self.most_neighbours / 2 {
            self.stride = self.stride.saturating_mul(2);
        }
        // Two chosen objects are solved once, from the first of them.
        near.retain(|other| own.key < other.key || !self.is_chosen(other.key));
        // The pairs have forgotten a chunk that ended with the stride before.
        near.retain(|other| left.start < other.track.span().end);
        near.sort_unstable_by_key(|other| other.track.span());
        near.into_iter()
            .try_for_each(|other| self.pairs.follow([own, &other], Span::ALWAYS, territory))?;
        self.pairs.pass(end).map(|()| end)
    }
}
