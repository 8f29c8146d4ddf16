//! A grid that settles a whole region at once. Halving gets nowhere if time is
//! spread evenly, as on a mown field, since then no part can be ruled out.
//!
//! A window of cells fits the full square, and the window with one cell less on
//! each axis is no smaller than the smaller square. So each smaller square lies
//! in some window, and the busiest window is at least as good as all of them.

use super::content::Piece;
use super::region::{Region, Scales};
use crate::error::{Result, filled};
use crate::geometry::{Edge, Point, Rect, least};
use crate::poll;

/// Four megabytes.
const MOST_CELLS: f64 = 524_288.0;
/// Filling or summing this many cells takes as long as testing one piece.
const CELLS_PER_PIECE: f64 = 6.0;
/// Keeps the edge of a window inside the square, whatever the rounding.
const MARGIN: f64 = 1.0 - 1e-6;

#[derive(Clone, Copy)]
struct Axis {
    origin: f64,
    cell: f64,
    /// The number of cells in a window, and on the whole axis.
    window: usize,
    cells: usize,
}

impl Axis {
    fn new(origin: f64, centres: f64, small: f64, full: f64) -> Option<Self> {
        let window = (full * MARGIN / (full * MARGIN - small)).ceil();
        let cell = full * MARGIN / window;
        let cells = window + (centres / cell).floor();
        let axis = Self { origin, cell, window: window as usize, cells: cells as usize };
        (window >= 1.0 && cell > 0.0 && cells <= MOST_CELLS).then_some(axis)
    }

    fn cell_of(&self, coordinate: f64) -> usize {
        (((coordinate - self.origin) / self.cell) as usize).min(self.cells - 1)
    }

    /// When a motion from `from` to `to` in `time` leaves `cell` for `last`.
    fn exit(&self, cell: usize, last: usize, (from, to): (f64, f64), time: f64) -> f64 {
        if cell == last {
            return f64::INFINITY;
        }
        let line = self.origin + (cell + usize::from(cell < last)) as f64 * self.cell;
        least((line - from) / (to - from) * time, time)
    }

    fn middle_of_window(&self, first: usize) -> f64 {
        self.origin + (first as f64 + self.window as f64 / 2.0) * self.cell
    }
}

#[derive(Clone, Copy)]
pub struct Raster {
    reach: Rect,
    x: Axis,
    y: Axis,
}

impl Raster {
    /// The grid over a region, unless it would be too large.
    pub fn new(region: &Region, scales: &Scales) -> Option<Self> {
        let Region { centres, reach, size, .. } = *region;
        let (half, _) = scales.full.half_sizes(&centres);
        let x = Axis::new(reach.min.x, centres.width(), size.x, 2.0 * half.x)?;
        let y = Axis::new(reach.min.y, centres.height(), size.y, 2.0 * half.y)?;
        (x.cells as f64 * y.cells as f64 <= MOST_CELLS).then_some(Self { reach, x, y })
    }

    /// The cost of [`Self::busiest`], where testing one piece costs 1.
    pub fn cost(&self, pieces: &[Piece]) -> usize {
        let crossed = |piece: &Piece| {
            let rect = piece.rect();
            least(rect.width() / self.x.cell, self.x.cells as f64)
                + least(rect.height() / self.y.cell, self.y.cells as f64)
        };
        let cells = (self.x.cells * self.y.cells) as f64 + pieces.iter().map(crossed).sum::<f64>();
        2 * pieces.len() + (cells / CELLS_PER_PIECE) as usize
    }

    /// The middle of the window with the most time.
    pub fn busiest(&self, pieces: &[Piece]) -> Result<Point> {
        let (x, y) = (self.x, self.y);
        let mut times = filled(0.0, x.cells * y.cells)?;
        for run in pieces.chunks(256) {
            poll();
            run.iter().for_each(|piece| self.spread(piece, &mut times));
        }
        // Each column's sum over the last rows, as many as a window has.
        let mut columns = filled(0.0, x.cells)?;
        let mut best = (f64::NEG_INFINITY, 0, 0);
        for (row, entering) in times.chunks(x.cells).enumerate() {
            columns.iter_mut().zip(entering).for_each(|(sum, time)| *sum += time);
            let Some(first_row) = (row + 1).checked_sub(y.window) else { continue };
            let mut sum: f64 = columns[..x.window - 1].iter().sum();
            for (first, window) in columns.windows(x.window).enumerate() {
                sum += window[x.window - 1];
                if sum > best.0 {
                    best = (sum, first, first_row);
                }
                sum -= window[0];
            }
            let leaving = &times[first_row * x.cells..];
            columns.iter_mut().zip(leaving).for_each(|(sum, time)| *sum -= time);
        }
        Ok(Point { x: x.middle_of_window(best.1), y: y.middle_of_window(best.2) })
    }

    /// Adds the time of a piece to the cells that it passes.
    fn spread(&self, piece: &Piece, times: &mut [f64]) {
        let Piece { from, to, time } = *piece;
        let Some((mut now, leave)) = Edge::passage(from, to, time, &self.reach) else { return };
        let cell_at = |time: f64| {
            let point = piece.rect().clamp(piece.at(time));
            (self.x.cell_of(point.x), self.y.cell_of(point.y))
        };
        let ((mut column, mut row), last) = (cell_at(now), cell_at(leave));
        let towards = |cell: usize, last: usize| if cell < last { cell + 1 } else { cell - 1 };
        while (column, row) != last {
            let sideways = self.x.exit(column, last.0, (from.x, to.x), time);
            let upwards = self.y.exit(row, last.1, (from.y, to.y), time);
            let until = least(least(sideways, upwards), leave).max(now);
            times[row * self.x.cells + column] += until - now;
            now = until;
            if sideways < upwards {
                column = towards(column, last.0);
            } else {
                row = towards(row, last.1);
            }
        }
        times[row * self.x.cells + column] += leave - now;
    }
}
