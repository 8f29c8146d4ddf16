//! The approximate method's index: the preprocessing of A. G. Rudi,
//! "Time-Windowed Contiguous Hotspot Queries".

use crate::error::{Result, reserve};
use crate::format::{Shape, TableLayout};
use crate::geometry::{Cells, Course, Longest, Move, STEPS_BETWEEN_POLLS, Span, Sweep};
use crate::poll;

/// The forward and the backward part of the array that [`TableLayout`] describes. They have the
/// stays from each fix to `hotend+`, and from `hotend-` to the departure from each fix.
///
/// A span stands for the paper's `hotend` and `hotdur` at once, and its
/// `hotsquare` follows from the box tree.
pub fn find(course: &Course, shape: Shape) -> Result<[Vec<Span>; 2]> {
    let Course { path, gauge, .. } = course;
    let layout = TableLayout::new(path.len(), shape);
    let (mut forward, mut backward) = (Vec::<Span>::new(), Vec::new());
    reserve(&mut forward, layout.entries() / 2)?;
    reserve(&mut backward, layout.entries() / 2)?;
    let sweep = Sweep::along(course, Cells::Every);
    sweep.run(|step| {
        let cell = sweep.cell(step);
        if step.came != Move::Shrink {
            let back = cell.before.reach(cell.first.point(), &cell.inner, cell.room);
            let mut arriving = Span::new(cell.first.t - back, cell.last.t);
            if gauge.is_lonlat() && step.came == Move::Jump && cell.before.duration > 0 {
                let motion = Span::new(cell.outline().start, cell.first.t);
                level(&mut forward[step.last - 1], &mut arriving, motion);
            }
            backward.push(arriving);
        }
        if step.goes != Move::Grow {
            let on = cell.after.reach(cell.last.point(), &cell.inner, cell.room);
            forward.push(Span::new(cell.first.t, cell.last.t + on));
        }
        Ok(())
    })?;
    append_maxima(&mut forward, layout);
    append_maxima(&mut backward, layout);
    Ok([forward, backward])
}

/// Evens out the stays at the two ends of an edge that does not fit the square. The guarantee of
/// one half needs each to be as long as the other's part of `motion`. On lon/lat the scale differs
/// between the ends, so a stay that is too short is replaced by that part.
fn level(leaving: &mut Span, arriving: &mut Span, motion: Span) {
    let stays = [*arriving, *leaving];
    for (stay, other) in stays.into_iter().zip([leaving, arriving]) {
        if let Some(part) = stay.cut(motion).filter(|part| part.duration() > other.duration()) {
            *other = part;
        }
    }
}

/// Appends the sparse table.
fn append_maxima(table: &mut Vec<Span>, layout: TableLayout) {
    let (mut below, mut compared) = (table.len(), 0);
    let mut longest = |spans: &[Span]| {
        compared += spans.len();
        if compared >= STEPS_BETWEEN_POLLS {
            compared -= STEPS_BETWEEN_POLLS;
            poll();
        }
        Longest::of(spans.iter().copied())
    };
    for start in (0..layout.blocks).map(|block| block * layout.block) {
        table.extend(longest(&table[start..][..layout.block]));
    }
    for half in (1..layout.rows()).map(|row| 1 << (row - 1)) {
        let row = table.len();
        for left in below..row - half {
            table.extend(longest(&[table[left], table[left + half]]));
        }
        below = row;
    }
}
