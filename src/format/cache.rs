//! Pages that have been read, kept up to a fixed size.
//!
//! At first they are kept unpacked. If those do not all fit, most of the room goes
//! to packed pages instead, which are a fifth of the size and quick to unpack.

use std::any::Any;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::page::Address;
use crate::geometry::{Span, Summary};

/// Holds a million fixes unpacked, with either index, or ten million packed.
pub const CACHE_BYTES: usize = 64 << 20;
/// The room for unpacked leaves and spans once packed ones are kept. It is small
/// enough to stay in the processor's cache.
const WORKING_BYTES: usize = 256 << 10;
/// What a page costs beside its items.
const OVERHEAD: usize = 96;
const MOST_SUMMARIES: usize = 4096;

pub trait Page: Any {
    fn weight(&self) -> usize;
}

impl<T: 'static> Page for Vec<T> {
    fn weight(&self) -> usize {
        size_of_val(self.as_slice())
    }
}

#[derive(Default)]
pub struct Shelf {
    pages: FxHashMap<u64, Rc<dyn Any>>,
    weight: usize,
}

impl Shelf {
    pub fn find<T: Page>(&self, at: Address) -> Option<Rc<T>> {
        Rc::clone(self.pages.get(&at.key())?).downcast().ok()
    }

    /// A page is left out if the list of them cannot grow.
    fn put(&mut self, at: Address, page: Rc<impl Page>) {
        if self.pages.try_reserve(1).is_ok() {
            self.weight += page.weight() + OVERHEAD;
            self.pages.insert(at.key(), page);
        }
    }
}

#[derive(Default)]
pub struct Cache {
    nodes: Shelf,
    leaves: Shelf,
    /// The checked content of leaves.
    pub packed: Shelf,
    has_overflowed: bool,
    /// The summaries of recent stays, with their number of fixes. Many windows share a longest
    /// stay.
    pub summaries: FxHashMap<Span, (Summary, usize)>,
}

impl Cache {
    pub fn find<T: Page>(&self, at: Address) -> Option<Rc<T>> {
        if at.level == 0 { &self.leaves } else { &self.nodes }.find(at)
    }

    pub fn put(&mut self, at: Address, page: Rc<impl Page>) {
        if self.weight() > CACHE_BYTES || self.has_overflowed && self.leaves.weight > WORKING_BYTES
        {
            // Every query needs the nodes, so they stay if they leave enough room.
            match self.nodes.weight > CACHE_BYTES / 2 {
                true => *self = Self::default(),
                false => self.leaves = Shelf::default(),
            }
            self.has_overflowed = true;
        }
        if at.level == 0 { &mut self.leaves } else { &mut self.nodes }.put(at, page);
    }

    /// Keeps a leaf packed, if the unpacked pages have overflowed the cache and there is room.
    pub fn offer_packed(&mut self, at: Address, content: &[u8]) {
        if at.level == 0 && self.has_overflowed && self.weight() < CACHE_BYTES - CACHE_BYTES / 16 {
            self.packed.put(at, Rc::new(content.to_vec()));
        }
    }

    pub fn put_summary(&mut self, stay: Span, summary: (Summary, usize)) {
        if self.summaries.len() == MOST_SUMMARIES {
            self.summaries.clear();
        }
        self.summaries.insert(stay, summary);
    }

    pub fn weight(&self) -> usize {
        let summaries = self.summaries.capacity() * size_of::<(Span, (Summary, usize))>();
        self.nodes.weight + self.leaves.weight + self.packed.weight + summaries
    }
}
