//! A stretch of a track as the blocks of a search: one for each chunk.

use std::cell::RefCell;
use std::rc::Rc;

use super::pieces::Pieces;
use super::track::{Packed, Row, Track};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::fleet::chunk::{Figures, path};
use crate::format::Trajectory;
use crate::geometry::{Edge, Fix, Point, Rect, Span, Summary, longitude, path_around, silence};
use crate::query::assumed;
use crate::search::{Block, Pages, Stay};
use crate::settings::Settings;

/// So many chunks are kept from the start of a stretch, which spares reading them again.
const MOST_CHUNKS: usize = 4096;
const MOST_PATHS: usize = 8;
/// The assumed time in more chunks than this is added up from the rows of the timeline.
const MOST_OPENED: usize = 4;

pub struct Stretch<'a> {
    track: &'a Track,
    /// Their longitudes continue those of the blocks before.
    pub blocks: Vec<Block>,
    /// The mean position and the number of fixes of each block.
    contents: Vec<(Point, usize)>,
    chunks: Vec<Rc<Packed>>,
    /// The chunks that were opened last, by their start.
    paths: RefCell<Vec<(Micros, Rc<Vec<Fix>>)>>,
}

impl<'a> Stretch<'a> {
    pub fn new(track: &'a Track, span: Span) -> Result<Self> {
        let (mut blocks, mut contents, mut chunks) = (Vec::new(), Vec::new(), Vec::new());
        // The longitude at which the last block ends if it had to be opened, and its shift.
        let (mut reached, mut shift) = (None::<f64>, 0.0);
        let turns = |degrees: f64| longitude::TURN * (degrees / longitude::TURN).round();
        for chunk in track.chunks(span) {
            let chunk = chunk?;
            let Figures { span, mut extent, mut mean, has_gap, fixes, .. } = chunk.figures;
            if track.setup.is_lonlat() && extent.width() >= longitude::TURN {
                let path = unwrapped(track, &chunk)?;
                let (first, last) = (path[0].x, path[path.len() - 1].x);
                let border = reached.unwrap_or(first + longitude::normalising_shift(first) + shift);
                let mut summary = Summary::new(span.duration());
                summary.add_path(&path, &track.setup.gauge);
                (extent, mean, shift) = (summary.rect, summary.mean(), turns(border - first));
                reached = Some(last + shift);
            } else if let Some(border) = reached.take() {
                shift = turns(border - extent.centre().x);
            }
            push(&mut blocks, Block::new(span, extent, has_gap).shifted(shift))?;
            push(&mut contents, (mean.shifted(shift), fixes))?;
            if chunks.len() < MOST_CHUNKS {
                chunks.push(chunk);
            }
        }
        Ok(Self { track, blocks, contents, chunks, paths: RefCell::default() })
    }

    pub fn assumed(&self, span: Span) -> Result<Micros> {
        let (track, limit) = (self.track, self.track.setup.assumed_after);
        let first = self.blocks.partition_point(|block| block.span.end <= span.start);
        let end = self.blocks.partition_point(|block| block.span.start < span.end).max(first);
        if end - first > MOST_OPENED {
            let mut pieces = Pieces::default();
            let of_row = |Row { part, .. }| {
                part.span.cut(span).map_or(Ok(0), |span| pieces.assumed(track, &part, span))
            };
            return track.rows(span)?.into_iter().map(of_row).sum();
        }
        let is_brief = |[from, to]: &[Fix; 2]| to.t - from.t <= limit.unwrap_or(silence::SHORTEST);
        let of_block = |block: &Block| match path_around(&self.path(block)?, span)
            .array_windows()
            .all(is_brief)
        {
            true => Ok(0),
            false => assumed(&track.open(&*self.chunk(block.span.start)?)?, span, limit),
        };
        self.blocks[first..end].iter().map(of_block).sum()
    }

    fn chunk(&self, start: Micros) -> Result<Rc<Packed>> {
        let number = self.blocks.partition_point(|other| other.span.start < start);
        self.chunks.get(number).cloned().map_or_else(|| self.track.chunk_at(start), Ok)
    }

    fn path(&self, block: &Block) -> Result<Rc<Vec<Fix>>> {
        let (start, mut paths) = (block.span.start, self.paths.borrow_mut());
        if let Some((_, path)) = paths.iter().find(|(known, _)| *known == start) {
            return Ok(Rc::clone(path));
        }
        let path = Rc::new(unwrapped(self.track, &*self.chunk(start)?)?);
        if paths.len() == MOST_PATHS {
            paths.remove(0);
        }
        paths.push((start, Rc::clone(&path)));
        Ok(path)
    }

    /// `span` is a stay under `settings`.
    pub fn stay(&self, span: Span, settings: &Settings) -> Result<Stay> {
        let (mut summary, mut count) = (Summary::new(span.duration()), 0);
        let (mut path, mut counted) = (Vec::new(), Micros::MIN);
        for (block, &(mean, fixes)) in self.blocks.iter().zip(&self.contents) {
            let Some(part) = block.span.cut(span) else { continue };
            if span.start < part.start && part.end < span.end {
                summary.add(block.rect, mean, part.duration());
                count += fixes.saturating_sub(1);
            } else {
                path.clear();
                self.append_path(block, part, true, &mut path)?;
                if let [only] = path[..] {
                    summary.add(Rect::of(only.point()), only.point(), 0);
                }
                for &[from, to] in path.array_windows() {
                    summary.add_edge(Edge::new(from, to), part, &self.track.setup.gauge);
                }
                count += path.iter().filter(|fix| counted < fix.t && part.holds(fix.t)).count();
            }
            counted = part.end;
        }
        Ok(Stay::new(span, count, &summary, settings))
    }
}

/// The fixes of a chunk, with their longitudes unwrapped as in its extent.
fn unwrapped(track: &Track, chunk: &Packed) -> Result<Vec<Fix>> {
    let fixes = Trajectory::open(&chunk.value)?.fixes()?;
    let mut path = path(&fixes, &track.setup.gauge)?.into_owned();
    if track.setup.is_lonlat() {
        let east = longitude::normalising_shift(Rect::around(&path).min.x);
        path.iter_mut().for_each(|fix| fix.x += east);
    }
    Ok(path)
}

impl Pages for Stretch<'_> {
    fn append_path(&self, block: &Block, window: Span, _: bool, path: &mut Vec<Fix>) -> Result<()> {
        block.append(path_around(&self.path(block)?, window), path)
    }
}
