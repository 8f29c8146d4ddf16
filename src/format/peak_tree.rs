//! The exact method's peaks in time order, under a tree of their maxima.

use std::rc::Rc;

use super::page::Tree;
use super::{PeakBranch, Trajectory, spans};
use crate::error::Result;
use crate::geometry::Span;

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
