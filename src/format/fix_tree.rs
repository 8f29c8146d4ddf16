//! Walks through the tree of boxes over the fixes.
//!
//! The header's counts fix the tree's shape, and each step goes down a level. So no stored offset
//! can make a walk loop.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::{Branch, Leaf, Trajectory};
use crate::calendar::Micros;
use crate::error::{Result, reserve};
use crate::geometry::context::Runs;
use crate::geometry::{Edge, Fix, Point, Span, count_before, longitude};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The two ends of a span, in the order in which this direction meets them.
    #[inline]
    pub fn ends(self, span: Span) -> (Micros, Micros) {
        match self {
            Self::Forward => (span.start, span.end),
            Self::Backward => (span.end, span.start),
        }
    }
}

/// What a walk does with a branch.
pub enum Next {
    Skip,
    Open,
}

pub trait Visitor {
    fn branch(&mut self, branch: &Branch) -> Result<Next>;

    /// Sees a leaf that was opened, and may end the walk.
    fn leaf(&mut self, leaf: &Leaf) -> Result<ControlFlow<()>>;
}

impl Trajectory<'_> {
    pub fn root(&self) -> &Branch {
        &self.root
    }

    /// The entries of a branch that is no leaf, in time order.
    pub fn children(&self, node: &Branch) -> Result<Rc<Vec<Branch>>> {
        let key = (node.level, node.index);
        self.cached(&self.cache.nodes, key, node.place, |content| {
            node.decode_children(content, &self.header)
        })
    }

    pub fn leaf(&self, leaf: &Branch) -> Result<Rc<Leaf>> {
        let decode = |content: &[u8]| Leaf::decode(content, leaf, &self.header);
        let found = self.cached(&self.cache.leaves, (0, leaf.index), leaf.place, decode)?;
        self.recent.set(Some(Rc::clone(&found)));
        Ok(found)
    }

    /// The leaf that was last used, if it holds `span`. Steps often stay in one leaf.
    #[inline]
    pub fn recent_leaf(&self, span: Span) -> Option<Rc<Leaf>> {
        let recent = self.recent.take();
        let found = recent.as_ref().filter(|leaf| leaf.span.contains(span)).cloned();
        self.recent.set(recent);
        found.inspect(|_| self.touch())
    }

    /// Reads a leaf for a scan, which would only flood the cache.
    pub fn leaf_once(&self, leaf: &Branch) -> Result<Leaf> {
        self.touch();
        self.read(leaf.place, |content| Leaf::decode(content, leaf, &self.header))
    }

    /// Shows the visitor the branches that cover `window`, from the root down.
    /// The window lies within the trajectory's span.
    pub fn walk(
        &self,
        window: Span,
        direction: Direction,
        visitor: &mut impl Visitor,
    ) -> Result<()> {
        match visitor.branch(&self.root)? {
            Next::Skip => Ok(()),
            Next::Open => self.walk_in(&self.root, window, direction, visitor).map(drop),
        }
    }

    fn walk_in(
        &self,
        branch: &Branch,
        window: Span,
        direction: Direction,
        visitor: &mut impl Visitor,
    ) -> Result<ControlFlow<()>> {
        if branch.is_leaf() {
            return visitor.leaf(&*self.leaf(branch)?);
        }
        let children = self.children(branch)?;
        let first = position(branch, &children, window.start);
        let more = position(branch, &children, window.end.saturating_sub(1)).saturating_sub(first);
        for step in 0..=more {
            let child = match direction {
                Direction::Forward => &children[first + step],
                Direction::Backward => &children[first + more - step],
            };
            if matches!(visitor.branch(child)?, Next::Open)
                && self.walk_in(child, window, direction, visitor)?.is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Calls `see` with the leaves that cover `window`, without reading them.
    pub fn leaves_over(&self, window: Span, see: impl FnMut(&Branch) -> Result<()>) -> Result<()> {
        struct Lister<F>(F);
        impl<F: FnMut(&Branch) -> Result<()>> Visitor for Lister<F> {
            fn branch(&mut self, branch: &Branch) -> Result<Next> {
                if !branch.is_leaf() {
                    return Ok(Next::Open);
                }
                self.0(branch).map(|()| Next::Skip)
            }

            fn leaf(&mut self, _: &Leaf) -> Result<ControlFlow<()>> {
                Ok(ControlFlow::Continue(()))
            }
        }
        self.walk(window, Direction::Forward, &mut Lister(see))
    }

    /// The entry of the last leaf that holds `t`, or of the nearest one.
    pub fn branch_at(&self, t: Micros) -> Result<Branch> {
        let mut branch = self.root;
        while !branch.is_leaf() {
            let children = self.children(&branch)?;
            branch = children[position(&branch, &children, t)];
        }
        Ok(branch)
    }

    /// The last leaf that holds `t`, or the nearest one.
    pub fn leaf_at(&self, t: Micros) -> Result<Rc<Leaf>> {
        self.recent_leaf(Span::new(t, t.saturating_add(1)))
            .map_or_else(|| self.leaf(&self.branch_at(t)?), Ok)
    }

    /// Where the object was at `t`, if that is known. At a fix, it is that fix as recorded. Between
    /// two fixes, the longitude is from -180 to 180, or from 0 to 360 if either fix is past 180.
    pub fn position_at(&self, t: Micros) -> Result<Option<Point>> {
        if !self.span().holds(t) {
            return Ok(None);
        }
        let Edge { from, to } = self.leaf_at(t)?.edge_at(t);
        let gauge = self.gauge();
        if gauge.is_gap(&from, &to) {
            return Ok(None);
        }
        if from.t == t || !self.settings().is_lonlat() {
            return Ok(Some(gauge.motion(&from, &to).at(t)));
        }
        let turns = longitude::turns_between(from.x, to.x);
        let point = gauge.motion(&from, &to.shifted(longitude::degrees(turns))).at(t);
        let middle = if from.x.max(to.x) > 180.0 { 180.0 } else { 0.0 };
        let turns = longitude::turns_between(middle, point.x);
        Ok(Some(point.shifted(longitude::degrees(turns))))
    }

    /// `t`, or the end of the gap that it lies in.
    pub fn known_from(&self, t: Micros) -> Result<Micros> {
        let Edge { from, to } = self.leaf_at(t)?.edge_at(t);
        Ok(if self.gauge().is_gap(&from, &to) { to.t.max(t) } else { t })
    }

    /// Calls `see` with the recorded fixes in `window`, a run at a time.
    pub fn scan(&self, window: Span, mut see: impl FnMut(&[Fix]) -> Result<()>) -> Result<()> {
        let mut cursor = Cursor::new(window);
        while let Some(fixes) = cursor.next(self)? {
            see(fixes)?;
        }
        Ok(())
    }

    /// Calls `see` with each edge that shares some time with `window`, in runs of fixes with
    /// longitudes unwrapped.
    pub fn scan_edges(
        &self,
        window: Span,
        mut see: impl FnMut(&[Fix]) -> Result<()>,
    ) -> Result<()> {
        let mut left = window.cut(self.span());
        while let Some(part) = left.filter(|part| part.duration() > 0) {
            let branch = self.branch_at(part.start)?;
            see(self.leaf_once(&branch)?.path_around(part))?;
            left = Span::new(branch.span.end, part.end).cut(part);
        }
        Ok(())
    }

    /// The number of recorded fixes in `window`.
    pub fn count_fixes(&self, window: Span) -> Result<usize> {
        let within = |t| self.leaf_at(t).map(|leaf| (leaf.first, leaf.within(window)));
        let ((first, head), (last, tail)) = (within(window.start)?, within(window.end)?);
        Ok((last + tail.end).saturating_sub(first + head.start))
    }

    /// Calls `see` with the recorded fixes in `window`, and the position at each of its ends that
    /// falls on an edge. The flag is set where a line starts: at the first of them, and after each
    /// gap.
    pub fn trace(&self, window: Span, mut see: impl FnMut(Fix, bool) -> Result<()>) -> Result<()> {
        let Some(window) = window.cut(self.span()) else {
            return Ok(());
        };
        let (gauge, mut previous) = (self.gauge(), None);
        let mut pass = |fix: Fix| {
            let starts_line = match previous.replace(fix) {
                None => true,
                Some(last) if !gauge.is_gap(&last, &fix) => false,
                // Under `max_jump`, a part of an edge may look like a gap although the whole edge
                // is not one.
                Some(last) if last.t == window.start || fix.t == window.end => {
                    fix.t == last.t + 1 || self.position_at(last.t + 1)?.is_none()
                }
                Some(_) => true,
            };
            see(fix, starts_line)
        };
        if let Some(point) = self.position_at(window.start)? {
            pass(point.at(window.start))?;
        }
        let inside = Span::new(window.start + 1, window.end - 1);
        self.scan(inside, |fixes| fixes.iter().copied().try_for_each(&mut pass))?;
        match self.position_at(window.end)? {
            Some(point) if window.duration() > 0 => pass(point.at(window.end)),
            _ => Ok(()),
        }
    }

    /// Appends all fixes of the path.
    pub fn append_fixes(&self, out: &mut Vec<Fix>) -> Result<()> {
        reserve(out, self.header.fixes)?;
        self.scan(Span::ALWAYS, |fixes| {
            out.extend_from_slice(fixes);
            Ok(())
        })
    }

    pub fn fixes(&self) -> Result<Vec<Fix>> {
        let mut fixes = Vec::new();
        self.append_fixes(&mut fixes)?;
        Ok(fixes)
    }
}

impl Runs for Trajectory<'_> {
    fn run_at(&self, span: Span) -> Result<Vec<Fix>> {
        let (t, own) = (span.start, self.span());
        match &self.track {
            Some(track) if span.end < own.start || own.end <= t => track.run_at(Span::new(t, t)),
            _ => Ok(self.leaf_once(&self.branch_at(t)?)?.recorded().to_vec()),
        }
    }
}

/// The last of a node's children that starts at or before `t`, or else the first.
#[inline]
fn position(node: &Branch, children: &[Branch], t: Micros) -> usize {
    count_before(children, t.saturating_add(1), |child| child.span.start, node.span)
        .saturating_sub(1)
}

/// A scan that can be paused and resumed.
pub struct Cursor {
    left: Span,
    leaf: Option<Leaf>,
}

impl Cursor {
    pub fn new(window: Span) -> Self {
        Self { left: window, leaf: None }
    }

    /// The next run of recorded fixes, which may be empty.
    pub fn next(&mut self, trajectory: &Trajectory) -> Result<Option<&[Fix]>> {
        let Some(left) = self.left.cut(trajectory.span()) else {
            return Ok(None);
        };
        let branch = trajectory.branch_at(left.start)?;
        let leaf = self.leaf.insert(trajectory.leaf_once(&branch)?);
        self.left.start = branch.span.end + 1;
        Ok(Some(&leaf.recorded()[leaf.within(left)]))
    }
}
