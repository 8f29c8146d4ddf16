//! Nodes of the box tree: what is known of a run of edges without reading it.

use std::ops::RangeInclusive;

use zerocopy::little_endian::{F64, I64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::Header;
use super::page::{Address, Link, Tree, records};
use crate::error::{Error, Result};
use crate::geometry::{Course, Point, Rect, Span};

const HAS_GAP: u16 = 1;

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct RawBranch {
    start: I64,
    rect: [F64; 4],
    mean: [F64; 2],
    link: Link,
}

/// A leaf or a subtree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Branch {
    pub span: Span,
    /// With longitudes unwrapped, as in `mean`.
    pub rect: Rect,
    /// The time-weighted mean position. It has no meaning where there is a gap.
    pub mean: Point,
    pub has_gap: bool,
    pub(super) at: Address,
}

impl Branch {
    pub fn is_leaf(&self) -> bool {
        self.at.level == 0
    }

    pub(super) fn of_leaf(course: &Course, fixes: RangeInclusive<usize>, at: Address) -> Self {
        let path = &course.path[fixes.clone()];
        let (span, summary) = (Span::new(path[0].t, path[path.len() - 1].t), course.summary(fixes));
        let has_gap = course.gauge.has_gap(path);
        Self { span, rect: summary.rect, mean: summary.mean(), has_gap, at }
    }

    pub(super) fn of_node(children: &[Self], at: Address) -> Self {
        let first = children[0];
        let span = Span::new(first.span.start, children[children.len() - 1].span.end);
        let (mut rect, mut mean) = (first.rect, first.mean);
        for child in children {
            let weight = child.span.duration() as f64 / span.duration() as f64;
            mean.x += (child.mean.x - first.mean.x) * weight;
            mean.y += (child.mean.y - first.mean.y) * weight;
            rect = rect.union(child.rect);
        }
        let has_gap = children.iter().any(|child| child.has_gap);
        Self { span, rect, mean: rect.clamp(mean), has_gap, at }
    }

    /// The root, as the header describes it. No query needs its mean.
    pub(super) fn root(header: &Header) -> Self {
        let (rect, at) =
            (header.extent, header.shape.root(Tree::Fixes, header.leaves(), header.root));
        Self { span: header.span(), rect, mean: rect.min, has_gap: header.gaps, at }
    }

    pub(super) fn encode(children: &[Self], out: &mut Vec<u8>) {
        for child in children {
            let entry = RawBranch {
                start: child.span.start.into(),
                rect: <[f64; 4]>::from(child.rect).map(F64::new),
                mean: [child.mean.x, child.mean.y].map(F64::new),
                link: Link::new(child.at.location, if child.has_gap { HAS_GAP } else { 0 }),
            };
            out.extend_from_slice(entry.as_bytes());
        }
    }

    pub(super) fn decode_children(&self, content: &[u8], header: &Header) -> Result<Vec<Self>> {
        let shape = header.shape;
        let entries: &[RawBranch] = records(content, shape.children(header.leaves(), self.at))?;
        let children: Vec<Self> = (entries.iter().enumerate())
            .map(|(i, entry)| Self {
                span: Span::new(
                    entry.start.get(),
                    entries.get(i + 1).map_or(self.span.end, |e| e.start.get()),
                ),
                rect: entry.rect.map(F64::get).into(),
                mean: Point { x: entry.mean[0].get(), y: entry.mean[1].get() },
                has_gap: entry.link.flags.get() & HAS_GAP != 0,
                at: self.at.child(i, &entry.link, shape.fan),
            })
            .collect();
        let edges = if self.at.level == 1 { shape.leaf } else { header.fixes };
        let is_sound = |child: &Self| {
            child.span.start < child.span.end && header.is_possible(&child.rect, edges)
        };
        if children[0].span.start != self.span.start || !children.iter().all(is_sound) {
            let Address { index, level, .. } = self.at;
            let fault = format!("node {index} at level {level} has an impossible entry");
            return Err(Error::damaged(fault));
        }
        Ok(children)
    }
}
