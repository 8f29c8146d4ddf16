//! Visits to a box.

use super::collector::{Area, Overlap, collect};
use crate::error::{Error, Result, push};
use crate::format::Trajectory;
use crate::geometry::{Edge, Rect, Span, longitude};

/// The visits to `area` within `window`, in time order. Longitudes match
/// modulo 360.
pub fn visits(trajectory: &Trajectory, area: Rect, window: Span) -> Result<Vec<Span>> {
    if <[f64; 4]>::from(area).iter().any(|bound| bound.is_nan()) {
        return Err(Error::parameter("area must not have a NaN coordinate"));
    }
    collect(trajectory, Frame::new(area, trajectory.settings().is_lonlat()), window)
}

/// A box. On lon/lat it repeats every 360 degrees.
pub struct Frame {
    rect: Rect,
    repeats: bool,
}

impl Frame {
    pub fn new(mut rect: Rect, lonlat: bool) -> Self {
        let repeats = lonlat && rect.width() < longitude::TURN;
        if lonlat && rect.width() >= longitude::TURN {
            (rect.min.x, rect.max.x) = (f64::NEG_INFINITY, f64::INFINITY);
        } else if repeats && rect.min.x.abs() > 2.0 * longitude::TURN {
            let west = rect.min.x.rem_euclid(longitude::TURN);
            (rect.min.x, rect.max.x) = (west, west + rect.width());
        }
        Self { rect, repeats }
    }

    pub fn copies(&self, rect: Rect) -> impl Iterator<Item = Rect> + use<> {
        let area = self.rect;
        longitude::shifts_onto(&rect, &area, self.repeats)
            .map(move |east| area.shifted(-east))
            .filter(move |copy| copy.meets(&rect))
    }
}

impl Area for Frame {
    fn overlap(&mut self, rect: &Rect) -> Overlap {
        match self.copies(*rect).next() {
            None => Overlap::Outside,
            Some(copy) if copy.contains(rect) => Overlap::Inside,
            Some(_) => Overlap::Partly,
        }
    }

    fn clip(&mut self, edge: &Edge, out: &mut Vec<Span>) -> Result<()> {
        let (from, to, whole) = (edge.from.point(), edge.to.point(), edge.span().duration() as f64);
        (self.copies(edge.rect()).filter_map(|copy| Edge::passage(from, to, whole, &copy)))
            .filter_map(|(enter, leave)| edge.between(enter, leave))
            .try_for_each(|span| push(out, span))
    }
}
