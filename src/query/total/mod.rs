//! The square with the most time over all visits.
//!
//! Branch and bound over the centre of a slightly smaller square. The time in
//! the union of a region's squares bounds them all, and once what lies in that
//! union fits the full square, the full square is at least as good.

mod content;
mod raster;
mod region;
mod search;

use super::finder::Finder;
use super::stay::Summary;
use super::visits;
use crate::calendar::Micros;
use crate::error::{Error, Number, Result};
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span, longitude};
use crate::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// From the start of the first visit to the end of the last.
    pub span: Span,
    pub total: Micros,
    pub visits: usize,
    /// The time-weighted mean position. A longitude is in [-180, 180).
    pub mean: Point,
    pub square: Rect,
    pub srid: i32,
}

/// A square with no less time than any square of `1 - tolerance` times its side.
pub fn busiest_place(
    trajectory: &Trajectory,
    window: Span,
    side: Option<f64>,
    tolerance: f64,
) -> Result<Option<Place>> {
    if !(tolerance > 0.0 && tolerance < 1.0) {
        return Err(Error::parameter(format!(
            "tolerance must be above 0 and below 1, not {}",
            Number(tolerance)
        )));
    }
    let mut finder = Finder::new(trajectory, side)?;
    let (Some(window), Some(longest)) =
        (window.cut(trajectory.span()), finder.longest(trajectory, window, 0)?)
    else {
        return Ok(None);
    };
    let settings = finder.settings;
    let seed = finder.stay(trajectory, longest)?.square;
    let mut best = Best {
        trajectory,
        window,
        square: seed,
        visits: vec![longest],
        total: -1,
        floor: longest.duration(),
    };
    best.offer(seed)?;
    let scales = region::Scales::new(settings, tolerance);
    search::run(&mut best, &scales)?;
    best.into_place(&settings).map(Some)
}

/// The best square so far, with its true visits.
struct Best<'a> {
    trajectory: &'a Trajectory<'a>,
    window: Span,
    square: Rect,
    /// Never empty.
    visits: Vec<Span>,
    total: Micros,
    /// The longest stay. Its square has less time only if the side is near the
    /// last digit of the coordinates, where no search could do better.
    floor: Micros,
}

impl Best<'_> {
    fn offer(&mut self, mut square: Rect) -> Result<()> {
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

    /// Whether `bound`, which is not rounded into the visits, leaves room for
    /// a better square.
    fn may_lose_to(&self, bound: f64) -> bool {
        let rounding = 2 * (self.visits.len() + 1);
        bound > self.total.max(self.floor) as f64 * (1.0 + 1e-14) + rounding as f64
    }

    fn into_place(mut self, settings: &Settings) -> Result<Place> {
        let (mean, square) = self.summary(settings)?.placed_in(self.square, settings);
        // A shift by whole turns rounds the square, and the visits must be its own.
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
            let (piece, _) = Summary::of(self.trajectory, visit)?;
            let mut mean = piece.mean();
            if settings.is_lonlat() {
                mean = mean.shifted(longitude::normalising_shift(mean.x - self.square.centre().x));
            }
            summary.add(Rect::of(mean), mean, visit.duration());
        }
        Ok(summary)
    }
}
