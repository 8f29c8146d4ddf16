//! The best square that the search has met.

use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Rect, Span, Summary, longitude};
use crate::query::{Place, visits};
use crate::search::{Stay, on_map, summarise};
use crate::settings::Settings;

/// The best square so far, with its true visits.
pub struct Best<'a> {
    pub trajectory: &'a Trajectory<'a>,
    pub window: Span,
    square: Rect,
    /// Never empty.
    visits: Vec<Span>,
    total: Micros,
    /// The duration of the longest stay. The best square holds at least that much time, unless the
    /// side is as small as the rounding of the coordinates. No search could do better then.
    floor: Micros,
}

impl<'a> Best<'a> {
    /// Starts from the square of the window's longest stay.
    pub fn new(trajectory: &'a Trajectory<'a>, window: Span, longest: Stay) -> Result<Self> {
        let Stay { span, square, .. } = longest;
        let (visits, floor) = (vec![span], span.duration());
        let mut best = Self { trajectory, window, square, visits, total: -1, floor };
        best.offer(square)?;
        Ok(best)
    }

    pub fn offer(&mut self, mut square: Rect) -> Result<()> {
        if self.trajectory.settings().is_lonlat() {
            square = square.shifted(longitude::normalising_shift(square.centre().x));
        }
        let visits = visits(self.trajectory, square, self.window)?;
        let total = visits.iter().map(|visit| visit.duration()).sum();
        if total > self.total && !visits.is_empty() {
            (self.square, self.visits, self.total) = (square, visits, total);
        }
        Ok(())
    }

    /// Whether a square with `bound` as its time could beat this one. The visits are rounded to
    /// whole microseconds and `bound` is not, so the test allows for that.
    pub fn may_lose_to(&self, bound: f64) -> bool {
        let rounding = 2 * (self.visits.len() + 1);
        bound > self.total.max(self.floor) as f64 * (1.0 + 1e-14) + rounding as f64
    }

    pub fn into_place(mut self, settings: &Settings) -> Result<Place> {
        let (mean, square) = on_map(self.summary(settings)?.mean(), self.square, settings);
        // Shifting by 360 degrees may round the square, so find the visits of the shifted square.
        if square != self.square {
            let visits = visits(self.trajectory, square, self.window)?;
            if !visits.is_empty() {
                self.visits = visits;
            }
        }
        Ok(Place {
            span: Span::new(self.visits[0].start, self.visits[self.visits.len() - 1].end),
            total: self.visits.iter().map(|visit| visit.duration()).sum(),
            visits: self.visits.len(),
            mean,
            square,
            srid: settings.srid,
        })
    }

    fn summary(&self, settings: &Settings) -> Result<Summary> {
        let mut summary = Summary::new(self.total);
        for &visit in &self.visits {
            let (piece, _) = summarise(self.trajectory, visit)?;
            let mean = longitude::beside(piece.mean(), self.square.centre(), settings.is_lonlat());
            summary.add(Rect::of(mean), mean, visit.duration());
        }
        Ok(summary)
    }
}
