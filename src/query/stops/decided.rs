//! The rests that no later fix can change. A fleet keeps them, and so decides each block once.

use serde::{Deserialize, Serialize};

use super::rests::Rest;
use super::{Found, Rule, blocks, join};
use crate::calendar::Micros;
use crate::error::{Result, reserve};
use crate::geometry::Fix;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Decided {
    /// The fix that ends the last decided block. Its longitude is unwrapped as the rests' places are.
    border: Option<Fix>,
    rests: Vec<Rest>,
}

impl Decided {
    /// As [`Found::in_fixes`], but it decides only the blocks after the border, and then moves the
    /// border on. The stops are right as far back as the kept rests are complete.
    pub fn find(&mut self, fixes: &[Fix], rule: &Rule) -> Result<Found> {
        let fix_at = |t| fixes.binary_search_by_key(&t, |fix| fix.t).ok().map(|i| fixes[i]);
        let (mut rests, mut from) = (Vec::new(), Micros::MIN);
        if let Some((old, now)) = self.border.and_then(|old| Some((old, fix_at(old.t)?))) {
            (rests, from) = (std::mem::take(&mut self.rests), old.t);
            rests.retain(|rest| rest.span.end > fixes[0].t);
            rests.iter_mut().for_each(|rest| rest.place.x += now.x - old.x);
        }
        let later = blocks::rests(fixes, from, rule)?;
        reserve(&mut rests, later.len())?;
        rests.extend(later);
        let found = join::join(&rests, fixes, rule)?;
        let border = blocks::decided_until(fixes, rule);
        rests.truncate(rests.partition_point(|rest| Some(rest.span.start) < border));
        *self = Self { border: border.and_then(fix_at), rests };
        Ok(found)
    }

    /// Only those that have a say in the rows from `t` on.
    pub fn needed_from(mut self, t: Micros, rule: &Rule) -> Self {
        self.rests.retain(|rest| rest.span.end >= t.saturating_sub(rule.looks_back()));
        self
    }

    /// Whether the kept rests still hold, given that the rows up to `settled` are unchanged.
    pub fn hold(&self, settled: Micros, rule: &Rule) -> bool {
        self.border.is_some_and(|border| border.t <= settled.saturating_add(rule.looks_ahead()))
    }
}
