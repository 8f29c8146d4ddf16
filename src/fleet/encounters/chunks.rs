//! Where the chunks of all objects are kept.

use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Rect, Span};

const CHUNKS_AT_A_TIME: usize = 32;

/// An object. It is not negative.
pub type Key = i64;

pub struct Chunk {
    pub key: Key,
    pub track: Trajectory<'static>,
}

/// Every call sees the same chunks. They come in any order, unless it says otherwise.
pub trait Territory {
    /// In time order, up to `count` of an object's chunks that start by the end of `span`, from
    /// the last one that starts by its start.
    fn of_object(&self, key: Key, span: Span, count: usize) -> Result<Vec<Chunk>>;

    /// The chunks that share time with `span`, and whose extent meets `area`.
    fn near(&self, span: Span, area: Rect) -> Result<Vec<Chunk>>;

    /// The chunks that share time with `span`, and do not start before `earliest`.
    fn during(&self, span: Span, earliest: Micros) -> Result<Vec<Chunk>>;

    /// Times in rising order, with about `count` of the starts of the chunks that share time
    /// with `span` between each two.
    fn borders(&self, span: Span, count: usize) -> Result<Vec<Micros>>;
}

/// An object's chunks over a span, read a few at a time.
pub struct Pages {
    key: Key,
    left: Option<Span>,
    page: std::vec::IntoIter<Chunk>,
}

impl Pages {
    pub fn new(key: Key, span: Span) -> Self {
        Self { key, left: Some(span), page: Default::default() }
    }

    pub fn next(&mut self, territory: &dyn Territory) -> Result<Option<Chunk>> {
        if self.page.len() == 0
            && let Some(left) = self.left
        {
            let page = territory.of_object(self.key, left, CHUNKS_AT_A_TIME)?;
            // The last chunk of a full page is left to start the next page.
            let reached = page.get(CHUNKS_AT_A_TIME - 1).map(|last| last.track.span().start);
            self.left = reached.filter(|&t| left.start < t).map(|t| Span::new(t, left.end));
            self.page = page.into_iter();
            if self.left.is_some() {
                self.page.next_back();
            }
        }
        Ok(self.page.next())
    }
}
