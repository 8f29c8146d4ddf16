//! Runs of edges that a search knows by their box until it needs their fixes.

use crate::error::{Result, push, reserve};
use crate::format::Trajectory;
use crate::geometry::{Fix, Rect, Span};

/// A leaf, a chunk of a fleet, or the edge between two chunks. In a list, each block starts with
/// the fix that ends the one before.
#[derive(Clone, Copy)]
pub struct Block {
    pub span: Span,
    pub rect: Rect,
    pub has_gap: bool,
    /// The degrees to add to the longitudes of its fixes.
    shift: f64,
}

/// Where the fixes of blocks are.
pub trait Pages {
    /// Appends the block's fixes that lie in or next to `window` and are later than the end of
    /// `path`. With `keep`, a leaf that is read stays in the cache.
    fn append_path(
        &self,
        block: &Block,
        window: Span,
        keep: bool,
        path: &mut Vec<Fix>,
    ) -> Result<()>;
}

impl Block {
    pub fn new(span: Span, rect: Rect, has_gap: bool) -> Self {
        Self { span, rect, has_gap, shift: 0.0 }
    }

    pub fn leaves(trajectory: &Trajectory, window: Span) -> Result<Vec<Self>> {
        let mut blocks = Vec::new();
        trajectory.leaves_over(window, |leaf| {
            push(&mut blocks, Self::new(leaf.span, leaf.rect, leaf.has_gap))
        })?;
        Ok(blocks)
    }

    pub fn shifted(self, east: f64) -> Self {
        Self { rect: self.rect.shifted(east), shift: self.shift + east, ..self }
    }

    /// Appends those of the block's `fixes` that are later than the end of `path`.
    pub fn append(&self, fixes: &[Fix], path: &mut Vec<Fix>) -> Result<()> {
        let is_known = |fix: &&Fix| path.last().is_some_and(|last| fix.t <= last.t);
        let new = &fixes[fixes.iter().take_while(is_known).count()..];
        reserve(path, new.len())?;
        path.extend(new.iter().map(|fix| fix.shifted(self.shift)));
        Ok(())
    }
}

impl Pages for Trajectory<'_> {
    fn append_path(
        &self,
        block: &Block,
        window: Span,
        keep: bool,
        path: &mut Vec<Fix>,
    ) -> Result<()> {
        let branch = self.branch_at(block.span.start)?;
        match keep {
            true => block.append(self.leaf(&branch)?.path_around(window), path),
            false => block.append(self.leaf_once(&branch)?.path_around(window), path),
        }
    }
}
