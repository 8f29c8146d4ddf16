//! The exact method's peaks in time order, under a tree of their maxima.

use std::rc::Rc;

use zerocopy::little_endian::I64;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::page::{Link, Place, records};
use super::{Trajectory, spans};
use crate::error::Result;
use crate::geometry::{Longest, Span};

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct Entry {
    cover: [I64; 2],
    longest: [I64; 2],
    link: Link,
}

/// A run of peaks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PeakBranch {
    /// From the start of the first to the end of the last.
    pub cover: Span,
    /// The longest, and the earliest among equals.
    pub longest: Span,
    pub(super) level: u8,
    pub(super) index: u32,
    pub(super) place: Place,
}

pub enum PeakPage {
    Node(Rc<Vec<PeakBranch>>),
    Peaks(Rc<Vec<Span>>),
}

impl PeakBranch {
    pub(super) fn of_peaks(peaks: &[Span], index: u32, place: Place) -> Self {
        let longest: Longest = peaks.iter().copied().collect();
        Self {
            cover: Span::new(peaks[0].start, peaks[peaks.len() - 1].end),
            longest: longest.span().unwrap_or(peaks[0]),
            level: 0,
            index,
            place,
        }
    }

    pub(super) fn of_node(children: &[Self], index: u32, place: Place) -> Self {
        let longest: Longest = children.iter().map(|child| child.longest).collect();
        let (first, last) = (children[0], children[children.len() - 1]);
        Self {
            cover: Span::new(first.cover.start, last.cover.end),
            longest: longest.span().unwrap_or(first.longest),
            level: first.level + 1,
            index,
            place,
        }
    }

    pub(super) fn encode(children: &[Self], out: &mut Vec<u8>) {
        let pair = |span: Span| [span.start, span.end].map(I64::new);
        for child in children {
            let entry = Entry {
                cover: pair(child.cover),
                longest: pair(child.longest),
                link: Link::new(child.place, 0),
            };
            out.extend_from_slice(entry.as_bytes());
        }
    }
}

impl Trajectory<'_> {
    /// The root of the peaks, if there are any. It has no entry, so its two
    /// spans are merely the trajectory's.
    pub fn peak_root(&self) -> Option<PeakBranch> {
        let (count, place) = self.header.peaks.filter(|&(count, _)| count > 0)?;
        let shape = self.header.shape;
        Some(PeakBranch {
            cover: self.span(),
            longest: self.span(),
            level: shape.height(count.div_ceil(shape.leaf)),
            index: 0,
            place,
        })
    }

    pub fn peak_page(&self, branch: &PeakBranch) -> Result<PeakPage> {
        let (shape, peaks) = (self.header.shape, self.header.peak_count());
        let key = (branch.level, branch.index);
        if branch.level == 0 {
            let decode = |content: &[u8]| {
                spans::decode(content, shape.items(peaks, branch.index), self.span())
            };
            let page = self.cached(&self.cache.spans, key, branch.place, decode)?;
            return Ok(PeakPage::Peaks(page));
        }
        let decode = |content: &[u8]| {
            let count = shape.children(peaks.div_ceil(shape.leaf), branch.level, branch.index);
            let span = |[start, end]: [I64; 2]| Span::new(start.get(), end.get());
            let children: Vec<PeakBranch> = (records::<Entry>(content, count)?.iter().zip(0..))
                .map(|(entry, i)| PeakBranch {
                    cover: span(entry.cover),
                    longest: span(entry.longest),
                    level: branch.level - 1,
                    index: branch.index * shape.fan as u32 + i,
                    place: entry.link.place(),
                })
                .collect();
            spans::require_within(children.iter().map(|child| child.longest), self.span())?;
            Ok(children)
        };
        let page = self.cached(&self.cache.peak_nodes, key, branch.place, decode)?;
        Ok(PeakPage::Node(page))
    }
}
