//! A history that is stored in chunks, as one path. It keeps a few words for
//! each chunk, and opens one when it is needed.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::block::{Block, Pages};
use super::stay::{Stay, summarise};
use super::survey::{self, Portion};
use crate::build::{self, Warning};
use crate::error::{Result, push};
use crate::format::Trajectory;
use crate::geometry::{Edge, Fix, Gauge, Span, Summary, longitude};
use crate::settings::Settings;

/// At most this many chunks stay open, and fewer if their pages take too much memory.
const MOST_OPEN: usize = 128;
const MOST_BYTES: usize = 8 << 20;

/// Opens the chunk of a number.
type Opener<'a> = &'a dyn Fn(usize) -> Result<Trajectory<'a>>;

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
        let mut parts = Vec::new();
        survey::around(window, count, settings, opener, |number, chunk| {
            push(&mut parts, Portion::of(number, &chunk, window, side)?)?;
            // Those of a longer history would only push each other out.
            if parts.len() <= MOST_OPEN {
                history.keep(number, Rc::new(chunk));
            }
            Ok(())
        })?;
        parts.shrink_to_fit();
        parts.sort_unstable_by_key(|part| (part.span, part.number));
        if let Some(end) = parts.iter().map(|part| part.span.end).max() {
            Span::history(parts[0].span.start, end)?;
        }
        // The first `done` parts have taken the place of the first `taken` chunks.
        let (mut done, mut taken) = (0, 0);
        while taken < parts.len() {
            let count = survey::overlapping(&parts[taken..]);
            if count > 1 {
                parts[taken] = history.merge(&parts[taken..][..count], window, side)?;
            }
            parts.swap(done, taken);
            if let [.., before, part] = &mut parts[..=done] {
                join(before, part, &Gauge::new(settings));
            }
            (done, taken) = (done + 1, taken + count);
        }
        parts.truncate(done);
        Ok(Self { parts, ..history })
    }

    fn merge(&mut self, chunks: &[Portion], window: Span, side: f64) -> Result<Portion> {
        let built = build::merge(chunks.iter().map(|chunk| self.open(chunk)), false)?;
        built.warnings.into_iter().try_for_each(|warning| push(&mut self.warnings, warning))?;
        let number = chunks[0].number;
        let merged = Rc::new(Trajectory::open(built.value.unwrap_or_default())?);
        self.keep(number, Rc::clone(&merged));
        Portion::of(number, &merged, window, side).map(|it| Portion { merged: Some(merged), ..it })
    }

    pub fn open(&self, part: &Portion) -> Result<Rc<Trajectory<'a>>> {
        if let Some(chunk) = self.open.borrow().get(&part.number) {
            return Ok(Rc::clone(chunk));
        }
        let chunk = match &part.merged {
            Some(merged) => Rc::clone(merged),
            None => Rc::new((self.opener)(part.number)?),
        };
        self.keep(part.number, Rc::clone(&chunk));
        Ok(chunk)
    }

    fn keep(&self, number: usize, chunk: Rc<Trajectory<'a>>) {
        let mut open = self.open.borrow_mut();
        let bytes: usize = open.values().map(|chunk| chunk.cached_bytes()).sum();
        if open.len() >= MOST_OPEN || bytes > MOST_BYTES {
            // A merge outlives this list, but its cached pages must not.
            open.drain().for_each(|(_, chunk)| chunk.forget());
        }
        open.insert(number, chunk);
    }

    /// The parts that, with their borders, may meet `span`.
    fn parts_over(&self, span: Span) -> &[Portion] {
        let start = self.parts.partition_point(|part| part.span.end < span.start);
        let end = self.parts.partition_point(|part| part.span.start <= span.end);
        &self.parts[start..self.parts.len().min(end + 1)]
    }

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

/// Continues the path of the part `before` with `part`.
fn join(before: &Portion, part: &mut Portion, gauge: &Gauge) {
    let from = Fix { x: before.last_x + before.shift, ..before.last };
    if gauge.is_lonlat() {
        let turns = ((from.x - before.last.x) / longitude::TURN).round();
        let more = longitude::turns_between(before.last.x, part.first.x);
        part.shift = longitude::TURN * (turns + f64::from(more));
    }
    let to = part.first.shifted(part.shift);
    part.border = (!gauge.is_gap(&from, &to)).then_some(Edge { from, to });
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
