//! The bookkeeping for rows on their way into a trajectory.

use serde::{Deserialize, Serialize};

use super::doubt::{doubts, many_strays};
use super::{Conflicts, Warning, assemble, put_in_order, strays};
use crate::calendar::Micros;
use crate::error::{Error, Result, push};
use crate::format::Trajectory;
use crate::geometry::{Fix, Gauge, Span};
use crate::settings::Settings;
use crate::{MAX_FIXES, poll};

/// Unsorted rows may include repeats. So they may exceed the limit by this many before they are
/// sorted and counted.
const SURPLUS: usize = MAX_FIXES / 10;

/// A stored value, unless no row was usable, and what to tell the user.
pub struct Built {
    pub value: Option<Vec<u8>>,
    pub warnings: Vec<Warning>,
}

/// Counts and flags about the rows so far. It owns no memory: the caller stores the admitted fixes.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Intake {
    pub settings: Settings,
    /// Whether planar rows that look like degrees are an error, and not only a warning.
    pub refuses_degrees: bool,
    /// Rows seen. The fixes of other trajectories do not count.
    rows: u64,
    skipped: u64,
    out_of_range: u64,
    first_skipped: Option<(Micros, f64, f64)>,
    conflicts: Conflicts,
    /// Whether a row was at 0, 0.
    has_origin: bool,
    /// The time of the last fix, while the fixes are in strict order. After that, `Micros::MAX`.
    latest: Micros,
}

impl Intake {
    pub fn new(settings: Settings) -> Result<Self> {
        Ok(Self { settings: settings.validated()?, latest: Micros::MIN, ..Self::default() })
    }

    /// Notes a row, and says whether to keep it.
    #[inline(always)]
    pub fn admit(&mut self, fix: &Fix) -> bool {
        self.rows += 1;
        let usable = fix.is_usable(self.settings.is_lonlat());
        if usable {
            self.note_run(fix.t, fix.t);
            self.has_origin |= (fix.x == 0.0) & (fix.y == 0.0);
        } else {
            self.skipped += 1;
            self.out_of_range += u64::from(fix.is_finite());
            self.first_skipped.get_or_insert((fix.t, fix.x, fix.y));
        }
        usable
    }

    /// Notes that fixes in strict order, from `start` to `end`, were appended.
    pub fn note_run(&mut self, start: Micros, end: Micros) {
        self.latest = if start > self.latest { end } else { Micros::MAX };
    }

    /// The strays of `chunk`, for the caller to append after its path.
    pub fn admit_strays(&mut self, chunk: &Trajectory) -> Result<Vec<Fix>> {
        let strays = chunk.strays(Span::ALWAYS)?;
        strays.iter().for_each(|stray| self.note_run(stray.t, stray.t));
        Ok(strays)
    }

    /// Notes that the fixes of `other`, which has the same settings, were appended.
    pub fn absorb(&mut self, other: &Self) {
        self.refuses_degrees |= other.refuses_degrees;
        self.rows += other.rows;
        self.skipped += other.skipped;
        self.out_of_range += other.out_of_range;
        self.first_skipped = self.first_skipped.or(other.first_skipped);
        self.conflicts.add(other.conflicts);
        self.has_origin |= other.has_origin;
        self.latest = Micros::MAX;
    }

    /// Whether the fixes are known to be in strict order.
    pub fn is_in_order(&self) -> bool {
        self.latest != Micros::MAX
    }

    /// Enforces the limit on fixes, and returns how many of them to go on with.
    pub fn limit(&mut self, fixes: &mut [Fix]) -> Result<usize> {
        let surplus = if self.is_in_order() { 0 } else { SURPLUS };
        if fixes.len() <= MAX_FIXES + surplus {
            return Ok(fixes.len());
        }
        self.tidy(fixes)
    }

    /// Sorts the fixes and drops repeats. Those that remain are moved to the front, and their
    /// number is returned.
    pub fn tidy(&mut self, fixes: &mut [Fix]) -> Result<usize> {
        if self.is_in_order() && fixes.len() <= MAX_FIXES {
            return Ok(fixes.len());
        }
        let (count, conflicts) = put_in_order(fixes)?;
        if count > MAX_FIXES {
            return Err(Error::TooManyFixes);
        }
        self.conflicts.add(conflicts);
        self.latest = fixes[..count].last().map_or(Micros::MIN, |fix| fix.t);
        Ok(count)
    }

    /// Builds from the fixes that [`Self::tidy`] left. It may change their order.
    pub fn finish(&mut self, fixes: &mut [Fix]) -> Result<Built> {
        let (mut warnings, all) = (self.warnings(), fixes.len());
        if fixes.is_empty() {
            return Ok(Built { value: None, warnings });
        }
        Span::history(fixes[0].t, fixes[all - 1].t)?;
        if self.rows > 0 {
            warnings.extend(doubts(fixes, &self.settings, self.has_origin)?);
        }
        if self.refuses_degrees
            && let Some(doubt) =
                warnings.iter().find(|doubt| matches!(doubt, Warning::LooksLikeDegrees { .. }))
        {
            return Err(Error::with_hint(
                doubt.to_string(),
                "For longitude and latitude, use trajectory_agg_lonlat, or give a geometry SRID \
                 4326. If the coordinates are in metres, add srid=0, as in 'vehicle; srid=0'.",
            ));
        }
        let judged = strays::judge(fixes, &Gauge::new(&self.settings), strays::MAX_RUN)?;
        if !judged.strays.is_empty() {
            self.latest = Micros::MAX;
            warnings.extend(many_strays(judged.strays.len(), all).filter(|_| self.rows > 0));
        }
        let value = assemble(judged.path, &judged.strays, self.settings)?;
        Ok(Built { value: Some(value), warnings })
    }

    /// The warnings about the rows that were left out.
    pub(super) fn warnings(&self) -> Vec<Warning> {
        let unusable = self.first_skipped.map(|(t, x, y)| Warning::Unusable {
            count: self.skipped,
            first: Fix { t, x, y },
            mostly_out_of_range: 2 * self.out_of_range > self.rows,
        });
        let Conflicts { count, first } = self.conflicts;
        let conflict = first.map(|first| Warning::Conflict { count, first });
        unusable.into_iter().chain(conflict).collect()
    }
}

/// Builds from rows. `supply` calls its argument with each of them.
pub fn from_rows(
    settings: Settings,
    supply: impl FnOnce(&mut dyn FnMut(Fix) -> Result<()>) -> Result<()>,
) -> Result<Built> {
    let (mut intake, mut fixes) = (Intake::new(settings)?, Vec::new());
    supply(&mut |fix| {
        poll();
        if intake.admit(&fix) {
            push(&mut fixes, fix)?;
        }
        intake.limit(&mut fixes).map(|count| fixes.truncate(count))
    })?;
    let count = intake.tidy(&mut fixes)?;
    intake.finish(&mut fixes[..count])
}
