//! A stretch of a track as the blocks of a search: one for each chunk.

use std::cell::RefCell;
use std::rc::Rc;

use super::records::{Records, Track, value_at};
use crate::calendar::Micros;
use crate::error::{Result, copied, push};
use crate::fleet::chunk::Figures;
use crate::geometry::{Edge, Fix, Point, Rect, Span, Summary, longitude};
use crate::query::path_around;
use crate::search::{Block, Pages, Stay};
use crate::settings::Settings;

/// So many values are kept from the start of a stretch, which spares reading them again.
const MOST_VALUES: usize = 32;
const MOST_PATHS: usize = 8;

pub struct Stretch<'a, R> {
    track: &'a Track<R>,
    /// Their longitudes continue those of the blocks before.
    pub blocks: Vec<Block>,
    /// The mean position and the number of fixes of each block.
    contents: Vec<(Point, usize)>,
    values: Vec<Vec<u8>>,
    /// The chunks that were opened last, by their start.
    paths: RefCell<Vec<(Micros, Rc<Vec<Fix>>)>>,
}

impl<'a, R: Records> Stretch<'a, R> {
    pub fn new(track: &'a Track<R>, span: Span) -> Result<Self> {
        let (mut blocks, mut contents, mut values) = (Vec::new(), Vec::new(), Vec::new());
        // The longitude at which the last block ends if it had to be opened, and its shift.
        let (mut reached, mut shift) = (None::<f64>, 0.0);
        let turns = |degrees: f64| longitude::TURN * (degrees / longitude::TURN).round();
        track.records.chunks_over(span, |figures, value| {
            let Figures { span, mut extent, mut mean, has_gap, fixes, .. } = *figures;
            if track.setup.is_lonlat() && extent.width() >= longitude::TURN {
                let path = track.path(value)?;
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
            if values.len() < MOST_VALUES {
                values.push(copied(value)?);
            }
            Ok(false)
        })?;
        Ok(Self { track, blocks, contents, values, paths: RefCell::default() })
    }

    fn path(&self, block: &Block) -> Result<Rc<Vec<Fix>>> {
        let (start, mut paths) = (block.span.start, self.paths.borrow_mut());
        if let Some((_, path)) = paths.iter().find(|(known, _)| *known == start) {
            return Ok(Rc::clone(path));
        }
        let number = self.blocks.partition_point(|other| other.span.start < start);
        let path = Rc::new(match self.values.get(number) {
            Some(value) => self.track.path(value)?,
            None => self.track.path(&value_at(&self.track.records, start)?)?,
        });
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

impl<R: Records> Pages for Stretch<'_, R> {
    fn append_path(&self, block: &Block, window: Span, _: bool, path: &mut Vec<Fix>) -> Result<()> {
        block.append(path_around(&self.path(block)?, window), path)
    }
}
