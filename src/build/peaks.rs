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
use crate::geometry::{Cells, Fix, Gauge, Move, Span, Sweep};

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
pub fn find(path: &[Fix], gauge: Gauge, poll: Poll) -> Result<Vec<Span>> {
    let mut peaks = Vec::new();
    let mut previous = Candidate { stay: Span::new(0, 0), stands: false, borders_next: false };
    Sweep { cells: Cells::WithPeaks, ..Sweep::over(path, gauge, poll) }.run(|step| {
        let (cell, outline) = (&step.cell, step.cell.outline());
        let stay = cell.optimum(outline);
        let gains = stay.duration() > previous.stay.duration();
        // The two cells are a whole wait apart, so no small shift leads from one to the other.
        let is_apart = step.came == Move::Shrink && path[step.first - 1].t < outline.start;
        if previous.stands && (is_apart || !(previous.borders_next && gains)) {
            keep(&mut peaks, previous.stay)?;
        }
        if step.came == Move::Jump
            && let Some(from) = path.get(step.first.wrapping_sub(1))
            && gauge.may_peak_between(from, &cell.first)
        {
            let edge = gauge.motion(from, &cell.first);
            gauge.peaks_within(&edge).try_for_each(|peak| keep(&mut peaks, peak))?;
        }
        let borders_previous = match step.came {
            Move::Grow => stay.end == path[step.last].t,
            Move::Shrink => stay.start == outline.start,
            Move::Jump => false,
        };
        previous = Candidate {
            stay,
            stands: gains || !borders_previous,
            borders_next: match step.goes {
                Move::Grow => stay.end == outline.end,
                Move::Shrink => stay.start == cell.first.t,
                Move::Jump => false,
            },
        };
        Ok(())
    })?;
    if previous.stands {
        keep(&mut peaks, previous.stay)?;
    }
    Ok(peaks)
}

/// Adds a peak. Of two where one contains the other, the outer remains.
fn keep(peaks: &mut Vec<Span>, peak: Span) -> Result<()> {
    while peaks.pop_if(|last| peak.contains(*last)).is_some() {}
    match peaks.last() {
        Some(last) if last.start >= peak.start || last.end >= peak.end => Ok(()),
        _ => push(peaks, peak),
    }
}
