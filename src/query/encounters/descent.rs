//! Searches the box trees of two trajectories together, and skips the times at which their boxes
//! are too far apart.

use super::question::Question;
use super::solver::{Meeting, Solver};
use crate::error::Result;
use crate::format::{Branch, Leaf, Trajectory};
use crate::geometry::{Rect, Span};

/// A stretch of a leaf with more fixes is halved, since comparing boxes costs far less than solving.
const MOST_TO_SOLVE: usize = 16;

/// How far one of the two trees has been opened.
#[derive(Clone, Copy)]
enum Subtree<'a> {
    Closed(&'a Branch),
    Open(&'a Leaf),
}

/// The meetings of two trajectories during `search`, in time order.
pub fn meetings(
    question: &Question,
    tracks: [&Trajectory; 2],
    search: Span,
) -> Result<Vec<Meeting>> {
    let Question { reach, window, max_silence, .. } = *question;
    let mut solver = Solver { tracks, reach, search, window, max_silence, meetings: Vec::new() };
    if let Some(shared) = tracks.iter().try_fold(search, |span, track| span.cut(track.span())) {
        visit(tracks.map(|track| Subtree::Closed(&track.root)), shared, &mut solver)?;
    }
    Ok(solver.meetings)
}

/// Gives the solver, in time order, the pairs of leaves that may have a meeting.
fn visit(trees: [Subtree; 2], span: Span, solver: &mut Solver) -> Result<()> {
    let [a, b] = trees.map(|tree| match tree {
        Subtree::Closed(branch) => branch.rect,
        Subtree::Open(leaf) => Rect::around(leaf.path_around(span)),
    });
    if span.duration() == 0 || solver.reach.separates(&a, &b) {
        return Ok(());
    }
    // The branch that lasts longer has the looser box for this span, so it is opened first.
    let (side, branch) = match trees {
        [Subtree::Open(ours), Subtree::Open(theirs)] => {
            let path = ours.path_around(span);
            if path.len() <= MOST_TO_SOLVE {
                return solver.leaves([ours, theirs], span, &a.union(b));
            }
            // A cut at a fix leaves each piece of the two paths in one half.
            let middle = path[path.len() / 2].t;
            visit(trees, Span::new(span.start, middle), solver)?;
            return visit(trees, Span::new(middle, span.end), solver);
        }
        [Subtree::Closed(ours), Subtree::Closed(theirs)]
            if ours.span.duration() < theirs.span.duration() =>
        {
            (1, theirs)
        }
        [Subtree::Closed(ours), _] => (0, ours),
        [_, Subtree::Closed(theirs)] => (1, theirs),
    };
    let track = solver.tracks[side];
    let mut go_on = |tree: Subtree, span| {
        visit(if side == 0 { [tree, trees[1]] } else { [trees[0], tree] }, span, solver)
    };
    if branch.is_leaf() {
        return go_on(Subtree::Open(&*track.leaf(branch)?), span);
    }
    let children = track.children(branch)?;
    let from_first = &children[children.partition_point(|child| child.span.end <= span.start)..];
    let mut shared = from_first.iter().map_while(|child| Some((child, child.span.cut(span)?)));
    shared.try_for_each(|(child, span)| go_on(Subtree::Closed(child), span))
}
