//! The chunks of a window that may meet a site, a page at a time.

use std::collections::VecDeque;

use super::records::{Records, Track};
use super::visits::CHUNKS_AT_A_TIME;
use crate::error::{Result, copied};
use crate::fleet::sites::Sites;
use crate::format::Trajectory;
use crate::geometry::{Fix, Span};

pub struct Passes {
    window: Span,
    /// The time that has not been read.
    left: Option<Span>,
    ready: VecDeque<Vec<u8>>,
}

impl Passes {
    pub fn new(window: Span, sites: &Sites) -> Self {
        Self { window, left: (!sites.list.is_empty()).then_some(window), ready: VecDeque::new() }
    }

    /// Gives the next chunk, after calling `see` with it as [`Sites::along`] does.
    pub fn next(
        &mut self,
        track: &Track<impl Records>,
        sites: &Sites,
        mut see: impl FnMut(&Trajectory, usize, &[Fix]) -> Result<()>,
    ) -> Result<Option<Trajectory<'static>>> {
        if let Some(left) = self.left.take_if(|_| self.ready.is_empty()) {
            track.records.chunks_over(left, |figures, value| {
                if self.ready.len() == CHUNKS_AT_A_TIME {
                    self.left = Some(Span::new(figures.span.start, left.end));
                } else if sites.may_meet(figures.extent) {
                    self.ready.push_back(copied(value)?);
                }
                Ok(self.left.is_some())
            })?;
        }
        let Some(value) = self.ready.pop_front() else { return Ok(None) };
        let chunk = track.records.open(value, track.poll)?;
        if let Some(window) = self.window.cut(chunk.span()) {
            chunk.leaves_over(window, |branch| {
                let leaf = chunk.leaf(branch)?;
                sites
                    .along(leaf.path_around(window), track.poll, |site, run| see(&chunk, site, run))
            })?;
        }
        Ok(Some(chunk))
    }
}
