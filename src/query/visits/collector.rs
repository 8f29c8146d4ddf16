//! The walk through the box tree that finds visits, for every kind of area.

use crate::error::{Result, push};
use crate::format::{Direction, Leaf, Next, Trajectory};
use crate::geometry::{Edge, Gauge, Rect, Span};

/// Whether a box lies inside an area.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overlap {
    Outside,
    Inside,
    /// It is partly inside, or the area cannot tell.
    Partly,
}

/// A closed set of points. Longitudes come unwrapped, and match modulo 360.
pub trait Area {
    fn overlap(&mut self, rect: &Rect) -> Overlap;

    /// Adds the stretches of an edge that lie in the area, as whole microseconds, in any order. The
    /// edge has a constant speed, and its duration may be 0.
    fn clip(&mut self, edge: &Edge, out: &mut Vec<Span>) -> Result<()>;
}

/// The visits within `window`, in time order.
pub fn collect(trajectory: &Trajectory, area: impl Area, window: Span) -> Result<Vec<Span>> {
    let (gauge, visits, passages) = (trajectory.gauge(), Vec::new(), Vec::new());
    let mut collector = Collector { area, window, gauge, visits, passages };
    trajectory.walk(window, Direction::Forward, |branch| {
        match collector.area.overlap(&branch.rect) {
            Overlap::Outside => {}
            Overlap::Inside if !branch.has_gap => collector.add(branch.span)?,
            _ if branch.is_leaf() => collector.add_leaf(&*trajectory.leaf(branch)?)?,
            _ => return Ok(Next::Open),
        }
        Ok(Next::Skip)
    })?;
    Ok(collector.visits)
}

struct Collector<A> {
    area: A,
    window: Span,
    gauge: Gauge,
    visits: Vec<Span>,
    /// The stretches of the current edge that lie in the area.
    passages: Vec<Span>,
}

impl<A: Area> Collector<A> {
    fn add(&mut self, span: Span) -> Result<()> {
        match (span.cut(self.window), self.visits.last_mut()) {
            (Some(span), Some(last)) if span.start <= last.end => last.end = last.end.max(span.end),
            (Some(span), _) => push(&mut self.visits, span)?,
            (None, _) => {}
        }
        Ok(())
    }

    fn add_edge(&mut self, edge: Edge) -> Result<()> {
        self.passages.clear();
        self.area.clip(&edge, &mut self.passages)?;
        self.passages.sort_unstable();
        (0..self.passages.len()).try_for_each(|i| self.add(self.passages[i]))
    }

    fn add_leaf(&mut self, leaf: &Leaf) -> Result<()> {
        /// This many edges are first tested as one box, before each is tested alone.
        const RUN: usize = 16;
        let path = leaf.path_around(self.window);
        for first in (0..path.len().max(2) - 1).step_by(RUN) {
            let run = &path[first..path.len().min(first + RUN + 1)];
            let overlap = self.area.overlap(&Rect::around(run));
            if overlap == Overlap::Outside {
                continue;
            }
            for (&from, &to) in run.iter().zip(&run[usize::from(run.len() > 1)..]) {
                if self.gauge.is_gap(&from, &to) {
                    self.add_edge(Edge::new(from, from))?;
                    self.add_edge(Edge::new(to, to))?;
                } else if overlap == Overlap::Inside {
                    self.add(Span::new(from.t, to.t))?;
                } else {
                    self.gauge.pieces(&from, &to).try_for_each(|piece| self.add_edge(piece))?;
                }
            }
        }
        Ok(())
    }
}
