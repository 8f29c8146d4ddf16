//! Nodes of the tree of peaks: what is known of a run of them without reading it.

use zerocopy::little_endian::I64;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::page::{Address, Link, records};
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
    pub(super) at: Address,
}

impl PeakBranch {
    pub(super) fn of_peaks(peaks: &[Span], at: Address) -> Self {
        let longest: Longest = peaks.iter().copied().collect();
        let cover = Span::new(peaks[0].start, peaks[peaks.len() - 1].end);
        Self { cover, longest: longest.span().unwrap_or(peaks[0]), at }
    }

    pub(super) fn of_node(children: &[Self], at: Address) -> Self {
        let longest: Longest = children.iter().map(|child| child.longest).collect();
        let cover = Span::new(children[0].cover.start, children[children.len() - 1].cover.end);
        Self { cover, longest: longest.span().unwrap_or(children[0].longest), at }
    }

    pub(super) fn encode(children: &[Self], out: &mut Vec<u8>) {
        for Self { cover, longest, at } in children {
            let [cover, longest] =
                [cover, longest].map(|span| [span.start, span.end].map(I64::new));
            out.extend_from_slice(
                Entry { cover, longest, link: Link::new(at.location, 0) }.as_bytes(),
            );
        }
    }

    pub(super) fn decode_children(&self, content: &[u8], header: &Header) -> Result<Vec<Self>> {
        let shape = header.shape;
        let count = shape.children(header.peak_count().div_ceil(shape.leaf), self.at);
        let span = |[start, end]: [I64; 2]| Span::new(start.get(), end.get());
        let children: Vec<Self> = (records::<Entry>(content, count)?.iter().enumerate())
            .map(|(i, entry)| Self {
                cover: span(entry.cover),
                longest: span(entry.longest),
                at: self.at.child(i, &entry.link, shape.fan),
            })
            .collect();
        spans::require_within(children.iter().map(|child| child.longest), header.span())?;
        Ok(children)
    }
}
