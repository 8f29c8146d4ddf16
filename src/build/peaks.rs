//! The exact method's index: the stays that no small shift makes longer.
//!
//! The longest stay of a cell is a peak, unless it lies on the border with a neighbouring cell that
//! has a longer one. When rounding leaves it unclear whether a stay is a peak, it is stored: an
//! extra peak costs only space. A stay with no inner fix needs no peak, since it can slide along
//! its edge until it has one or meets the window. The exception is a lon/lat edge over more than a
//! degree of latitude, where the scale changes as the stay slides. Such an edge gets up to two
//! peaks of its own.

use crate::Poll;
use crate::error::{Result, push};
use crate::geometry::{Batch, CellSpans, Cells, Course, Move, Span, Step, Sweep};

/// The optimum of the cell before the present one.
#[derive(Clone, Copy)]
struct Candidate {
    stay: Span,
    /// It is a peak as far as the cell before it is concerned: it is longer than that cell's
    /// optimum, or does not border on that cell.
    stands: bool,
    /// It lies on the border with the next cell.
    borders_next: bool,
}

/// The peaks, with starts and ends in strict order. There is at least one.
pub fn find(course: &Course, poll: Poll) -> Result<Vec<Span>> {
    let previous = Candidate { stay: Span::new(0, 0), stands: false, borders_next: false };
    let sweep = Sweep::along(course, Cells::WithPeaks, poll);
    let mut judge = Judge { sweep: &sweep, batch: Batch::empty(), previous, peaks: Vec::new() };
    let mut steps = Vec::with_capacity(Batch::SIZE);
    sweep.run(|step| {
        steps.push(*step);
        if steps.len() == Batch::SIZE {
            judge.see(&steps)?;
            steps.clear();
        }
        Ok(())
    })?;
    judge.see(&steps)?;
    if judge.previous.stands {
        keep(&mut judge.peaks, judge.previous.stay)?;
    }
    Ok(judge.peaks)
}

/// Tells which optima are peaks, by those of the cells next to them.
struct Judge<'a> {
    sweep: &'a Sweep<'a>,
    batch: Batch,
    previous: Candidate,
    peaks: Vec<Span>,
}

impl Judge<'_> {
    /// A moving object's cells follow no pattern, so the conditions are joined without branches.
    #[inline(never)]
    fn see(&mut self, steps: &[Step]) -> Result<()> {
        let (sweep, mut previous) = (self.sweep, self.previous);
        let (path, gauge) = (sweep.fixes, &sweep.gauge);
        for step in steps {
            self.batch.push(&sweep.cell(step));
        }
        let (mut found, mut count) = ([previous.stay; Batch::SIZE], 0);
        for (step, (stay, CellSpans { inner, outline })) in
            steps.iter().zip(self.batch.drain(gauge))
        {
            let (from, first) = (&path[step.first.saturating_sub(1)], &path[step.first]);
            let gains = stay.duration() > previous.stay.duration();
            // The two cells are a whole wait apart, so no small shift leads from one to the other.
            let is_apart = (step.came == Move::Shrink) & (from.t < outline.start);
            found[count] = previous.stay;
            count += usize::from(previous.stands & (is_apart | !(previous.borders_next & gains)));
            if gauge.may_peak_between(from, first) && step.came == Move::Jump {
                let within = gauge.peaks_within(&gauge.motion(from, first));
                for peak in found[..std::mem::take(&mut count)].iter().copied().chain(within) {
                    keep(&mut self.peaks, peak)?;
                }
            }
            let borders = |way: Move, start, end| {
                (way == Move::Grow) & (stay.end == end)
                    | (way == Move::Shrink) & (stay.start == start)
            };
            previous = Candidate {
                stay,
                stands: gains | !borders(step.came, outline.start, path[step.last].t),
                borders_next: borders(step.goes, inner.start, outline.end),
            };
        }
        self.previous = previous;
        found[..count].iter().try_for_each(|&peak| keep(&mut self.peaks, peak))
    }
}

/// Adds a peak. Of two where one contains the other, the outer remains.
#[inline]
fn keep(peaks: &mut Vec<Span>, peak: Span) -> Result<()> {
    while peaks.pop_if(|last| peak.contains(*last)).is_some() {}
    match peaks.last() {
        Some(last) if last.start >= peak.start || last.end >= peak.end => Ok(()),
        _ => push(peaks, peak),
    }
}
