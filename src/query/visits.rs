//! The times that a path spends in a box.

use std::ops::ControlFlow;

use crate::error::{Error, Result, push};
use crate::format::{Branch, Direction, Leaf, Next, Trajectory, Visitor};
use crate::geometry::{Edge, Gauge, Rect, Span, longitude};

/// The visits to `area` within `window`, in time order. Longitudes match
/// modulo 360.
pub fn visits(trajectory: &Trajectory, area: Rect, window: Span) -> Result<Vec<Span>> {
    if <[f64; 4]>::from(area).iter().any(|bound| bound.is_nan()) {
        return Err(Error::parameter("area must not have a NaN coordinate"));
    }
    let Some(window) = window.cut(trajectory.span()) else {
        return Ok(Vec::new());
    };
    let mut collector = Collector {
        area: Area::new(area, trajectory.settings().is_lonlat()),
        window,
        gauge: trajectory.gauge(),
        visits: Vec::new(),
    };
    trajectory.walk(window, Direction::Forward, &mut collector)?;
    Ok(collector.visits)
}

/// A box, which on lon/lat repeats with every turn.
struct Area {
    rect: Rect,
    repeats: bool,
}

impl Area {
    fn new(mut rect: Rect, lonlat: bool) -> Self {
        let repeats = lonlat && rect.width() < longitude::TURN;
        if lonlat && rect.width() >= longitude::TURN {
            (rect.min.x, rect.max.x) = (f64::NEG_INFINITY, f64::INFINITY);
        } else if repeats && rect.min.x.abs() > 2.0 * longitude::TURN {
            let west = rect.min.x.rem_euclid(longitude::TURN);
            (rect.min.x, rect.max.x) = (west, west + rect.width());
        }
        Self { rect, repeats }
    }

    /// The copies that meet `rect`, from east to west.
    #[inline]
    fn copies(&self, rect: Rect) -> impl DoubleEndedIterator<Item = Rect> + use<> {
        let area = self.rect;
        // No turn helps at another latitude, and a branch can span millions of them.
        let repeats = self.repeats && area.min.y <= rect.max.y && rect.min.y <= area.max.y;
        let turns = if repeats { longitude::turns_onto(&rect, &area) } else { 0..=0 };
        turns
            .map(move |turns| area.shifted(-longitude::degrees(turns)))
            .filter(move |copy| copy.meets(&rect))
    }
}

struct Collector {
    area: Area,
    window: Span,
    gauge: Gauge,
    visits: Vec<Span>,
}

impl Collector {
    #[inline]
    fn add(&mut self, span: Span) -> Result<()> {
        match (span.cut(self.window), self.visits.last_mut()) {
            (Some(span), Some(last)) if span.start <= last.end => last.end = last.end.max(span.end),
            (Some(span), _) => push(&mut self.visits, span)?,
            (None, _) => {}
        }
        Ok(())
    }

    #[inline]
    fn add_edge(&mut self, edge: Edge, area: &Rect) -> Result<()> {
        let rect = edge.rect();
        if self.gauge.is_gap(&edge.from, &edge.to) {
            for fix in [edge.from, edge.to] {
                if self.area.copies(Rect::of(fix.point())).next().is_some() {
                    self.add(Span::new(fix.t, fix.t))?;
                }
            }
            Ok(())
        } else if area.contains(&rect) {
            self.add(edge.span())
        } else if edge.from.x < edge.to.x {
            let mut passages = self.area.copies(rect).rev().filter_map(|copy| edge.time_in(&copy));
            passages.try_for_each(|span| self.add(span))
        } else {
            let mut passages = self.area.copies(rect).filter_map(|copy| edge.time_in(&copy));
            passages.try_for_each(|span| self.add(span))
        }
    }
}

impl Visitor for Collector {
    fn branch(&mut self, branch: &Branch) -> Result<Next> {
        match self.area.copies(branch.rect).next() {
            None => Ok(Next::Skip),
            Some(copy) if !branch.has_gap && copy.contains(&branch.rect) => {
                self.add(branch.span).map(|()| Next::Skip)
            }
            Some(_) => Ok(Next::Open),
        }
    }

    fn leaf(&mut self, leaf: &Leaf) -> Result<ControlFlow<()>> {
        let path = leaf.path_around(self.window);
        let likeliest = self.area.copies(Rect::around(path)).next();
        if let Some(area) = likeliest {
            for (from, to) in path.iter().zip(&path[usize::from(path.len() > 1)..]) {
                self.gauge.pieces(from, to).try_for_each(|piece| self.add_edge(piece, &area))?;
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
