//! The longest stay that is tied to one end of a window.

use crate::calendar::Micros;
use crate::error::Result;
use crate::format::{Branch, Direction, Leaf, Next, Trajectory};
use crate::geometry::{Edge, Fix, Gauge, Leg, Point, Rect, Span};

/// The longest stay in `window` that starts at its start (forward) or ends at
/// its end (backward), unless that time is in a gap. The window lies within the
/// trajectory's span.
pub fn extend(
    trajectory: &Trajectory,
    gauge: Gauge,
    window: Span,
    direction: Direction,
) -> Result<Option<Span>> {
    let fresh =
        || Extension { gauge, window, direction, anchor: None, inner: Rect::EMPTY, reached: None };
    // Most stays end within the leaf where they start, which is often the last one used.
    let first_moment = match direction {
        Direction::Forward => Span::new(window.start, window.start.saturating_add(1)),
        Direction::Backward => Span::new(window.end.saturating_sub(1), window.end),
    };
    let (mut extension, mut has_ended) = (fresh(), false);
    if window.duration() > 0
        && let Some(leaf) = trajectory.recent_leaf(first_moment)
    {
        has_ended = extension.leaf(&leaf) == Next::Stop || leaf.span.contains(window);
    }
    if !has_ended {
        extension = fresh();
        trajectory.walk(window, direction, |branch| extension.visit(trajectory, branch))?;
    }
    Ok(extension.reached.map(|t| match direction {
        Direction::Forward => Span::new(window.start, t.clamp(window.start, window.end)),
        Direction::Backward => Span::new(t.clamp(window.start, window.end), window.end),
    }))
}

struct Extension {
    gauge: Gauge,
    window: Span,
    direction: Direction,
    /// The position at the tied end.
    anchor: Option<Point>,
    /// The box of the fixes passed. They alone set the scale, as in a cell.
    inner: Rect,
    reached: Option<Micros>,
}

impl Extension {
    /// The motion between two fixes, in the order of time.
    fn motion(&self, near: &Fix, far: &Fix) -> Edge {
        match self.direction {
            Direction::Forward => self.gauge.motion(near, far),
            Direction::Backward => self.gauge.motion(far, near),
        }
    }

    /// Adds `rect` to the stay if it still fits then.
    #[inline(always)]
    fn take(&mut self, anchor: Point, rect: Rect) -> bool {
        if self.inner.contains(&rect) {
            return true;
        }
        let grown = self.inner.union(rect);
        let fits = grown.with(anchor).is_within(self.gauge.room(&grown));
        if fits {
            self.inner = grown;
        }
        fits
    }

    /// Finds the anchor on the edge from `near` to `far`, and says whether the
    /// stay goes on to `far`.
    fn start(&mut self, near: &Fix, far: &Fix) -> bool {
        let (t, _) = self.direction.ends(self.window);
        let edge = self.motion(near, far);
        let anchor = edge.at(t);
        self.anchor = Some(anchor);
        if t == near.t || self.direction == Direction::Forward && t <= edge.from.t {
            (self.inner, self.reached) = (Rect::of(anchor), Some(t));
            return true;
        }
        if self.gauge.is_gap(near, far) {
            return false;
        }
        let fits = self.take(anchor, Rect::of(far.point()));
        if !fits && let Some(part) = edge.span().cut(self.window) {
            let [leading, trailing] = self.gauge.stays_on_edge(&edge, part);
            self.reached = Some(match self.direction {
                Direction::Forward => leading.end,
                Direction::Backward => trailing.start,
            });
        }
        fits
    }

    fn follow<'a>(&mut self, mut fixes: impl Iterator<Item = &'a Fix> + Clone) -> Option<()> {
        let mut near = fixes.next()?;
        if self.anchor.is_none() {
            let far = fixes.clone().next().unwrap_or(near);
            self.start(near, far).then_some(())?;
        }
        let anchor = self.anchor?;
        for far in fixes {
            if self.gauge.is_gap(near, far) {
                return None;
            }
            if !self.take(anchor, Rect::of(far.point())) {
                let room = self.gauge.room(&self.inner);
                let (start, end) = self.direction.ends(self.motion(near, far).span());
                let leg = Leg::between(&near.point().at(start), &far.point().at(end));
                let more = leg.reach(near.point(), &self.inner.with(anchor), room);
                self.reached = Some(start + (end - start).signum() * more);
                return None;
            }
            (self.reached, near) = (Some(far.t), far);
        }
        Some(())
    }

    fn visit(&mut self, trajectory: &Trajectory, branch: &Branch) -> Result<Next> {
        if let Some(anchor) = self.anchor
            && !branch.has_gap
            && self.take(anchor, branch.rect)
        {
            self.reached = Some(self.direction.ends(branch.span).1);
            return Ok(Next::Skip);
        }
        Ok(if branch.is_leaf() { self.leaf(&*trajectory.leaf(branch)?) } else { Next::Open })
    }

    fn leaf(&mut self, leaf: &Leaf) -> Next {
        let fixes = leaf.path_around(self.window).iter();
        let goes_on = match self.direction {
            Direction::Forward => self.follow(fixes),
            Direction::Backward => self.follow(fixes.rev()),
        };
        goes_on.map_or(Next::Stop, |()| Next::Skip)
    }
}
