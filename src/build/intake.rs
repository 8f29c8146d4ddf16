//! The bookkeeping for rows on their way into a trajectory.

use serde::{Deserialize, Serialize};

use super::{Conflicts, Warning, build, put_in_order};
use crate::calendar::Micros;
use crate::error::{Error, Result};
use crate::geometry::{Fix, Gauge, Rect};
use crate::settings::Settings;
use crate::{MAX_FIXES, Poll};

/// Rows out of order may repeat, so they can pass the limit by this many before
/// they are sorted and counted.
const SURPLUS: usize = MAX_FIXES / 10;
/// A planar side from which on a track in degrees is likely a mistake.
const SUSPECT_SIDE: f64 = 10.0;

/// A stored value, unless no row was usable, and what to tell the user.
pub struct Built {
    pub value: Option<Vec<u8>>,
    pub warnings: Vec<Warning>,
}

/// It owns no memory: the caller keeps the fixes that it admits.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Intake {
    pub settings: Settings,
    /// Rows seen. The fixes of other trajectories do not count.
    rows: u64,
    skipped: u64,
    out_of_range: u64,
    first_skipped: Option<(Micros, f64, f64)>,
    conflicts: Conflicts,
    /// The last time, while the fixes are in strict order. Otherwise the maximum.
    latest: Micros,
}

impl Intake {
    pub fn new(settings: Settings) -> Result<Self> {
        Ok(Self {
            settings: settings.validated()?,
            rows: 0,
            skipped: 0,
            out_of_range: 0,
            first_skipped: None,
            conflicts: Conflicts::default(),
            latest: Micros::MIN,
        })
    }

    /// Notes a row, and says whether to keep it.
    #[inline]
    pub fn admit(&mut self, fix: &Fix) -> bool {
        self.rows += 1;
        let usable = fix.is_usable(self.settings.is_lonlat());
        if usable {
            self.note_run(fix.t, fix.t);
        } else {
            self.skipped += 1;
            self.out_of_range += u64::from(fix.is_finite());
            self.first_skipped.get_or_insert((fix.t, fix.x, fix.y));
        }
        usable
    }

    /// Notes that fixes in strict order, from `start` to `end`, were appended.
    #[inline]
    pub fn note_run(&mut self, start: Micros, end: Micros) {
        self.latest = if start > self.latest { end } else { Micros::MAX };
    }

    /// Notes that the fixes of `other`, which has the same settings, were appended.
    pub fn absorb(&mut self, other: &Self) {
        self.rows += other.rows;
        self.skipped += other.skipped;
        self.out_of_range += other.out_of_range;
        self.first_skipped = self.first_skipped.or(other.first_skipped);
        self.conflicts.add(other.conflicts);
        self.latest = Micros::MAX;
    }

    /// Whether the fixes are known to be in strict order.
    pub fn is_in_order(&self) -> bool {
        self.latest != Micros::MAX
    }

    /// Enforces the limit on fixes, and returns how many of them to go on with.
    #[inline]
    pub fn limit(&mut self, fixes: &mut [Fix], poll: Poll) -> Result<usize> {
        let surplus = if self.is_in_order() { 0 } else { SURPLUS };
        if fixes.len() <= MAX_FIXES + surplus {
            return Ok(fixes.len());
        }
        self.tidy(fixes, poll)
    }

    /// Leaves the fixes that remain at the front, and returns their number.
    pub fn tidy(&mut self, fixes: &mut [Fix], poll: Poll) -> Result<usize> {
        if self.is_in_order() && fixes.len() <= MAX_FIXES {
            return Ok(fixes.len());
        }
        let (count, conflicts) = put_in_order(fixes, poll)?;
        if count > MAX_FIXES {
            return Err(Error::TooManyFixes);
        }
        self.conflicts.add(conflicts);
        self.latest = fixes[..count].last().map_or(Micros::MIN, |fix| fix.t);
        Ok(count)
    }

    /// Builds from the fixes that [`Self::tidy`] left.
    pub fn finish(&self, fixes: &[Fix], poll: Poll) -> Result<Built> {
        let unusable = self.first_skipped.map(|(t, x, y)| Warning::Unusable {
            count: self.skipped,
            first: Fix { t, x, y },
            mostly_out_of_range: 2 * self.out_of_range > self.rows,
        });
        let Conflicts { count, first } = self.conflicts;
        let conflict = first.map(|first| Warning::Conflict { count, first });
        let side = self.settings.side;
        let degrees =
            (self.looks_like_degrees(fixes)).then_some(Warning::LooksLikeDegrees { side });
        Ok(Built {
            value: (!fixes.is_empty()).then(|| build(fixes, self.settings, poll)).transpose()?,
            warnings: [unusable, conflict, degrees].into_iter().flatten().collect(),
        })
    }

    fn looks_like_degrees(&self, fixes: &[Fix]) -> bool {
        self.rows > 0
            && self.settings.srid == 0
            && self.settings.side >= SUSPECT_SIDE
            && !fixes.is_empty()
            && fixes.iter().all(Fix::is_degrees)
            && Gauge::new(&self.settings).fits(&Rect::around(fixes))
    }
}
