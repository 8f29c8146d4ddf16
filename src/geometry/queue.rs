//! The paper's four min and max queues as one queue of boxes.

use super::Rect;
use crate::error::{Result, reserve};

/// The bounding box of a sliding run of items, in amortised constant time.
///
/// It is the queue made of two stacks. The newer items are known only by their
/// common box. When the older ones run out, the newer ones are read again from
/// the end, and each is stacked with the box of itself and those after it.
pub struct BoxQueue {
    older: Vec<Rect>,
    newer: Rect,
    /// The items held are `start..end`.
    start: usize,
    end: usize,
}

impl BoxQueue {
    pub fn starting_at(start: usize) -> Self {
        Self { older: Vec::new(), newer: Rect::EMPTY, start, end: start }
    }

    /// Empties the queue. The next item pushed is number `start`.
    pub fn restart(&mut self, start: usize) {
        self.older.clear();
        (self.newer, self.start, self.end) = (Rect::EMPTY, start, start);
    }

    pub fn push(&mut self, rect: Rect) {
        self.newer = self.newer.union(rect);
        self.end += 1;
    }

    /// Removes the `count` oldest items. `item` gives the box of any item pushed.
    #[inline(always)]
    pub fn pop(&mut self, count: usize, item: impl Fn(usize) -> Rect) -> Result<()> {
        self.start += count;
        let left = self.older.len().checked_sub(count);
        self.older.truncate(left.unwrap_or(0));
        if left.is_none() {
            reserve(&mut self.older, self.end - self.start)?;
            let mut suffix = Rect::EMPTY;
            for i in (self.start..self.end).rev() {
                suffix = suffix.union(item(i));
                self.older.push(suffix);
            }
            self.newer = Rect::EMPTY;
        }
        Ok(())
    }

    pub fn bounds(&self) -> Rect {
        self.older.last().map_or(self.newer, |older| older.union(self.newer))
    }
}
