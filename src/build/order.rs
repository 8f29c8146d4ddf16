//! Sorting fixes, and settling those that share a time.

use std::cmp::Ordering;

use crate::calendar::Micros;
use crate::error::{Result, require_room};
use crate::geometry::Fix;
use crate::poll;

/// The positions that lost to another at the same time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Conflicts {
    pub count: u64,
    /// The earliest of their times.
    pub first: Option<Micros>,
}

impl Conflicts {
    pub fn add(&mut self, other: Self) {
        self.count += other.count;
        self.first = self.first.into_iter().chain(other.first).min();
    }
}

/// Sorts usable fixes by time, and keeps one for each time: the one with the smallest `(x, y)`.
/// Those are moved to the front, and their number is returned.
pub fn put_in_order(fixes: &mut [Fix]) -> Result<(usize, Conflicts)> {
    let mut conflicts = Conflicts::default();
    if fixes.is_sorted_by(|a, b| a.t < b.t) {
        return Ok((fixes.len(), conflicts));
    }
    sort_by_time(fixes)?;
    let (mut kept, mut next) = (0, 0);
    while let Some(&Fix { t, .. }) = fixes.get(next) {
        let count = fixes[next..].iter().take_while(|fix| fix.t == t).count();
        let rivals = &mut fixes[next..next + count];
        if count > 1 {
            poll();
            sort(rivals, by_position)?;
            let losers = rivals.windows(2).filter(|pair| pair[0] != pair[1]).count();
            conflicts.add(Conflicts { count: losers as u64, first: (losers > 0).then_some(t) });
        }
        fixes[kept] = fixes[next];
        (kept, next) = (kept + 1, next + count);
    }
    Ok((kept, conflicts))
}

pub fn sort_by_time(fixes: &mut [Fix]) -> Result<()> {
    sort(fixes, |a, b| a.t.cmp(&b.t))
}

/// 0 and -0 are one position. Their signs only break ties, so that the result does not depend on
/// the order of the rows.
pub fn by_position(a: &Fix, b: &Fix) -> Ordering {
    let compare = |a: [f64; 2], b: [f64; 2]| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]));
    compare([a.x + 0.0, a.y + 0.0], [b.x + 0.0, b.y + 0.0]).then(compare([a.x, a.y], [b.x, b.y]))
}

/// A merge sort, since rows and chunks mostly come in long ordered runs.
fn sort(fixes: &mut [Fix], compare: impl Fn(&Fix, &Fix) -> Ordering) -> Result<()> {
    // The sort's buffer holds half of the items, or all of them up to 8 MB.
    let bytes = size_of_val(fixes);
    require_room((bytes / 2).max(bytes.min(8_000_000)))?;
    let mut comparisons = 0_u32;
    fixes.sort_by(|a, b| {
        comparisons = comparisons.wrapping_add(1);
        if comparisons.is_multiple_of(1 << 18) {
            poll();
        }
        compare(a, b)
    });
    Ok(())
}
