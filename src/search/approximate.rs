//! The query of A. G. Rudi, "Time-Windowed Contiguous Hotspot Queries": a stay
//! at least half as long as the longest.

use crate::error::Result;
use crate::format::Direction::{Backward, Forward};
use crate::format::Trajectory;
use crate::geometry::{Edge, Longest, Span};

/// The ways that a query can take, by the paper's numbering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Case {
    /// Theorem 3.3: an end of the window falls between two fixes.
    PartialEdge,
    /// Theorem 3.3: the window holds no fix.
    NoFix,
    /// Step 1: at most one edge is left.
    OneEdge,
    /// Step 3a: the longest stays of both halves leave the window.
    BothLeave,
    /// Step 3b: neither does.
    NeitherLeaves,
    /// Step 3c: that of the later half does, and the search goes on there.
    LaterLeaves,
    /// The mirror image of step 3c.
    EarlierLeaves,
}

/// A stay in `window`, which lies within the span of an approximate trajectory.
/// `observe` sees each case that the query meets.
pub fn longest(
    trajectory: &Trajectory,
    window: Span,
    mut observe: impl FnMut(Case),
) -> Result<Option<Span>> {
    let mut best = Longest::NONE;
    let gauge = trajectory.gauge();
    let mut fixes_at = |t| -> Result<_> {
        let leaf = trajectory.leaf_at(t)?;
        let instant = Span::new(t, t);
        if let [from, to] = *leaf.path_around(instant)
            && !gauge.is_gap(&from, &to)
            && let Some(part) = Span::new(from.t, to.t).cut(window)
        {
            observe(Case::PartialEdge);
            best.extend(gauge.stays_on_edge(&Edge::new(from, to), part));
        }
        let here = leaf.within(instant);
        // On lon/lat, a fix's own entries may lie at the far ends of its edges.
        best.extend((!here.is_empty()).then_some(instant));
        Ok(leaf.first + here.start..leaf.first + here.end)
    };
    let fixes = fixes_at(window.start)?.start..fixes_at(window.end)?.end;
    if fixes.is_empty() {
        observe(Case::NoFix);
        return Ok(best.span());
    }

    let mut hot = |direction, first: usize, last: usize| -> Result<Span> {
        let stay = trajectory.range_maximum(direction, first..last + 1)?;
        best.extend(stay.cut(window));
        Ok(stay)
    };
    let (mut u, mut v) = (fixes.start, fixes.end - 1);
    hot(Forward, u, u)?;
    hot(Backward, v, v)?;
    loop {
        if v - u <= 1 {
            observe(Case::OneEdge);
            hot(Forward, u, u)?;
            hot(Backward, v, v)?;
            break;
        }
        let w = u.midpoint(v);
        let earlier_leaves = hot(Forward, u, w)?.end > window.end;
        let later_leaves = hot(Backward, w, v)?.start < window.start;
        let case = match (earlier_leaves, later_leaves) {
            (true, true) => Case::BothLeave,
            (false, false) => Case::NeitherLeaves,
            (false, true) => Case::LaterLeaves,
            (true, false) => Case::EarlierLeaves,
        };
        observe(case);
        match case {
            Case::LaterLeaves => u = w,
            Case::EarlierLeaves => v = w,
            _ => break,
        }
    }
    Ok(best.span())
}
