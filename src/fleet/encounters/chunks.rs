//! Where the chunks of all objects are kept.

use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Rect, Span};

/// An object. It is not negative.
pub type Key = i64;

pub struct Chunk {
    pub key: Key,
    pub track: Trajectory<'static>,
}

pub type Chunks = Box<dyn Iterator<Item = Result<Chunk>>>;

impl Chunk {
    /// The edges that share time with `span`, and on which the position is known: the time from the
    /// first of them to the last, and their box.
    pub(super) fn known(&self, span: Span, max_silence: Micros) -> Result<Option<(Span, Rect)>> {
        let Some(span) = span.cut(self.track.span()) else { return Ok(None) };
        let (gauge, mut rect) = (self.track.gauge(), Rect::EMPTY);
        let (mut start, mut end) = (Micros::MAX, Micros::MIN);
        self.track.leaves_over(span, |branch| {
            for [from, to] in self.track.leaf(branch)?.path_around(span).array_windows() {
                if to.t - from.t <= max_silence && !gauge.is_gap(from, to) {
                    rect = rect.with(from.point()).with(to.point());
                    (start, end) = (start.min(from.t), end.max(to.t));
                }
            }
            Ok(())
        })?;
        Ok((start < end).then(|| (Span::new(start, end), rect)))
    }
}

/// Every call sees the same chunks. They come in any order, unless it says otherwise.
pub trait Territory {
    /// In time order, an object's chunks that start by the end of `span`, from the last one that
    /// starts by its start.
    fn of_object(&self, key: Key, span: Span) -> Chunks;

    /// Up to `count` of the chunks that share time with `span`, and whose extent meets `area`.
    fn near(&self, span: Span, area: Rect, count: usize) -> Result<Vec<Chunk>>;

    /// The chunks that share time with `span`, and do not start before `earliest`.
    fn during(&self, span: Span, earliest: Micros) -> Result<Vec<Chunk>>;

    /// Times in rising order, with about `count` of the starts of the chunks that share time
    /// with `span` between each two.
    fn borders(&self, span: Span, count: usize) -> Result<Vec<Micros>>;
}
