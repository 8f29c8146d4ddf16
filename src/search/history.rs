//! A history that is stored in chunks, as one path. It keeps a few words for
//! each chunk, and opens one when it is needed.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::block::{Block, Pages};
use super::stay::{Stay, summarise};
use crate::build::{Warning, merge};
use crate::error::{Result, collect, push};
use crate::format::Trajectory;
use crate::geometry::{Edge, Fix, Gauge, Span, Summary, longitude};
use crate::settings::Settings;

/// So many chunks stay open, unless their pages take more than the bytes.
const MOST_OPEN: usize = 128;
const MOST_BYTES: usize = 8 << 20;

/// Opens the chunk of a number.
type Opener<'a> = &'a dyn Fn(usize) -> Result<Trajectory<'a>>;

/// A chunk, or the merge of chunks that overlap.
pub struct Part {
    pub span: Span,
    /// The number of the chunk, or of the first of them.
    number: usize,
    merged: Option<Rc<Vec<u8>>>,
    /// The degrees that continue the path of the parts before it.
    shift: f64,
    /// The edge from the part before, unless that is a gap. It lasts no time
    /// if they share a fix.
    pub border: Option<Edge>,
}

struct Shared(Rc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub struct History<'a> {
    /// In time order.
    pub parts: Vec<Part>,
    pub warnings: Vec<Warning>,
    opener: Opener<'a>,
    open: RefCell<FxHashMap<usize, Rc<Trajectory<'a>>>>,
}

impl<'a> History<'a> {
    /// The parts in and next to `window`, of `count` chunks that must all have `settings`.
    pub fn new(
        count: usize,
        opener: Opener<'a>,
        settings: &Settings,
        window: Span,
    ) -> Result<Self> {
        let mut history =
            Self { parts: Vec::new(), warnings: Vec::new(), opener, open: RefCell::default() };
        let mut chunks = collect((0..count).map(|number| {
            let chunk = history.chunk(number, None)?;
            (chunk.poll)();
            settings.require_same(chunk.settings()).map(|()| (chunk.span(), number))
        }))?;
        chunks.sort_unstable();
        let groups = history.overlapping_groups(&chunks)?;
        // An edge into the window may come from the nearest group outside it.
        let end = groups.partition_point(|(span, _)| span.start <= window.end);
        let start = groups.partition_point(|(span, _)| span.end < window.start);
        for &(span, group) in &groups[start.saturating_sub(1)..groups.len().min(end + 1)] {
            let (number, mut merged) = (group[0].1, None);
            if group.len() > 1 {
                let built = merge(group.iter().map(|&(_, number)| history.chunk(number, None)))?;
                built.warnings.into_iter().try_for_each(|w| push(&mut history.warnings, w))?;
                merged = built.value.map(Rc::new);
                history.open.borrow_mut().remove(&number);
            }
            push(&mut history.parts, Part { span, number, merged, shift: 0.0, border: None })?;
        }
        history.join_parts(settings)?;
        Ok(history)
    }

    /// Groups sorted chunks. Two that only share one and the same fix stay apart.
    fn overlapping_groups<'c>(&self, chunks: &'c [Entry]) -> Result<Vec<(Span, &'c [Entry])>> {
        let mut groups: Vec<(Span, &[Entry])> = Vec::new();
        for (i, &(own @ Span { start, end }, number)) in chunks.iter().enumerate() {
            let position = |number| self.chunk(number, None)?.position_at(start);
            let overlaps = match groups.last() {
                Some((span, [(_, only)])) if span.end == start => {
                    start == end || position(*only)? != position(number)?
                }
                last => last.is_some_and(|(span, _)| span.end >= start),
            };
            match groups.last_mut() {
                Some((span, group)) if overlaps => {
                    (span.end, *group) = (span.end.max(end), &chunks[i - group.len()..=i]);
                }
                _ => push(&mut groups, (own, &chunks[i..=i]))?,
            }
        }
        Ok(groups)
    }

    /// Gives each part its shift and its border.
    fn join_parts(&mut self, settings: &Settings) -> Result<()> {
        if let (Some(first), Some(last)) = (self.parts.first(), self.parts.last()) {
            Span::history(first.span.start, last.span.end)?;
        }
        let gauge = Gauge::new(settings);
        // The last fix so far, as recorded and on the path.
        let mut previous: Option<(Fix, Fix)> = None;
        for i in 0..self.parts.len() {
            let chunk = self.open(&self.parts[i])?;
            let first = chunk.leaf_at(chunk.span().start)?.recorded()[0];
            let shift = match previous {
                Some((recorded, on_path)) if settings.is_lonlat() => {
                    let turns = ((on_path.x - recorded.x) / longitude::TURN).round();
                    longitude::TURN
                        * (turns + f64::from(longitude::turns_between(recorded.x, first.x)))
                }
                _ => 0.0,
            };
            self.parts[i].shift = shift;
            self.parts[i].border = previous
                .map(|(_, from)| Edge::new(from, first.shifted(shift)))
                .filter(|edge| !gauge.is_gap(&edge.from, &edge.to));
            let leaf = chunk.leaf_at(chunk.span().end)?;
            let last = leaf.path().len() - 1;
            previous = Some((leaf.recorded()[last], leaf.path()[last].shifted(shift)));
        }
        Ok(())
    }

    pub fn open(&self, part: &Part) -> Result<Rc<Trajectory<'a>>> {
        self.chunk(part.number, part.merged.as_ref())
    }

    fn chunk(&self, number: usize, merged: Option<&Rc<Vec<u8>>>) -> Result<Rc<Trajectory<'a>>> {
        let mut open = self.open.borrow_mut();
        if let Some(chunk) = open.get(&number) {
            return Ok(Rc::clone(chunk));
        }
        let bytes: usize = open.values().map(|chunk| chunk.cached_bytes()).sum();
        if open.len() >= MOST_OPEN || bytes > MOST_BYTES {
            open.clear();
        }
        let mut chunk = (self.opener)(number)?;
        if let Some(value) = merged {
            chunk = Trajectory::open(Shared(Rc::clone(value)), chunk.poll)?;
        }
        Ok(Rc::clone(open.entry(number).or_insert(Rc::new(chunk))))
    }

    /// The parts that, with their borders, may meet `span`.
    fn parts_over(&self, span: Span) -> &[Part] {
        let start = self.parts.partition_point(|part| part.span.end < span.start);
        let end = self.parts.partition_point(|part| part.span.start <= span.end);
        &self.parts[start..self.parts.len().min(end + 1)]
    }

    /// The blocks that cover a stretch.
    pub fn blocks(&self, stretch: Span) -> Result<Vec<Block>> {
        let mut blocks = Vec::new();
        for part in self.parts_over(stretch) {
            let border = part.border.filter(|edge| edge.span().cut(stretch).is_some());
            if let Some(edge) = border.filter(|edge| edge.span().duration() > 0) {
                push(&mut blocks, Block::of_edge(edge))?;
            }
            if let Some(inside) = stretch.cut(part.span) {
                let known = blocks.len();
                Block::append_leaves(&*self.open(part)?, inside, &mut blocks)?;
                for block in &mut blocks[known..] {
                    *block = block.shifted(part.shift);
                }
            }
        }
        Ok(blocks)
    }

    /// `span` is a stay under `settings`.
    pub fn stay(&self, span: Span, settings: &Settings) -> Result<Stay> {
        let (mut summary, mut fixes) = (Summary::new(span.duration()), 0);
        for part in self.parts_over(span) {
            if let Some(edge) = part.border {
                summary.add_edge(edge, span, &Gauge::new(settings));
                fixes -= usize::from(edge.span().duration() == 0 && span.holds(edge.to.t));
            }
            if let Some(inside) = span.cut(part.span) {
                let (piece, count) = summarise(&*self.open(part)?, inside)?;
                let (rect, mean) =
                    (piece.rect.shifted(part.shift), piece.mean().shifted(part.shift));
                summary.add(rect, mean, inside.duration());
                fixes += count;
            }
        }
        Ok(Stay::new(span, fixes, &summary, settings))
    }
}

/// A chunk's span and its number.
type Entry = (Span, usize);

impl Pages for History<'_> {
    fn append_path(
        &self,
        block: &Block,
        window: Span,
        keep: bool,
        path: &mut Vec<Fix>,
    ) -> Result<()> {
        let part = &self.parts[self.parts.partition_point(|part| part.span.end < block.span.end)];
        match part.border.filter(|_| block.span.start < part.span.start) {
            Some(edge) => block.append(&[edge.from, edge.to], path),
            None => self.open(part)?.append_path(block, window, keep, path),
        }
    }
}
