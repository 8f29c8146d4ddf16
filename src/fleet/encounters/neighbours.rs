//! The encounters of some chosen objects, from the index of the chunks near each of theirs.

use super::chunks::{Key, Pages, Territory};
use super::pairs::{Found, Pairs};
use crate::error::Result;
use crate::query::Question;

pub struct Neighbours {
    /// In rising order.
    chosen: Vec<Key>,
    /// How many of them have been started.
    started: usize,
    /// The chunks that are left of the last of those.
    chunks: Option<Pages>,
    pairs: Pairs,
}

impl Neighbours {
    pub fn new(question: Question, mut chosen: Vec<Key>) -> Self {
        chosen.sort_unstable();
        chosen.dedup();
        Self { chosen, started: 0, chunks: None, pairs: Pairs::new(question) }
    }

    pub fn next(&mut self, territory: &dyn Territory) -> Result<Option<Found>> {
        while self.pairs.ready.is_empty() && self.advance(territory)? {}
        let row = self.pairs.ready.pop_front();
        Ok(row.map(|(keys, encounter)| Found {
            keys,
            is_directed: !self.is_chosen(keys[1]),
            encounter,
        }))
    }

    fn is_chosen(&self, key: Key) -> bool {
        self.chosen.binary_search(&key).is_ok()
    }

    /// Solves one more chunk, and says whether anything was left to do.
    fn advance(&mut self, territory: &dyn Territory) -> Result<bool> {
        let (reach, search) = (self.pairs.question.reach, self.pairs.question.search());
        let Some(chunks) = &mut self.chunks else {
            self.chunks = self.chosen.get(self.started).map(|&key| Pages::new(key, search));
            self.started += 1;
            return Ok(self.chunks.is_some());
        };
        let Some(own) = chunks.next(territory)? else {
            self.chunks = None;
            return self.pairs.close().map(|()| true);
        };
        let Some(span) = own.track.span().cut(search) else { return Ok(true) };
        let extent = own.track.header().extent_on_map();
        let mut area = extent.grown(reach.margin(&extent));
        if reach.is_lonlat() && (area.min.x <= -180.0 || area.max.x >= 180.0) {
            (area.min.x, area.max.x) = (-180.0, 180.0);
        }
        let mut near = territory.near(span, area)?;
        // Two chosen objects are solved once, from the first of them.
        near.retain(|other| own.key < other.key || !self.is_chosen(other.key));
        near.sort_unstable_by_key(|other| other.track.span());
        near.iter().try_for_each(|other| self.pairs.follow([&own, other], territory))?;
        self.pairs.pass(span.end).map(|()| true)
    }
}
