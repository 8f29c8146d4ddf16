//! Walks through the tree of boxes over the fixes.
//!
//! The header's counts fix the tree's shape, and each step goes down a level. So no stored offset
//! can make a walk loop.

use std::rc::Rc;

use super::{Branch, Leaf, Trajectory};
use crate::calendar::Micros;
use crate::error::{Result, append, reserve};
use crate::geometry::context::Runs;
use crate::geometry::{Edge, Fix, Point, Span, count_before, longitude};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The two ends of a span, in the order in which this direction meets them.
    pub fn ends(self, span: Span) -> (Micros, Micros) {
        match self {
            Self::Forward => (span.start, span.end),
            Self::Backward => (span.end, span.start),
        }
    }
}

/// What a walk does after it has shown a branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    Skip,
    /// Shows the branch's entries. A leaf has none.
    Open,
    Stop,
}

impl Trajectory<'_> {
    /// The entries of a branch that is no leaf, in time order.
    pub fn children(&self, node: &Branch) -> Result<Rc<Vec<Branch>>> {
        self.cached(node.at, |page| node.decode_children(page, &self.header))
    }

    pub fn leaf(&self, leaf: &Branch) -> Result<Rc<Leaf>> {
        let decode = |content: &[u8]| Leaf::decode(content, leaf, &self.header);
        let found = self.cached(leaf.at, decode)?;
        self.recent.set(Some(Rc::clone(&found)));
        Ok(found)
    }

    /// The leaf that was last used, if it holds `span`. Steps often stay in one leaf.
    pub fn recent_leaf(&self, span: Span) -> Option<Rc<Leaf>> {
        let recent = self.recent.take();
        let found = recent.as_ref().filter(|leaf| leaf.span.contains(span)).cloned();
        self.recent.set(recent);
        found.inspect(|_| self.touch())
    }

    /// Reads a leaf for a scan, which would only flood the cache.
    pub fn leaf_once(&self, leaf: &Branch) -> Result<Leaf> {
        self.touch();
        self.read(leaf.at.location, |content| Leaf::decode(content, leaf, &self.header))
    }

    /// Shows `visit` the branches that cover `window`, from the root down. It reads no leaf.
    pub fn walk(
        &self,
        window: Span,
        direction: Direction,
        mut visit: impl FnMut(&Branch) -> Result<Next>,
    ) -> Result<()> {
        let Some(window) = window.cut(self.span()) else { return Ok(()) };
        self.walk_among(std::slice::from_ref(&self.root), window, direction, &mut visit).map(drop)
    }

    fn walk_among(
        &self,
        branches: &[Branch],
        window: Span,
        direction: Direction,
        visit: &mut impl FnMut(&Branch) -> Result<Next>,
    ) -> Result<Next> {
        for step in 0..branches.len() {
            let branch = match direction {
                Direction::Forward => &branches[step],
                Direction::Backward => &branches[branches.len() - 1 - step],
            };
            let mut next = visit(branch)?;
            if next == Next::Open && !branch.is_leaf() {
                let children = self.children(branch)?;
                let first = position(branch, &children, window.start);
                let last = match window.end <= children[first].span.end {
                    true => first,
                    false => position(branch, &children, window.end - 1).max(first),
                };
                next = self.walk_among(&children[first..=last], window, direction, visit)?;
            }
            if next == Next::Stop {
                return Ok(Next::Stop);
            }
        }
        Ok(Next::Skip)
    }

    /// Calls `see` with the leaves that cover `window`, without reading them.
    pub fn leaves_over(
        &self,
        window: Span,
        mut see: impl FnMut(&Branch) -> Result<()>,
    ) -> Result<()> {
        self.walk(window, Direction::Forward, |branch| match branch.is_leaf() {
            true => see(branch).map(|()| Next::Skip),
            false => Ok(Next::Open),
        })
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
        let mut left = window;
        self.leaves_over(window, |branch| {
            let leaf = self.leaf_once(branch)?;
            let fixes = &leaf.recorded()[leaf.within(left)];
            left.start = branch.span.end + 1;
            see(fixes)
        })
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

    pub fn append_fixes(&self, out: &mut Vec<Fix>) -> Result<()> {
        reserve(out, self.header.fixes)?;
        self.scan(Span::ALWAYS, |fixes| append(out, fixes))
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
fn position(node: &Branch, children: &[Branch], t: Micros) -> usize {
    count_before(children, t.saturating_add(1), |child| child.span.start, node.span)
        .saturating_sub(1)
}
