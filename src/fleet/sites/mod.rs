//! Sites: the user's named circles, polygons and lines, under a tree of boxes.

mod form;
mod line;

pub use form::Form;
pub use line::{Cut, Line};

use super::chunk::sketch::among_extents;
use super::questions::Track;
use crate::error::{Result, collect, push};
use crate::format::Trajectory;
use crate::geometry::{BoxTree, Fix, Point, Rect, Span};
use crate::poll;

pub struct Site {
    pub name: String,
    pub form: Form,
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
        for &(_, number) in self.tree.at(rect) {
            let form = &self.list[number].form;
            let rank = (form.size, number);
            if best.is_none_or(|best| rank < best) && form.holds(point, self.lonlat) {
                best = Some(rank);
            }
        }
        best.map(|(_, number)| &self.list[number])
    }

    /// Opens the chunks over `window` that may meet a site.
    pub fn chunks(
        &self,
        track: &Track,
        window: Span,
    ) -> impl Iterator<Item = Result<Trajectory<'static>>> {
        let may_meet = |extent| self.tree.at(extent).next().is_some();
        let all = (!self.list.is_empty()).then(|| track.chunks(window)).into_iter().flatten();
        all.filter(move |chunk| chunk.as_ref().map_or(true, |it| may_meet(it.figures.extent)))
            .map(|chunk| track.open(&*chunk?))
    }

    /// Calls `see` with the number of a site and a run of the chunk's fixes. The runs of a site hold
    /// each edge in `window` whose box meets its extent, once. Longitudes are unwrapped.
    pub fn along(
        &self,
        chunk: &Trajectory,
        window: Span,
        mut see: impl FnMut(usize, &[Fix]) -> Result<()>,
    ) -> Result<()> {
        /// This many edges are looked up as one box.
        const RUN: usize = 8;
        let Some(window) = window.cut(chunk.span()) else { return Ok(()) };
        chunk.leaves_over(window, |branch| {
            let leaf = chunk.leaf(branch)?;
            let path = leaf.path_around(window);
            let fixes = |first: usize, last: usize| &path[first..path.len().min(last + 2)];
            let extent = |edge| Ok(among_extents(Rect::around(fixes(edge, edge)), self.lonlat));
            let (boxes, mut runs) = (collect((0..path.len().max(2) - 1).map(extent))?, Vec::new());
            for (start, edges) in (0..).step_by(RUN).zip(boxes.chunks(RUN)) {
                poll();
                let all = edges.iter().copied().fold(Rect::EMPTY, Rect::union);
                for &(rect, site) in self.tree.at(all) {
                    let meets = |edge: &Rect| edge.meets(&rect);
                    let ends = edges.iter().position(meets).zip(edges.iter().rposition(meets));
                    if let Some((first, last)) = ends {
                        push(&mut runs, [site, start + first, start + last])?;
                    }
                }
            }
            runs.sort_unstable();
            for run in runs.chunk_by(|&[site, _, last], next| next[..2] == [site, last + 1]) {
                poll();
                let ([site, first, _], [.., last]) = (run[0], run[run.len() - 1]);
                see(site, fixes(first, last))?;
            }
            Ok(())
        })
    }
}
