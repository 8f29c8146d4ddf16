//! Nodes of the tree of peaks: what is known of a run of them without reading it.

use zerocopy::little_endian::I64;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::page::{Link, Place, records};
use super::{Header, spans};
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

    pub(super) fn decode_children(&self, content: &[u8], header: &Header) -> Result<Vec<Self>> {
        let shape = header.shape;
        let pages = header.peak_count().div_ceil(shape.leaf);
        let count = shape.children(pages, self.level, self.index);
        let span = |[start, end]: [I64; 2]| Span::new(start.get(), end.get());
        let children: Vec<Self> = (records::<Entry>(content, count)?.iter().zip(0..))
            .map(|(entry, i)| Self {
                cover: span(entry.cover),
                longest: span(entry.longest),
                level: self.level - 1,
                index: self.index * shape.fan as u32 + i,
                place: entry.link.place(),
            })
            .collect();
        spans::require_within(children.iter().map(|child| child.longest), header.span())?;
        Ok(children)
    }
}
