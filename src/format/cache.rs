//! Decoded pages, kept up to a fixed size.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::page::Link;
use super::{Branch, Leaf, PeakBranch};
use crate::error::Result;
use crate::geometry::Span;

/// Holds all of a trajectory of a million fixes.
pub const CACHE_BYTES: usize = 32 << 20;
/// What a page costs beside its items.
const OVERHEAD: usize = 128;

/// Pages of one kind, by level and number.
pub struct Shelf<T> {
    pages: RefCell<FxHashMap<(u8, u32), Rc<T>>>,
    weight: Cell<usize>,
}

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Self { pages: RefCell::default(), weight: Cell::new(0) }
    }
}

impl<T> Shelf<T> {
    fn clear(&self) {
        self.pages.borrow_mut().clear();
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
}

impl Cache {
    #[inline]
    pub fn get<T: Page>(
        &self,
        shelf: &Shelf<T>,
        key: (u8, u32),
        load: impl FnOnce() -> Result<T>,
    ) -> Result<Rc<T>> {
        if let Some(page) = shelf.pages.borrow().get(&key) {
            return Ok(Rc::clone(page));
        }
        let page = Rc::new(load()?);
        if self.weight() > CACHE_BYTES {
            // Every query needs the nodes, so they stay if they leave enough room.
            self.leaves.clear();
            self.spans.clear();
            if self.weight() > CACHE_BYTES / 2 {
                self.clear();
            }
        }
        shelf.weight.update(|sum| sum + page.weight() + OVERHEAD);
        shelf.pages.borrow_mut().insert(key, Rc::clone(&page));
        Ok(page)
    }

    pub fn weight(&self) -> usize {
        let Self { leaves, nodes, peak_nodes, spans, directories } = self;
        let weights =
            [&leaves.weight, &nodes.weight, &peak_nodes.weight, &spans.weight, &directories.weight];
        weights.map(Cell::get).iter().sum()
    }

    pub fn clear(&self) {
        self.leaves.clear();
        self.nodes.clear();
        self.peak_nodes.clear();
        self.spans.clear();
        self.directories.clear();
    }
}
