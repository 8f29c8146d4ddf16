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

    /// How long before a time the rests have a say in its row. Whether a stop is long enough
    /// shows within `min_duration`, and a microsecond more shows whether a row goes on.
    pub fn looks_back(&self) -> Micros {
        join::looks_back(self).saturating_add(self.min_duration).saturating_add(1)
    }

    /// The same after a time.
    pub fn looks_ahead(&self) -> Micros {
        join::looks_ahead(self).saturating_add(self.min_duration).saturating_add(1)
    }
}
