//! A history that is stored in chunks, as one path. It keeps a few words for
//! each chunk, and opens one when it is needed.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::block::{Block, Pages};
use super::stay::{Stay, summarise};
use super::survey::{self, Chunk, Ends, Stays};
use crate::build::{Warning, merge_paths};
use crate::error::{Result, push, reserve};
use crate::format::Trajectory;
use crate::geometry::{Edge, Fix, Gauge, Span, Summary, longitude};
use crate::settings::Settings;

/// At most this many chunks stay open, and fewer if their pages take too much memory.
const MOST_OPEN: usize = 128;
const MOST_BYTES: usize = 8 << 20;

/// Opens the chunk of a number.
type Opener<'a> = &'a dyn Fn(usize) -> Result<Trajectory<'a>>;

/// A chunk, or the merge of chunks that overlap.
pub struct Portion {
    pub span: Span,
    /// The number of the chunk, or of the first of them.
    number: usize,
    merged: Option<Rc<Vec<u8>>>,
    /// The degrees to add to its longitudes, so that it continues the path of the parts before it.
    shift: f64,
    /// The edge from the part before, unless that is a gap. It lasts no time
    /// if they share a fix.
    pub border: Option<Edge>,
    /// If they are known already.
    pub stays: Option<Stays>,
}

struct Shared(Rc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub struct History<'a> {
    /// In time order.
    pub parts: Vec<Portion>,
    pub warnings: Vec<Warning>,
    opener: Opener<'a>,
    open: RefCell<FxHashMap<usize, Rc<Trajectory<'a>>>>,
}

impl<'a> History<'a> {
    /// The parts in and next to `window`, of `count` chunks that must all have `settings`.
    /// `side` is that of the search.
    pub fn new(
        count: usize,
        opener: Opener<'a>,
        settings: &Settings,
        side: f64,
        window: Span,
    ) -> Result<Self> {
        let mut history =
            Self { parts: Vec::new(), warnings: Vec::new(), opener, open: RefCell::default() };
        let mut chunks = Vec::new();
        survey::around(window, count, settings, opener, |number, chunk| {
            push(&mut chunks, Chunk::of(number, &chunk, window, side)?)?;
            // Those of a longer history would only push each other out.
            if chunks.len() <= MOST_OPEN {
                history.keep(number, chunk);
            }
            Ok(())
        })?;
        chunks.shrink_to_fit();
        chunks.sort_unstable_by_key(|chunk| (chunk.span, chunk.number));
        if let Some(end) = chunks.iter().map(|chunk| chunk.span.end).max() {
            Span::history(chunks[0].span.start, end)?;
        }
        // The last fix so far, as recorded and on the path.
        let (gauge, mut previous) = (Gauge::new(settings), None::<(Fix, Fix)>);
        let groups = survey::overlapping_groups(&chunks)?;
        reserve(&mut history.parts, groups.len())?;
        for group in groups {
            let (mut part, ends) = history.part_of(group)?;
            if let Some((recorded, on_path)) = previous {
                if settings.is_lonlat() {
                    let turns = ((on_path.x - recorded.x) / longitude::TURN).round();
                    let more = longitude::turns_between(recorded.x, ends.first.x);
                    part.shift = longitude::TURN * (turns + f64::from(more));
                }
                part.border = Some(Edge::new(on_path, ends.first.shifted(part.shift)))
                    .filter(|edge| !gauge.is_gap(&edge.from, &edge.to));
            }
            previous = Some((ends.last, ends.last_on_path.shifted(part.shift)));
            history.parts.push(part);
        }
        Ok(history)
    }

    /// One chunk, or the merge of several, not yet joined to the part before.
    fn part_of(&mut self, group: &[Chunk]) -> Result<(Portion, Ends)> {
        let Chunk { span, number, ends, stays } = group[0];
        let mut part = Portion { span, number, merged: None, shift: 0.0, border: None, stays };
        if group.len() == 1 {
            return Ok((part, ends));
        }
        let built = merge_paths(group.iter().map(|chunk| self.chunk(chunk.number, None)))?;
        built.warnings.into_iter().try_for_each(|warning| push(&mut self.warnings, warning))?;
        part.merged = built.value.map(Rc::new);
        self.open.borrow_mut().remove(&number);
        let merged = self.open(&part)?;
        Ok((Portion { span: merged.span(), stays: None, ..part }, Ends::of(&merged)?))
    }

    pub fn open(&self, part: &Portion) -> Result<Rc<Trajectory<'a>>> {
        self.chunk(part.number, part.merged.as_ref())
    }

    fn chunk(&self, number: usize, merged: Option<&Rc<Vec<u8>>>) -> Result<Rc<Trajectory<'a>>> {
        if let Some(chunk) = self.open.borrow().get(&number) {
            return Ok(Rc::clone(chunk));
        }
        let mut chunk = (self.opener)(number)?;
        if let Some(value) = merged {
            chunk = Trajectory::open(Shared(Rc::clone(value)), chunk.poll)?;
        }
        Ok(self.keep(number, chunk))
    }

    fn keep(&self, number: usize, chunk: Trajectory<'a>) -> Rc<Trajectory<'a>> {
        let mut open = self.open.borrow_mut();
        let bytes: usize = open.values().map(|chunk| chunk.cached_bytes()).sum();
        if open.len() >= MOST_OPEN || bytes > MOST_BYTES {
            open.clear();
        }
        Rc::clone(open.entry(number).or_insert(Rc::new(chunk)))
    }

    /// The parts that, with their borders, may meet `span`.
    fn parts_over(&self, span: Span) -> &[Portion] {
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
                push(&mut blocks, Block::new(edge.span(), edge.rect(), false))?;
            }
            if let Some(inside) = stretch.cut(part.span) {
                for block in Block::leaves(&*self.open(part)?, inside)? {
                    push(&mut blocks, block.shifted(part.shift))?;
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
