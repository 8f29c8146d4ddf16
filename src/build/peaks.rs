//! The exact method's index: the stays that no small shift makes longer.
//!
//! The longest stay of a cell is a peak, unless it lies on the border with a neighbouring cell that
//! has a longer one. When rounding leaves it unclear whether a stay is a peak, it is stored: an
//! extra peak costs only space. A stay with no inner fix needs no peak, since it can slide along
//! its edge until it has one or meets the window. The exception is a lon/lat edge over more than a
//! degree of latitude, where the scale changes as the stay slides. Such an edge gets up to two
//! peaks of its own.

use multiversion::multiversion;

use crate::error::{Result, push};
use crate::geometry::{Cells, Course, Move, Span, Step, Sweep};

/// One optimum is a long chain of divisions. Those of this many cells are found together, so that
/// their chains overlap.
const BATCH: usize = 64;

/// The optimum of the cell before the present one.
#[derive(Clone, Copy)]
struct Optimum {
    stay: Span,
    /// It is a peak as far as the cell before it is concerned: it is longer than that cell's
    /// optimum, or does not border on that cell.
    stands: bool,
    /// It lies on the border with the next cell.
    borders_next: bool,
}

/// The peaks, with starts and ends in strict order. There is at least one.
pub fn find(course: &Course) -> Result<Vec<Span>> {
    let mut previous = Optimum { stay: Span::new(0, 0), stands: false, borders_next: false };
    let sweep = Sweep::along(course, Cells::WithPeaks);
    let (mut steps, mut peaks) = (Vec::with_capacity(BATCH), Vec::new());
    sweep.run(|step| {
        steps.push(*step);
        if steps.len() == BATCH {
            previous = judge(&sweep, &steps, previous, &mut peaks)?;
            steps.clear();
        }
        Ok(())
    })?;
    let last = judge(&sweep, &steps, previous, &mut peaks)?;
    if last.stands {
        keep(&mut peaks, last.stay)?;
    }
    Ok(peaks)
}

/// Tells which optima are peaks, by those of the cells next to them, and returns the last optimum.
/// A moving object's cells follow no pattern, so the conditions are joined without branches.
/// Processors with wider vectors get a copy of their own.
#[multiversion(targets("x86_64+avx2"))]
fn judge(
    sweep: &Sweep,
    steps: &[Step],
    mut previous: Optimum,
    peaks: &mut Vec<Span>,
) -> Result<Optimum> {
    let (path, gauge) = (sweep.fixes, &sweep.gauge);
    let (mut cells, mut times) = (Vec::with_capacity(BATCH), [[0.0; 2]; BATCH]);
    for step in steps {
        cells.push(sweep.cell(step));
    }
    for (cell, times) in cells.iter().zip(&mut times) {
        *times = cell.best_times([f64::INFINITY; 2]);
    }
    let (mut found, mut count) = ([previous.stay; BATCH], 0);
    for ((step, cell), &times) in steps.iter().zip(&cells).zip(&times) {
        let (stay, outline) = (cell.stay(times), cell.outline());
        let from = &path[step.first.saturating_sub(1)];
        let gains = stay.duration() > previous.stay.duration();
        // The two cells are a whole wait apart, so no small shift leads from one to the other.
        let is_apart = (step.came == Move::Shrink) & (from.t < outline.start);
        found[count] = previous.stay;
        count += usize::from(previous.stands & (is_apart | !(previous.borders_next & gains)));
        if gauge.may_peak_between(from, &cell.first) && step.came == Move::Jump {
            let within = gauge.peaks_within(&gauge.motion(from, &cell.first));
            for peak in found[..std::mem::take(&mut count)].iter().copied().chain(within) {
                keep(peaks, peak)?;
            }
        }
        let borders = |way: Move, start, end| {
            (way == Move::Grow) & (stay.end == end) | (way == Move::Shrink) & (stay.start == start)
        };
        previous = Optimum {
            stay,
            stands: gains | !borders(step.came, outline.start, path[step.last].t),
            borders_next: borders(step.goes, cell.first.t, outline.end),
        };
    }
    found[..count].iter().try_for_each(|&peak| keep(peaks, peak))?;
    Ok(previous)
}

/// Adds a peak. Of two where one contains the other, the outer remains.
fn keep(peaks: &mut Vec<Span>, peak: Span) -> Result<()> {
    while peaks.pop_if(|last| peak.contains(*last)).is_some() {}
    match peaks.last() {
        Some(last) if last.start >= peak.start || last.end >= peak.end => Ok(()),
        _ => push(peaks, peak),
    }
}
