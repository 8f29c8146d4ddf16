//! The approximate method's tables: one array of spans with access in constant
//! time, through a directory of its pages.
//!
//! Each direction has a stay for every fix, and then a sparse table over blocks
//! of those: entry `i` of row `k` is the longest in blocks `i..i + 2^k`.

use std::ops::Range;
use std::rc::Rc;

use super::page::{Address, CHECKSUM_BYTES, Link, Location, Tree, records};
use super::{Direction, Shape, Trajectory, spans};
use crate::error::{Error, Result};
use crate::geometry::{Longest, Span};

pub(super) const LINKS_PER_DIRECTORY: usize = 128;

/// Where things are in the array.
#[derive(Clone, Copy)]
pub struct TableLayout {
    fixes: usize,
    /// Fixes in a block.
    pub block: usize,
    /// Whole blocks. The fixes after the last are in no row.
    pub blocks: usize,
}

impl TableLayout {
    pub fn new(fixes: usize, shape: Shape) -> Self {
        Self { fixes, block: shape.leaf, blocks: fixes / shape.leaf }
    }

    pub fn rows(&self) -> u32 {
        self.blocks.checked_ilog2().map_or(0, |top| top + 1)
    }

    /// Row `k` has `blocks + 1 - 2^k` entries.
    fn row_start(&self, row: u32) -> usize {
        self.fixes + row as usize * (self.blocks + 1) - ((1 << row) - 1)
    }

    pub fn entries(&self) -> usize {
        2 * self.row_start(self.rows())
    }

    pub(super) fn pages(&self) -> usize {
        self.entries().div_ceil(self.block)
    }
}

impl Trajectory<'_> {
    pub(super) fn table_layout(&self) -> TableLayout {
        TableLayout::new(self.header.fixes, self.header.shape)
    }

    /// The longest of the stays that start (forward) or end (backward) at the
    /// fixes in `range`, which is not empty. It reads at most eight pages of spans.
    pub fn range_maximum(&self, direction: Direction, range: Range<usize>) -> Result<Span> {
        let layout = self.table_layout();
        let base = if direction == Direction::Forward { 0 } else { layout.entries() / 2 };
        let mut longest = Longest::NONE;
        let offer = |part: Range<usize>, longest: &mut Longest| {
            self.offer_entries(base + part.start..base + part.end, longest)
        };
        let entry = |row: u32, block: usize| -> Result<Span> {
            let number = base + layout.row_start(row) + block;
            Ok(self.spans_of_table(number / layout.block)?[number % layout.block])
        };
        let (first, end) = (range.start.div_ceil(layout.block), range.end / layout.block);
        if first < end {
            let row = (end - first).ilog2();
            let whole = [entry(row, first)?, entry(row, end - (1 << row))?];
            longest.extend(whole);
            let least = whole[0].duration().max(whole[1].duration());
            for part in [range.start..first * layout.block, end * layout.block..range.end] {
                // The first row is small and soon cached, and rules out most scans.
                let block = part.start / layout.block;
                if !part.is_empty()
                    && (block >= layout.blocks || entry(0, block)?.duration() >= least)
                {
                    offer(part, &mut longest)?;
                }
            }
        } else {
            offer(range, &mut longest)?;
        }
        longest.span().ok_or_else(|| Error::damaged("its fixes are out of order"))
    }

    fn offer_entries(&self, mut entries: Range<usize>, longest: &mut Longest) -> Result<()> {
        let size = self.header.shape.leaf;
        while !entries.is_empty() {
            let page = self.spans_of_table(entries.start / size)?;
            let spans = page[entries.start % size..].iter().take(entries.len());
            entries.start += spans.len();
            longest.extend(spans.copied());
        }
        Ok(())
    }

    fn spans_of_table(&self, number: usize) -> Result<Rc<Vec<Span>>> {
        // The cache needs no location, and so no directory.
        let cached = self.cache.borrow().find(address(0, number, Location(0, 0)));
        cached.map_or_else(|| Ok(self.table_page(number)?.0), Ok)
    }

    /// Finds a page of spans through the directory.
    #[cold]
    pub(super) fn table_page(&self, number: usize) -> Result<(Rc<Vec<Span>>, Location)> {
        let (layout, position) = (self.table_layout(), number % LINKS_PER_DIRECTORY);
        let links = (layout.pages() - (number - position)).min(LINKS_PER_DIRECTORY);
        let skip = directory_bytes(number - position) as u32;
        let offset = self.header.tables.unwrap_or(u32::MAX).saturating_add(skip);
        let directory = Location(offset, directory_bytes(links) as u16);
        let at = address(1, number / LINKS_PER_DIRECTORY, directory);
        let links = self.cached(at, |page| Ok(records::<Link>(page, links)?.to_vec()))?;

        let at = address(0, number, links[position].location());
        let count = self.header.shape.items(layout.entries(), at.index);
        Ok((self.cached(at, |page| spans::decode(page, count, &self.header))?, at.location))
    }
}

fn address(level: u8, index: usize, location: Location) -> Address {
    Address { tree: Tree::Tables, level, index: index as u32, location }
}

pub(super) fn directory_bytes(links: usize) -> usize {
    links * size_of::<Link>() + links.div_ceil(LINKS_PER_DIRECTORY) * CHECKSUM_BYTES
}
