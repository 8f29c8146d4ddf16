//! Stops: one row for each halt, as a person would write it in a diary.
//!
//! The rule has four steps, which `docs/how-it-works.md` explains: mark where the object
//! is still, unmark slow travel, turn what is left into rests, and join those at one place.
//! It runs on fixes in memory, and each step looks only a limited time around.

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
use crate::geometry::{Fix, Span, last_fitting};
use passing::LONGEST_HOP;
use rests::Rest;
use rule::{NEAR, SPOT};
use track::{Mark, Track};

/// The stops of a run of fixes.
#[derive(Default)]
pub struct Found {
    /// In time order. No two of them meet.
    pub stops: Vec<Span>,
    /// The rests, except those that lie within an absence from another place.
    pub rests: Vec<Span>,
    /// The first and the last time at which the stops are certain. Fixes added before this run
    /// cannot change a stop after the first, and fixes added after it cannot change one before the
    /// last.
    pub certain: (Option<Micros>, Option<Micros>),
}

impl Found {
    pub fn in_fixes(fixes: &[Fix], rule: &Rule, poll: Poll) -> Result<Self> {
        let mut found = Self::default();
        let Some((start, end)) = fixes.first().zip(fixes.last()) else { return Ok(found) };
        let mut track = Track { fixes, rule, poll, marks: filled(Mark::Moving, fixes.len())? };
        let spots = last_fitting(fixes, &rule.scaled(SPOT), poll)?;
        track.mark_spots(&spots);
        // Noise may cut a stop into halts that pass for a queue, so it is marked after those.
        track.unmark_queues(&spots);
        track.mark_noise();
        track.unmark_stale();
        let (first, last) =
            track.unmark_passages(&last_fitting(fixes, &rule.scaled(NEAR), poll)?)?;
        let rests = track.rests()?;
        let returns = track.returns(&rests)?;
        let (absent, mut previous) = (track.absences(&rests, &returns)?, None);
        for (i, rest) in rests.iter().enumerate().filter(|&(i, _)| !absent[i]) {
            match found.stops.last_mut().filter(|_| previous.is_some() && returns[i] == previous) {
                Some(stop) => stop.end = rest.span.end,
                None => push(&mut found.stops, rest.span)?,
            }
            push(&mut found.rests, rest.span)?;
            previous = Some(i);
        }
        found.stops.retain(|stop| stop.duration() >= rule.min_duration);

        // Near each end of the run, unknown fixes could change the result. Each step of the rule
        // carries that further inward. The marks and the ends of rests depend on a few minutes and
        // a few fixes around them.
        let (queue, margin) = (LONGEST_HOP, 5 * rule.rest);
        let from = fixes[first].t.max(start.t + queue) + margin;
        let from = fixes.get(fixes.partition_point(|fix| fix.t <= from) + 2);
        let to = fixes[last].t.min(end.t - queue) - margin;
        let to = fixes.partition_point(|fix| fix.t < to).checked_sub(3);
        let (all, horizon) = (rests.iter(), rule.horizon());
        // Within a horizon, an unknown rest after the run could return to an unknown one before it.
        let to = to.filter(|&i| from.is_some_and(|fix| fixes[i].t - fix.t > horizon));
        let links = all.clone().zip(&returns).filter_map(|(to, from)| Some((&rests[(*from)?], to)));
        let from = from.map(|fix| {
            let ahead = |t: Micros, reach: Micros, rests: &mut dyn Iterator<Item = &Rest>| {
                let starts = rests.map(|rest| rest.span.start);
                starts.filter(|start| start - t <= reach).fold(t, Micros::max)
            };
            let mut t = ahead(fix.t + rule.brief, horizon, &mut all.clone());
            for reach in [horizon.saturating_mul(2), horizon, horizon] {
                t = ahead(t, reach, &mut links.clone().map(|(_, to)| to));
            }
            t.saturating_add(rule.min_duration).saturating_add(1)
        });
        let to = to.map(|i| {
            let back = |t: Micros, reach: Micros, rests: &mut dyn Iterator<Item = &Rest>| {
                rests.map(|rest| rest.span.end).filter(|end| t - end <= reach).fold(t, Micros::min)
            };
            let mut t = back(fixes[i].t - rule.brief, horizon, &mut all.clone());
            t = back(t, horizon, &mut links.clone().map(|(from, _)| from));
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
