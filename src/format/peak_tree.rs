//! The exact method's peaks in time order, under a tree of their maxima.

use std::rc::Rc;

use zerocopy::little_endian::I64;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::page::{Address, Link, Tree, records};
use super::{Header, Trajectory, spans};
use crate::error::Result;
use crate::geometry::{Longest, Span};

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
struct RawPeaks {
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
        let cover = Span::new(peaks[0].start, peaks[peaks.len() - 1].end);
        Self { cover, longest: Longest::of(peaks.iter().copied()).unwrap_or(peaks[0]), at }
    }

    pub(super) fn of_node(children: &[Self], at: Address) -> Self {
        let longest = Longest::of(children.iter().map(|child| child.longest));
        let cover = Span::new(children[0].cover.start, children[children.len() - 1].cover.end);
        Self { cover, longest: longest.unwrap_or(children[0].longest), at }
    }

    pub(super) fn encode(children: &[Self], out: &mut Vec<u8>) {
        for Self { cover, longest, at } in children {
            let [cover, longest] =
                [cover, longest].map(|span| [span.start, span.end].map(I64::new));
            out.extend_from_slice(
                RawPeaks { cover, longest, link: Link::new(at.location, 0) }.as_bytes(),
            );
        }
    }

    fn decode_children(&self, content: &[u8], header: &Header) -> Result<Vec<Self>> {
        let shape = header.shape;
        let count = shape.children(header.peak_count().div_ceil(shape.leaf), self.at);
        let span = |[start, end]: [I64; 2]| Span::new(start.get(), end.get());
        let children: Vec<Self> = (records::<RawPeaks>(content, count)?.iter().enumerate())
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

pub enum PeakPage {
    Node(Rc<Vec<PeakBranch>>),
    Peaks(Rc<Vec<Span>>),
}

impl Trajectory<'_> {
    /// The root of the peaks, if there are any. No node holds an entry for the root, so its two
    /// spans are just set to the trajectory's span.
    pub fn peak_root(&self) -> Option<PeakBranch> {
        let (count, location) = self.header.peaks.filter(|&(count, _)| count > 0)?;
        let shape = self.header.shape;
        let at = shape.root(Tree::Peaks, count.div_ceil(shape.leaf), location);
        Some(PeakBranch { cover: self.span(), longest: self.span(), at })
    }

    pub fn peak_page(&self, branch: &PeakBranch) -> Result<PeakPage> {
        let (header, at) = (&self.header, branch.at);
        if at.level == 0 {
            let count = header.shape.items(header.peak_count(), at.index);
            let decode = |content: &[u8]| spans::decode(content, count, header);
            return self.cached(at, decode).map(PeakPage::Peaks);
        }
        let decode = |content: &[u8]| branch.decode_children(content, header);
        self.cached(at, decode).map(PeakPage::Node)
    }
}
