//! Runs of edges that a search knows by their box until it needs their fixes.

use crate::error::{Result, reserve};
use crate::format::{Branch, Trajectory};
use crate::geometry::{Edge, Fix, Rect, Span};

/// A leaf, or the edge between two chunks. In a list, each block starts with
/// the fix that ends the one before.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub span: Span,
    pub rect: Rect,
    pub has_gap: bool,
    content: Content<'a>,
}

#[derive(Clone, Copy)]
enum Content<'a> {
    /// With the degrees to add to its longitudes.
    Leaf(&'a Trajectory<'a>, Branch, f64),
    Edge(Edge),
}

impl<'a> Block<'a> {
    /// Appends the leaves that cover `window`, which lies within the
    /// trajectory's span.
    pub fn append_leaves(
        trajectory: &'a Trajectory<'a>,
        window: Span,
        blocks: &mut Vec<Self>,
    ) -> Result<()> {
        trajectory.leaves_over(window, |branch| {
            blocks.push(Self {
                span: branch.span,
                rect: branch.rect,
                has_gap: branch.has_gap,
                content: Content::Leaf(trajectory, *branch, 0.0),
            });
        })
    }

    /// An edge that is no gap.
    pub fn of_edge(edge: Edge) -> Self {
        Self { span: edge.span(), rect: edge.rect(), has_gap: false, content: Content::Edge(edge) }
    }

    pub fn shifted(mut self, east: f64) -> Self {
        self.rect = self.rect.shifted(east);
        match &mut self.content {
            Content::Leaf(_, _, shift) => *shift += east,
            Content::Edge(edge) => {
                *edge = Edge::new(edge.from.shifted(east), edge.to.shifted(east))
            }
        }
        self
    }

    /// Appends the fixes in and next to `window` that are later than those in
    /// `path`. `keep` leaves the leaf in the cache.
    pub fn append_path(&self, window: Span, keep: bool, path: &mut Vec<Fix>) -> Result<()> {
        let mut append = |fixes: &[Fix], shift: f64| {
            let is_known = |fix: &&Fix| path.last().is_some_and(|last| fix.t <= last.t);
            let new = &fixes[fixes.iter().take_while(is_known).count()..];
            reserve(path, new.len())?;
            path.extend(new.iter().map(|fix| fix.shifted(shift)));
            Ok(())
        };
        match self.content {
            Content::Leaf(trajectory, branch, shift) if keep => {
                append(trajectory.leaf(&branch)?.path_around(window), shift)
            }
            Content::Leaf(trajectory, branch, shift) => {
                append(trajectory.leaf_once(&branch)?.path_around(window), shift)
            }
            Content::Edge(edge) => append(&[edge.from, edge.to], 0.0),
        }
    }
}
