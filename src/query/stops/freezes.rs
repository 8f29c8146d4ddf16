//! Travel that a frozen receiver hides.
//!
//! In a **freeze**, a device repeats its last position while the object goes on, and then catches
//! up in one edge. Building leaves out the clearest of them as strays, but only under `max_speed`.

use super::steps::Track;
use crate::calendar::{MINUTE, Micros};
use crate::geometry::{Fix, most};

/// A position that is repeated for longer is where the object stood.
pub const LONGEST: Micros = 30 * MINUTE;

impl Track<'_> {
    /// Marks the steps of each freeze as a passage.
    pub fn mark_freezes(&mut self) {
        let mut next = 0;
        for same in self.fixes.chunk_by(|a, b| a.point() == b.point()) {
            let first = next;
            next += same.len();
            if same.len() > 1
                && let Some(around) = self.fixes.get(first.wrapping_sub(1)..next + 2)
                && self.is_freeze(around)
            {
                let [from, to] = [first, next]
                    .map(|number| self.samples.partition_point(|sample| sample.number < number));
                let within = &mut self.steps[from..from.max(to - 1)];
                within.iter_mut().for_each(|step| step.is_passage = true);
            }
        }
    }

    /// `fixes` have the repeats, one fix before them and two after. The edge after the repeats
    /// must be far too fast for an object that stood until then, and fit one that went on.
    fn is_freeze(&self, fixes: &[Fix]) -> bool {
        let [before, first, .., last, found, after] = fixes else { return false };
        let (rule, model) = (self.rule, &self.rule.model);
        let speed = |from, to| rule.gauge.speed(from, to) / rule.settings.side;
        let if_went_on = speed(first, found);
        if last.t - first.t > LONGEST || if_went_on <= rule.min_speed {
            return false;
        }
        let pace = most(speed(before, first), speed(found, after));
        speed(last, found) > model.catches_up * most(pace, if_went_on)
            && if_went_on <= model.catches_up * pace
    }
}
