//! Nodes of the box tree: what is known of a run of edges without reading it.

use std::ops::RangeInclusive;

use zerocopy::little_endian::{F64, I64};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::Header;
use super::page::{Link, Place, records};
use crate::error::{Error, Result};
use crate::geometry::{Course, Point, Rect, Span};

const HAS_GAP: u16 = 1;

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Entry {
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
    /// 0 for a leaf.
    pub(super) level: u8,
    /// Its number within its level.
    pub(super) index: u32,
    pub(super) place: Place,
}

impl Branch {
    pub fn is_leaf(&self) -> bool {
        self.level == 0
    }

    pub(super) fn of_leaf(
        course: &Course,
        fixes: RangeInclusive<usize>,
        index: u32,
        place: Place,
    ) -> Self {
        let (path, gauge) = (&course.path[fixes.clone()], &course.gauge);
        let (span, summary) = (Span::new(path[0].t, path[path.len() - 1].t), course.summary(fixes));
        Self {
            span,
            rect: summary.rect,
            mean: summary.mean(),
            has_gap: gauge.may_hold_gap(span.duration())
                && path.windows(2).any(|edge| gauge.is_gap(&edge[0], &edge[1])),
            level: 0,
            index,
            place,
        }
    }

    pub(super) fn of_node(children: &[Self], index: u32, place: Place) -> Self {
        let first = children[0];
        let span = Span::new(first.span.start, children[children.len() - 1].span.end);
        let (mut rect, mut mean) = (first.rect, first.mean);
        for child in children {
            let weight = child.span.duration() as f64 / span.duration() as f64;
            mean.x += (child.mean.x - first.mean.x) * weight;
            mean.y += (child.mean.y - first.mean.y) * weight;
            rect = rect.union(child.rect);
        }
        Self {
            span,
            rect,
            mean: rect.clamp(mean),
            has_gap: children.iter().any(|child| child.has_gap),
            level: first.level + 1,
            index,
            place,
        }
    }

    /// The root, as the header describes it. No query needs its mean.
    pub(super) fn root(header: &Header) -> Self {
        Self {
            span: header.span(),
            rect: header.extent,
            mean: header.extent.min,
            has_gap: header.gaps,
            level: header.shape.height(header.leaves()),
            index: 0,
            place: header.root,
        }
    }

    pub(super) fn encode(children: &[Self], out: &mut Vec<u8>) {
        for child in children {
            let entry = Entry {
                start: child.span.start.into(),
                rect: <[f64; 4]>::from(child.rect).map(F64::new),
                mean: [child.mean.x, child.mean.y].map(F64::new),
                link: Link::new(child.place, if child.has_gap { HAS_GAP } else { 0 }),
            };
            out.extend_from_slice(entry.as_bytes());
        }
    }

    pub(super) fn decode_children(&self, content: &[u8], header: &Header) -> Result<Vec<Self>> {
        let shape = header.shape;
        let count = shape.children(header.leaves(), self.level, self.index);
        let entries: &[Entry] = records(content, count)?;
        let children: Vec<Self> = (entries.iter().enumerate())
            .map(|(i, entry)| Self {
                span: Span::new(
                    entry.start.get(),
                    entries.get(i + 1).map_or(self.span.end, |e| e.start.get()),
                ),
                rect: entry.rect.map(F64::get).into(),
                mean: Point { x: entry.mean[0].get(), y: entry.mean[1].get() },
                has_gap: entry.link.flags.get() & HAS_GAP != 0,
                level: self.level - 1,
                index: self.index * shape.fan as u32 + i as u32,
                place: entry.link.place(),
            })
            .collect();
        let edges = if self.level == 1 { shape.leaf } else { header.fixes };
        let is_sound = |child: &Self| {
            child.span.start < child.span.end && header.is_possible(&child.rect, edges)
        };
        if children[0].span.start != self.span.start || !children.iter().all(is_sound) {
            return Err(Error::damaged(format!(
                "node {} at level {} has an impossible entry",
                self.index, self.level
            )));
        }
        Ok(children)
    }
}
