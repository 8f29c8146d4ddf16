//! The exact method's peaks in time order, under a tree of their maxima.

use std::rc::Rc;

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
                spans::decode(content, shape.items(peaks, branch.index), &self.header)
            };
            let page = self.cached(&self.cache.spans, key, branch.place, decode)?;
            return Ok(PeakPage::Peaks(page));
        }
        let decode = |content: &[u8]| branch.decode_children(content, &self.header);
        let page = self.cached(&self.cache.peak_nodes, key, branch.place, decode)?;
        Ok(PeakPage::Node(page))
    }
}
