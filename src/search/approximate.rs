//! The query of A. G. Rudi, "Time-Windowed Contiguous Hotspot Queries": a stay
//! at least half as long as the longest.

use super::extend::extend;
use crate::error::Result;
use crate::format::Direction::{Backward, Forward};
use crate::format::Trajectory;
use crate::geometry::{Longest, Span};

/// A stay in `window`, which lies within the span of an approximate trajectory.
/// `observe` sees each case that the query meets. The first three are those of Theorem 3.3, but
/// for the wait, which the paper lacks. The others are its numbered steps.
pub fn longest(
    trajectory: &Trajectory,
    window: Span,
    mut observe: impl FnMut(&'static str),
) -> Result<Option<Span>> {
    let mut best = Longest::NONE;
    let gauge = trajectory.gauge();
    // The fixes at `t`, and whether `t` lies in a wait or at its start.
    let mut fixes_at = |t, direction| -> Result<_> {
        let leaf = trajectory.leaf_at(t)?;
        let (here, mut waits) = (leaf.within(Span::new(t, t)), false);
        if let Some([from, to]) = leaf.path().get(here.end.wrapping_sub(1)..here.end + 1)
            && !gauge.is_gap(from, to)
        {
            let motion = gauge.motion(from, to);
            waits = from.t < motion.from.t && t <= motion.from.t;
            if let Some(part) = motion.span().cut(window).filter(|_| here.is_empty()) {
                observe("partial edge");
                best.extend(gauge.stays_on_edge(&motion, part));
            }
        }
        if waits {
            observe("partial wait");
            best.extend(extend(trajectory, gauge, window, direction)?);
        }
        // On lon/lat, a fix's own entries may lie at the far ends of its edges.
        best.extend((!here.is_empty()).then_some(Span::new(t, t)));
        Ok((leaf.first + here.start..leaf.first + here.end, waits))
    };
    let (first, _) = fixes_at(window.start, Forward)?;
    // The stay that ends with a wait may lie mostly after the window.
    let (last, cuts_wait) = fixes_at(window.end, Backward)?;
    let fixes = first.start..last.end - usize::from(cuts_wait);
    if fixes.is_empty() {
        observe("no fix");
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
    if cuts_wait {
        hot(Forward, v, v)?;
    }
    loop {
        if v - u <= 1 {
            observe("1: one edge");
            hot(Forward, u, u)?;
            hot(Backward, v, v)?;
            break;
        }
        let w = u.midpoint(v);
        let earlier_leaves = hot(Forward, u, w)?.end > window.end;
        let later_leaves = hot(Backward, w, v)?.start < window.start;
        let (case, half) = match (earlier_leaves, later_leaves) {
            (true, true) => ("3a: both leave", None),
            (false, false) => ("3b: neither leaves", None),
            (false, true) => ("3c: later leaves", Some((w, v))),
            (true, false) => ("3c: earlier leaves", Some((u, w))),
        };
        observe(case);
        let Some(half) = half else { break };
        (u, v) = half;
    }
    Ok(best.span())
}
