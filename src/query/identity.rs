//! Equality and hashing, by fixes, strays and settings. Neither depends on the stored
//! bytes, so values from different releases agree.

use xxhash_rust::xxh64::Xxh64;

use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Fix, Span};
use crate::settings::Settings;

/// Coordinates compare as `float8` does: the two zeros are equal.
pub fn equal(a: &Trajectory, b: &Trajectory) -> Result<bool> {
    let outline = |t: &Trajectory| (*t.settings(), t.header().fixes, t.span());
    if outline(a) != outline(b) || a.strays(Span::ALWAYS)? != b.strays(Span::ALWAYS)? {
        return Ok(false);
    }
    // The two may have leaves of different sizes.
    let mut t = a.span().start;
    loop {
        let (ours, theirs) = (a.leaf_once(&a.branch_at(t)?)?, b.leaf_once(&b.branch_at(t)?)?);
        let shared = Span::new(t, ours.span.end.min(theirs.span.end));
        let agree =
            ours.recorded()[ours.within(shared)] == theirs.recorded()[theirs.within(shared)];
        if !agree || shared.end == a.span().end {
            return Ok(agree);
        }
        t = shared.end;
    }
}

/// Hash indexes and hash partitions store this, so it can never change. It leaves out the strays.
pub fn hash(trajectory: &Trajectory, seed: u64) -> Result<u64> {
    let Settings { side, srid, max_gap, method, min_speed, max_jump, max_speed, built_side: _ } =
        *trajectory.settings();
    let mut hasher = Xxh64::new(seed);
    hasher.update(&side.to_le_bytes());
    hasher.update(&srid.to_le_bytes());
    hasher.update(&max_gap.unwrap_or(0).to_le_bytes());
    hasher.update(method.name().as_bytes());
    for number in [min_speed, max_jump, max_speed].into_iter().flatten() {
        hasher.update(&number.to_le_bytes());
    }
    trajectory.scan(Span::ALWAYS, |fixes| {
        for &Fix { t, x, y } in fixes {
            let fix = Fix { t, x: x + 0.0, y: y + 0.0 };
            hasher.update(fix.to_le_bytes().as_flattened());
        }
        Ok(())
    })?;
    Ok(hasher.digest())
}
