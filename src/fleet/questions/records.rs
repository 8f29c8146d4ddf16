//! What the questions read of one object.

use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, copied, push};
use crate::fleet::chunk::{Figures, path};
use crate::fleet::setup::Setup;
use crate::format::Trajectory;
use crate::geometry::context::Runs;
use crate::geometry::{Fix, Rect, Span, longitude};
use crate::query::Part;

/// The chunks **over** a span are the last that starts at or before its start, and those after it
/// that start in the span. The rows over a span are chosen in the same way.
pub trait Records: Clone + 'static {
    /// Calls `see` with the figures and the value of each chunk over `span`, in time order, until
    /// it returns true. `see` must not use the records.
    fn chunks_over(
        &self,
        span: Span,
        see: impl FnMut(&Figures, &[u8]) -> Result<bool>,
    ) -> Result<()>;

    /// In time order.
    fn strays_in(&self, span: Span) -> Result<Vec<Fix>>;

    /// The first `count` rows of the timeline over `span`. They lack the ends of trips.
    fn rows_over(&self, span: Span, count: usize) -> Result<Vec<Part>>;

    /// The first `count` chunks over `span` with a `longest_stay` of at least `least`. The longest
    /// comes first, and the earliest among equals.
    fn bounds_over(&self, span: Span, least: Micros, count: usize) -> Result<Vec<Bound>>;

    /// The last chunk that starts in `span` and is not one stay from end to end.
    fn last_moving(&self, span: Span) -> Result<Option<Span>>;

    fn runs(&self, poll: Poll) -> ChunkRuns<Self> {
        ChunkRuns(self.clone(), poll)
    }

    /// Opens one of the chunks, so that its assumed time is that of the whole track.
    fn open(&self, value: Vec<u8>, poll: Poll) -> Result<Trajectory<'static>> {
        Ok(Trajectory::open(value, poll)?.as_chunk_of(self.runs(poll)))
    }
}

/// An object's chunks, read for their fixes.
pub struct ChunkRuns<R>(R, Poll);

impl<R: Records> Runs for ChunkRuns<R> {
    fn run_at(&self, span: Span) -> Result<Vec<Fix>> {
        const MOST_FIXES: usize = 1 << 13;
        let mut fixes = Vec::new();
        self.0.chunks_over(span, |_, value| {
            fixes.pop();
            Trajectory::open(value, self.1)?.append_fixes(&mut fixes)?;
            Ok(fixes.len() > MOST_FIXES)
        })?;
        Ok(fixes)
    }
}

/// A chunk and its [`Figures::longest_stay`].
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub chunk: Span,
    pub longest_stay: Micros,
}

/// The whole track of an object.
#[derive(Clone)]
pub struct Track<R> {
    pub records: R,
    /// From its first fix to its last.
    pub span: Span,
    pub setup: Setup,
    pub poll: Poll,
}

impl<R: Records> Track<R> {
    /// The fixes of a chunk, with their longitudes unwrapped as in its extent.
    pub(super) fn path(&self, value: &[u8]) -> Result<Vec<Fix>> {
        let fixes = Trajectory::open(value, self.poll)?.fixes()?;
        let mut path = path(&fixes, &self.setup.gauge)?.into_owned();
        if self.setup.is_lonlat() {
            let east = longitude::normalising_shift(Rect::around(&path).min.x);
            path.iter_mut().for_each(|fix| fix.x += east);
        }
        Ok(path)
    }
}

/// The values of the first `count` chunks over `span`.
pub(super) fn page(records: &impl Records, span: Span, count: usize) -> Result<Vec<Vec<u8>>> {
    let mut chunks = Vec::new();
    records.chunks_over(span, |_, value| {
        push(&mut chunks, copied(value)?)?;
        Ok(chunks.len() >= count)
    })?;
    Ok(chunks)
}

/// The value of the chunk that starts at `t`.
pub(super) fn value_at(records: &impl Records, t: Micros) -> Result<Vec<u8>> {
    Ok(page(records, Span::new(t, t), 1)?.pop().unwrap_or_default())
}
