//! How long the fixes stay in a given box.

use std::ops::ControlFlow;

use crate::calendar::Micros;
use crate::error::Result;
use crate::format::{Branch, Direction, Leaf, Next, Trajectory, Visitor};
use crate::geometry::{Fix, Gauge, Rect, Span};

/// Going from `t` in `direction`: when the object leaves the last fix before one
/// outside `area`, or before a gap. It is `t` if that is the nearest fix. The
/// area's longitudes are unwrapped, and `t` lies within the trajectory's span.
pub fn last_within(
    trajectory: &Trajectory,
    area: Rect,
    t: Micros,
    direction: Direction,
) -> Result<Micros> {
    let (_, end) = direction.ends(trajectory.span());
    let window = Span::new(t.min(end), t.max(end));
    let mut walker = Walker { area, window, direction, gauge: trajectory.gauge(), reached: t };
    trajectory.walk(window, direction, &mut walker)?;
    Ok(walker.reached.clamp(window.start, window.end))
}

struct Walker {
    area: Rect,
    window: Span,
    direction: Direction,
    gauge: Gauge,
    reached: Micros,
}

impl Visitor for Walker {
    fn branch(&mut self, branch: &Branch) -> Result<Next> {
        if branch.has_gap || !self.area.contains(&branch.rect) {
            return Ok(Next::Open);
        }
        self.reached = self.direction.ends(branch.span).1;
        Ok(Next::Skip)
    }

    fn leaf(&mut self, leaf: &Leaf) -> Result<ControlFlow<()>> {
        let mut edges = leaf.path_around(self.window).windows(2);
        let leaves = |edge: &[Fix], far: usize| {
            self.gauge.is_gap(&edge[0], &edge[1])
                || !self.area.contains(&Rect::of(edge[far].point()))
        };
        let exit = match self.direction {
            Direction::Forward => edges
                .find(|edge| leaves(edge, 1))
                .map(|edge| self.gauge.departure(&edge[0], &edge[1])),
            Direction::Backward => edges.rfind(|edge| leaves(edge, 0)).map(|edge| edge[1].t),
        };
        self.reached = exit.unwrap_or(self.direction.ends(leaf.span).1);
        Ok(if exit.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }
}
