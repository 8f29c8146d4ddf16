//! Sites: the user's named circles, polygons and lines, under a tree of boxes.

mod form;
mod line;

pub use form::Form;
pub use line::{Cut, Line};

use super::chunk::sketch::among_extents;
use crate::Poll;
use crate::error::{Result, collect, push};
use crate::geometry::{BoxTree, Boxed, Fix, Point, Rect};

pub struct Site {
    pub name: String,
    pub form: Form,
}

/// A site's extent, and its position in the list.
impl Boxed for (Rect, usize) {
    fn rect(&self) -> Rect {
        self.0
    }
}

pub struct Sites {
    /// In the order of their names.
    pub list: Vec<Site>,
    tree: BoxTree<(Rect, usize)>,
    lonlat: bool,
}

impl Sites {
    pub fn new(list: Vec<Site>, lonlat: bool) -> Result<Self> {
        let boxes = collect(list.iter().zip(0..).map(|(site, i)| Ok((site.form.extent, i))))?;
        Ok(Self { list, tree: BoxTree::arranged(boxes)?, lonlat })
    }

    /// The smallest site that holds `point`, and the first among equals.
    pub fn at(&self, point: Point) -> Option<&Site> {
        let (rect, mut best) = (among_extents(Rect::of(point), self.lonlat), None);
        self.tree.any(&|other| other.meets(&rect), &mut |&(_, number)| {
            let form = &self.list[number].form;
            let rank = (form.size, number);
            if best.is_none_or(|best| rank < best) && form.holds(point, self.lonlat) {
                best = Some(rank);
            }
            false
        });
        best.map(|(_, number)| &self.list[number])
    }

    /// Whether a chunk with this extent may meet any site.
    pub fn may_meet(&self, extent: Rect) -> bool {
        self.tree.any(&|other| other.meets(&extent), &mut |_| true)
    }

    /// Calls `see` with the number of a site and the fixes of a run of edges whose boxes meet its
    /// extent, for each such run of `path`, in time order for each site. Longitudes are unwrapped.
    pub fn along(
        &self,
        path: &[Fix],
        poll: Poll,
        mut see: impl FnMut(usize, &[Fix]) -> Result<()>,
    ) -> Result<()> {
        /// This many edges are looked up as one box.
        const RUN: usize = 8;
        let fixes = |first: usize, last: usize| &path[first..path.len().min(last + 2)];
        let extent = |edge| Ok(among_extents(Rect::around(fixes(edge, edge)), self.lonlat));
        let (boxes, mut pairs) = (collect((0..path.len().max(2) - 1).map(extent))?, Vec::new());
        for (first, run) in (0..).step_by(RUN).zip(boxes.chunks(RUN)) {
            poll();
            self.tree.each_at(
                run.iter().copied().fold(Rect::EMPTY, Rect::union),
                |(rect, site)| {
                    let mut near = (first..).zip(run).filter(|(_, edge)| edge.meets(rect));
                    near.try_for_each(|(edge, _)| push(&mut pairs, (*site, edge)))
                },
            )?;
        }
        pairs.sort_unstable();
        pairs.chunk_by(|&(site, edge), &next| next == (site, edge + 1)).try_for_each(|run| {
            poll();
            see(run[0].0, fixes(run[0].1, run[run.len() - 1].1))
        })
    }
}
