//! How long the fixes from each fix on stay within one square.

use super::{Fitting, Fix, Gauge, Rect};
use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, filled, push};

/// The stay from each fix: the fixes from there on that fit the square, up to a gap.
pub struct FixStays {
    /// The last fix of each. They never decrease.
    pub lasts: Vec<u32>,
    /// The first fixes of the long stays. Of all the stays that one fix ends, only the longest and
    /// the shortest count, since after a stop the shortest is the way out. Of those that last to
    /// the end, only the longest counts.
    pub long: Vec<usize>,
}

impl FixStays {
    /// A stay is long if `least` passes from its start to the first fix after it, or to the end.
    pub fn new(fixes: &[Fix], gauge: &Gauge, least: Micros, poll: Poll) -> Result<Self> {
        let (mut lasts, mut long) = (filled(0, fixes.len())?, Vec::new());
        // The stay from `first` is kept as in `BoxQueue`: the fixes before `middle` are stacked in
        // `older`, and `newer` is the box of the others. Only what still fits is stacked, which
        // makes this over twice as fast as that queue on fixes at rest.
        let (mut older, mut newer) = (Vec::<Rect>::new(), Rect::EMPTY);
        let (mut fitting, mut first, mut middle) = (Fitting::new(gauge), 0, 0);
        for (next, fix) in fixes.iter().enumerate() {
            if next.is_multiple_of(4096) {
                poll();
            }
            let (ended, is_gap) = (first, next > 0 && gauge.is_gap(&fixes[next - 1], fix));
            // At rest, most fixes leave the box as it is, and so end no stay.
            if newer.contains(&Rect::of(fix.point())) & !is_gap {
                continue;
            }
            newer = newer.with(fix.point());
            while older.last().is_some_and(|older| is_gap || !fitting.fits(older.union(newer))) {
                older.pop();
                (lasts[first], first) = (next as u32 - 1, first + 1);
            }
            if older.is_empty() {
                let mut suffix = Rect::of(fix.point());
                push(&mut older, suffix)?;
                for earlier in fixes[if is_gap { next } else { middle }..next].iter().rev() {
                    suffix = suffix.with(earlier.point());
                    if !fitting.fits(suffix) {
                        break;
                    }
                    push(&mut older, suffix)?;
                }
                (newer, middle) = (Rect::EMPTY, next + 1);
                while first < middle - older.len() {
                    (lasts[first], first) = (next as u32 - 1, first + 1);
                }
            }
            if (fix.t - fixes[ended].t >= least) & (first > ended) {
                push(&mut long, ended)?;
                if first > ended + 1 && fix.t - fixes[first - 1].t >= least {
                    push(&mut long, first - 1)?;
                }
            }
        }
        lasts[first..].fill((fixes.len() as u32).saturating_sub(1));
        if fixes.last().is_some_and(|end| end.t - fixes[first].t >= least) {
            push(&mut long, first)?;
        }
        Ok(Self { lasts, long })
    }

    /// The last fix of the stay from `first`.
    #[inline]
    pub fn last(&self, first: usize) -> usize {
        self.lasts[first] as usize
    }

    /// The first fix whose stay goes as far as `last`.
    pub fn first(&self, last: usize) -> usize {
        self.lasts.partition_point(|&other| (other as usize) < last)
    }
}
