//! The optima of many cells at once.
//!
//! One optimum is a long chain of divisions. With each number of the cells in a row
//! of its own, the compiler solves several in one vector, and their chains overlap.

use std::hint::select_unpredictable;

use super::cell::{Programme, whole};
use super::{Cell, Gauge, Span};

pub struct Batch {
    count: usize,
    numbers: [[f64; Self::SIZE]; Programme::NUMBERS],
    times: [CellSpans; Self::SIZE],
    /// The time that each optimum spends on the leg before, and on the leg after.
    back: [f64; Self::SIZE],
    on: [f64; Self::SIZE],
    /// 1 if both ends can go as far as each could alone, or else 0.
    both_fit: [f64; Self::SIZE],
}

#[derive(Clone, Copy)]
pub struct CellSpans {
    /// From the arrival at a cell's first fix to the departure from its last.
    pub inner: Span,
    pub outline: Span,
}

impl Batch {
    pub const SIZE: usize = 64;

    pub fn empty() -> Self {
        let never = Span::new(0, 0);
        Self {
            count: 0,
            numbers: [[0.0; Self::SIZE]; Programme::NUMBERS],
            times: [CellSpans { inner: never, outline: never }; Self::SIZE],
            back: [0.0; Self::SIZE],
            on: [0.0; Self::SIZE],
            both_fit: [0.0; Self::SIZE],
        }
    }

    /// There must be fewer than [`Self::SIZE`] cells. The room is left out, since
    /// it is found sooner for all at once.
    #[inline(always)]
    pub fn push(&mut self, cell: &Cell) {
        let (at, numbers) = (self.count, cell.programme().numbers());
        self.times[at] =
            CellSpans { inner: Span::new(cell.first.t, cell.last.t), outline: cell.outline() };
        for (row, &number) in self.numbers.iter_mut().zip(&numbers[..Programme::NUMBERS - 2]) {
            row[at] = number;
        }
        self.count = at + 1;
    }

    /// Empties the batch, and gives each cell's [`Cell::optimum`] within its outline.
    #[inline(always)]
    pub fn drain<'a>(
        &'a mut self,
        gauge: &Gauge,
    ) -> impl Iterator<Item = (Span, CellSpans)> + use<'a> {
        if self.count > 0 {
            let [.., south, north, x, y] = &mut self.numbers;
            gauge.rooms(&south[..self.count], north, x, y);
            self.solve();
        }
        let times = &self.times[..std::mem::take(&mut self.count)];
        times.iter().zip(&self.back).zip(&self.on).map(|((&times, &back), &on)| {
            let CellSpans { inner, outline } = times;
            let start = inner.start - whole(back, inner.start - outline.start);
            (Span::new(start, inner.end + whole(on, outline.end - inner.end)), times)
        })
    }

    #[inline(never)]
    fn solve(&mut self) {
        let count = self.count.min(Self::SIZE);
        for i in 0..count {
            let (alone, both_fit) =
                Programme::from_numbers(|row| self.numbers[row][i]).each_alone();
            (self.back[i], self.on[i]) = alone;
            self.both_fit[i] = select_unpredictable(both_fit, 1.0, 0.0);
        }
        for i in 0..count {
            let (back, on, both_fit) = (self.back[i], self.on[i], self.both_fit[i] > 0.0);
            let shared =
                Programme::from_numbers(|row| self.numbers[row][i]).share_the_side(back, on);
            self.back[i] = select_unpredictable(both_fit, back, shared.0);
            self.on[i] = select_unpredictable(both_fit, on, shared.1);
        }
    }
}
