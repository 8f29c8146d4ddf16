//! Pages that have been read, kept up to a fixed size.
//!
//! At first they are kept unpacked. If those do not all fit, most of the room goes
//! to packed pages instead, which are a fifth of the size and quick to unpack.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::page::Link;
use super::{Branch, Leaf, PeakBranch};
use crate::error::Result;
use crate::geometry::{Span, Summary};

/// Holds a million fixes unpacked, with either index, or ten million packed.
pub const CACHE_BYTES: usize = 64 << 20;
/// The room for unpacked leaves and spans once packed ones are kept. It is small
/// enough to stay in the processor's cache.
const WORKING_BYTES: usize = 256 << 10;
/// What a page costs beside its items.
const OVERHEAD: usize = 96;
/// Tells pages of tables from pages of peaks in the cache.
pub const TABLE_LEVEL: u8 = u8::MAX;
const MOST_SUMMARIES: usize = 4096;

/// Pages of one kind, by level and number.
pub struct Shelf<T: ?Sized> {
    pages: RefCell<FxHashMap<(u8, u32), Rc<T>>>,
    weight: Cell<usize>,
}

impl<T: ?Sized> Default for Shelf<T> {
    fn default() -> Self {
        Self { pages: RefCell::default(), weight: Cell::new(0) }
    }
}

impl<T: ?Sized> Shelf<T> {
    #[inline]
    pub fn find(&self, key: (u8, u32)) -> Option<Rc<T>> {
        self.pages.borrow().get(&key).cloned()
    }

    /// A page is left out if the list of them cannot grow.
    fn put(&self, key: (u8, u32), page: Rc<T>, weight: usize) {
        let mut pages = self.pages.borrow_mut();
        if pages.try_reserve(1).is_ok() {
            pages.insert(key, page);
            self.weight.update(|sum| sum + weight + OVERHEAD);
        }
    }

    fn clear(&self) {
        let mut pages = self.pages.borrow_mut();
        pages.clear();
        pages.shrink_to(256);
        self.weight.set(0);
    }
}

pub trait Page {
    fn weight(&self) -> usize;
}

impl<T> Page for Vec<T> {
    fn weight(&self) -> usize {
        size_of_val(self.as_slice())
    }
}

impl Page for Leaf {
    fn weight(&self) -> usize {
        Leaf::weight(self)
    }
}

#[derive(Default)]
pub struct Cache {
    pub leaves: Shelf<Leaf>,
    pub nodes: Shelf<Vec<Branch>>,
    pub peak_nodes: Shelf<Vec<PeakBranch>>,
    pub spans: Shelf<Vec<Span>>,
    pub directories: Shelf<Vec<Link>>,
    /// The checked content of pages, by offset and the length's low byte.
    pub packed: Shelf<[u8]>,
    has_overflowed: Cell<bool>,
    /// The summaries of recent stays, with their number of fixes. Many windows share a longest
    /// stay.
    summaries: RefCell<FxHashMap<Span, (Summary, usize)>>,
}

impl Cache {
    #[inline]
    pub fn get<T: Page>(
        &self,
        shelf: &Shelf<T>,
        key: (u8, u32),
        load: impl FnOnce() -> Result<T>,
    ) -> Result<Rc<T>> {
        if let Some(page) = shelf.find(key) {
            return Ok(page);
        }
        let page = Rc::new(load()?);
        let (is_full, working) =
            (self.weight() > CACHE_BYTES, self.leaves.weight.get() + self.spans.weight.get());
        if is_full || self.has_overflowed.get() && working > WORKING_BYTES {
            // Every query needs the nodes, so they stay if they leave enough room.
            self.has_overflowed.set(true);
            self.leaves.clear();
            self.spans.clear();
            if self.weight() - self.packed.weight.get() > CACHE_BYTES / 2 {
                self.clear();
            }
        }
        shelf.put(key, Rc::clone(&page), page.weight());
        Ok(page)
    }

    /// Keeps a packed page, if the unpacked pages have overflowed the cache and there is room.
    pub fn offer_packed(&self, key: (u8, u32), content: &[u8]) {
        if self.has_overflowed.get() && self.weight() < CACHE_BYTES - CACHE_BYTES / 16 {
            self.packed.put(key, content.into(), content.len());
        }
    }

    #[inline]
    pub fn summary(
        &self,
        span: Span,
        find: impl FnOnce() -> Result<(Summary, usize)>,
    ) -> Result<(Summary, usize)> {
        if let Some(known) = self.summaries.borrow().get(&span) {
            return Ok(*known);
        }
        let (found, mut summaries) = (find()?, self.summaries.borrow_mut());
        if summaries.len() == MOST_SUMMARIES {
            summaries.clear();
        }
        Ok(*summaries.entry(span).or_insert(found))
    }

    pub fn weight(&self) -> usize {
        let Self { leaves, nodes, peak_nodes, spans, directories, packed, .. } = self;
        let weights = [
            &leaves.weight,
            &nodes.weight,
            &peak_nodes.weight,
            &spans.weight,
            &directories.weight,
            &packed.weight,
        ];
        let summaries = self.summaries.borrow().capacity() * size_of::<(Span, (Summary, usize))>();
        weights.map(Cell::get).iter().sum::<usize>() + summaries
    }

    pub fn clear(&self) {
        self.leaves.clear();
        self.nodes.clear();
        self.peak_nodes.clear();
        self.spans.clear();
        self.directories.clear();
        self.packed.clear();
        self.summaries.take();
    }
}
