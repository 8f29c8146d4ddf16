//! Stops: one row for each halt, as a person would write it in a diary.
//!
//! `docs/how-it-works.md` states the rule. Each of its steps looks only a limited time around.

mod join;
mod passing;
mod rests;
mod rule;
mod still;
mod track;

pub use rule::Rule;

use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, filled, push};
use crate::geometry::{Fix, FixStays, Span};
use passing::{LONGEST_HOP, out_of_reach};
use rule::{NEAR, SPOT};
use track::{Mark, Track};

/// The stops of a run of fixes.
#[derive(Default)]
pub struct Found {
    /// In time order. No two of them meet.
    pub stops: Vec<Span>,
    /// The rests, except those that lie within an absence from another place.
    pub rests: Vec<Span>,
    /// The stops are certain from the first time on, whatever fixes come before this run, and up
    /// to the second, whatever fixes come after it.
    pub certain: (Option<Micros>, Option<Micros>),
}

impl Found {
    pub fn in_fixes(fixes: &[Fix], rule: &Rule, poll: Poll) -> Result<Self> {
        let mut found = Self::default();
        let (Some(start), Some(end)) = (fixes.first(), fixes.last()) else { return Ok(found) };
        let mut track = Track { fixes, rule, poll, marks: filled(Mark::Moving, fixes.len())? };
        let spots = FixStays::new(fixes, &rule.scaled(SPOT), rule.rest, poll)?;
        track.mark_spots(&spots, 0);
        // Noise may cut a stop into halts that pass for a queue, so it is marked after each.
        track.unmark(&spots, |track, first| track.queue(first, &spots, 1));
        track.mark_noise(&spots, false);
        // A wider square finds the queues with noisy or sparse fixes. Clear stops in them stay.
        let stays = FixStays::new(fixes, &rule.scaled(NEAR), rule.rest, poll)?;
        track.unmark(&stays, |track, first| track.queue(first, &stays, 2));
        track.mark_spots(&spots, rule.brief);
        track.mark_noise(&spots, true);
        track.unmark_stale();
        let reaches = track.reaches(&stays)?;
        track.unmark(&stays, |track, first| track.passage(first, &stays, &reaches));
        let rests = track.rests()?;
        let returns = track.returns(&rests)?;
        let (absent, mut previous) = (track.absences(&rests, &returns)?, None);
        for (i, rest) in rests.iter().enumerate().filter(|&(i, _)| !absent[i]) {
            match found.stops.last_mut().filter(|_| returns[i] == previous) {
                Some(stop) => stop.end = rest.span.end,
                None => push(&mut found.stops, rest.span)?,
            }
            push(&mut found.rests, rest.span)?;
            previous = Some(i);
        }
        found.stops.retain(|stop| stop.duration() >= rule.min_duration);

        // Near each end of the run, unknown fixes could change the marks, as far in as a passage or
        // a queue reaches. The ends of a rest depend on the marks within `margin` and two fixes.
        let (first, last) = out_of_reach(&stays, &reaches);
        let (margin, horizon) = (rule.view + 3 * rule.rest, rule.horizon());
        let from = fixes[first].t.max(start.t + LONGEST_HOP) + margin;
        let from = fixes.get(fixes.partition_point(|fix| fix.t <= from) + 2);
        let to = fixes[last].t.min(end.t - LONGEST_HOP) - margin;
        let to = fixes.partition_point(|fix| fix.t < to).checked_sub(3).map(|i| &fixes[i]);
        // Within a horizon, an unknown rest after the run could return to an unknown one before it.
        let to = to.filter(|to| from.is_some_and(|from| to.t - from.t > horizon));
        // The doubt passes to the rests and the returns in reach. Backwards, times are negated.
        let carry = |t: Micros, reach: Micros, times: &mut dyn Iterator<Item = Micros>| {
            times.filter(|time| time.saturating_sub(t) <= reach).fold(t, Micros::max)
        };
        let all = rests.iter().map(|rest| rest.span);
        let links = all.clone().zip(&returns).filter_map(|(to, &i)| Some((rests[i?].span, to)));
        let from = from.map(|fix| {
            let mut t = carry(fix.t + rule.brief, horizon, &mut all.clone().map(|rest| rest.start));
            for reach in [horizon.saturating_mul(2), horizon, horizon] {
                t = carry(t, reach, &mut links.clone().map(|(_, to)| to.start));
            }
            t.saturating_add(rule.min_duration).saturating_add(1)
        });
        let to = to.map(|fix| {
            let t = carry(rule.brief - fix.t, horizon, &mut all.clone().map(|rest| -rest.end));
            let t = -carry(t, horizon, &mut links.clone().map(|(from, _)| -from.end));
            t.saturating_sub(rule.min_duration).saturating_sub(1)
        });
        found.certain = (from.filter(|&t| t <= end.t), to.filter(|&t| t >= start.t));
        Ok(found)
    }

    /// The rests that share time with `span`.
    pub fn rests_in(&self, span: Span) -> &[Span] {
        let rests = &self.rests[self.rests.partition_point(|rest| rest.end <= span.start)..];
        &rests[..rests.partition_point(|rest| rest.start < span.end)]
    }
}
