//! How far from a time the fixes have a say in its row.

use super::rule::Rule;
use super::{blocks, join};
use crate::calendar::Micros;
use crate::geometry::Fix;

impl Rule {
    /// From this time on, no fix before `fixes` can change a row. `None` if they are too few.
    pub fn certain_from(&self, fixes: &[Fix]) -> Option<Micros> {
        let t = blocks::decided_from(fixes, self)?.checked_add(self.looks_back())?;
        (t <= fixes.last()?.t).then_some(t)
    }

    /// The **settled time**: up to it, no fix after `fixes` can change a row. `None` if they are
    /// too few.
    pub fn settled(&self, fixes: &[Fix]) -> Option<Micros> {
        let t = blocks::decided_until(fixes, self)?.checked_sub(self.looks_ahead())?;
        (t >= fixes.first()?.t).then_some(t)
    }

    /// The number of the first of `fixes` that has a say in the rows from `t` on. `None` if that
    /// may be a fix before them.
    pub fn first_needed(&self, fixes: &[Fix], t: Micros) -> Option<usize> {
        blocks::first_needed(fixes, t.checked_sub(self.looks_back())?, self)
    }

    /// How long after a time the rests have a say in its row. The next rest of its stop starts
    /// within one horizon, and a return that skips that rest starts within another. Two are at least
    /// `SWING`. Whether the stop is long enough shows within `min_duration`, and a microsecond
    /// more shows whether a row goes on.
    pub fn looks_ahead(&self) -> Micros {
        join::horizon(self).saturating_mul(2).saturating_add(self.min_duration).saturating_add(1)
    }

    /// The same before a time. The last rest of the stop ended within one horizon, and can be
    /// skipped only if it started within another. Its claim goes back by `memory`, to a rest whose
    /// own return counts only within a third, and looks for a drift over `DRIFT`.
    pub fn looks_back(&self) -> Micros {
        let own_return = join::horizon(self).max(join::DRIFT);
        self.looks_ahead().saturating_add(join::memory(self)).saturating_add(own_return)
    }
}
