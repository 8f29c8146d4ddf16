//! Deciding the rests one block at a time, which keeps the model local.
//!
//! A **block** has the steps that start in one half hour of the clock. Its rests come from a
//! search of the block and of its **context** on each side. Fixes beyond that matter only
//! through the odds of those steps, as far as `beyond_reach` says.

use std::ops::Range;

use super::likeliest::likeliest;
use super::rests::Rest;
use super::rule::Rule;
use super::samples::samples;
use super::steps::Track;
use super::{freezes, passages};
use crate::calendar::{MINUTE, Micros};
use crate::error::{Result, push};
use crate::geometry::{Fix, Span};
use crate::poll;

const BLOCK: Micros = 30 * MINUTE;
/// The context on one side has at least this time, and at least this many steps.
const CONTEXT: Micros = 10 * MINUTE;
const CONTEXT_STEPS: usize = 8;
/// So many fixes are turned into steps at a time, which keeps those in the cache.
const PIECE: usize = 1 << 14;

/// The first of `samples` that is too far from their start to be in one passage or freeze with it.
/// The very first may be a sample only because `fixes` end there.
fn beyond_reach(fixes: &[Fix], mut samples: impl Iterator<Item = usize>) -> Option<usize> {
    let (near, mut may_be_frozen) = (&fixes[samples.nth(2)?], true);
    let found = (3..).zip(samples).find(|&(count, i)| {
        may_be_frozen &=
            fixes[i].point() == near.point() && (fixes[i].t - near.t).abs() <= freezes::LONGEST;
        count > passages::MOST_STEPS && !may_be_frozen
    });
    found.map(|(_, i)| i)
}

fn block_of(t: Micros) -> i64 {
    t.div_euclid(BLOCK)
}

/// Takes the times of one context from samples that lead away from `border`. It returns their
/// number and the last of them, or `None` if the samples run out first.
fn context(border: Micros, times: impl Iterator<Item = Micros>) -> Option<(usize, Micros)> {
    (1..).zip(times).find(|&(steps, t)| steps >= CONTEXT_STEPS && (t - border).abs() >= CONTEXT)
}

/// The rests of the blocks that start at `from` or later, in time order and cut at their borders.
pub fn rests(fixes: &[Fix], from: Micros, rule: &Rule) -> Result<Vec<Rest>> {
    let (mut rests, mut from, mut size) = (Vec::new(), from, PIECE);
    loop {
        let left = &fixes[first_needed(fixes, from + 1, rule).unwrap_or(0)..];
        if left.len() <= size {
            return add_rests(&mut rests, left, from..Micros::MAX, rule).map(|()| rests);
        }
        let piece = &left[..size];
        match decided_until(piece, rule).filter(|&until| until > from) {
            Some(until) => {
                add_rests(&mut rests, piece, from..until, rule)?;
                from = until;
            }
            None => size *= 2,
        }
    }
}

/// Adds the rests of the blocks that start within `starts`.
fn add_rests(
    rests: &mut Vec<Rest>,
    fixes: &[Fix],
    starts: Range<Micros>,
    rule: &Rule,
) -> Result<()> {
    let rule = Rule { gauge: rule.gauge.for_path(fixes), ..*rule };
    let mut track = Track::new(fixes, &rule)?;
    track.mark_passages();
    let mut stills = Vec::new();
    let (end, time) = (track.steps.len(), |k: usize| track.time(k));
    let mut first = track.samples.partition_point(|sample| sample.at.t < starts.start);
    while first < end && time(first) < starts.end {
        poll();
        let next_block = (block_of(time(first)) + 1).saturating_mul(BLOCK);
        let last = (first + 1..end).find(|&k| time(k) >= next_block).unwrap_or(end);
        let before = context(time(first), (0..first).rev().map(time));
        let after = context(time(last), (last + 1..=end).map(time));
        let from = before.map_or(0, |(steps, _)| first - steps);
        let to = after.map_or(end, |(steps, _)| last + steps);
        likeliest(&track, from..to, &mut stills)?;
        let (span, mut free) = (Span::new(time(first), time(last)), Span::ALWAYS);
        for (number, still) in stills.iter().enumerate() {
            free.end = stills.get(number + 1).map_or(Micros::MAX, |next| time(next.first));
            let is_near = still.last + 1 >= first && still.first <= last + 1;
            if is_near && let Some(rest) = track.rest(still, span, free)? {
                free.start = rest.span.end;
                push(rests, rest)?;
            }
        }
        first = last;
    }
    Ok(())
}

/// The start of the first block whose rests no fix before `fixes` can change.
pub fn decided_from(fixes: &[Fix], rule: &Rule) -> Option<Micros> {
    let mut later = samples(fixes, rule);
    let border = fixes[beyond_reach(fixes, &mut later)?].t;
    let mut times = later.map(|i| fixes[i].t);
    let (_, inner) = context(border, &mut times)?;
    times.find(|&t| block_of(t) > block_of(inner))
}

/// The end of the last block whose rests no fix after `fixes` can change.
pub fn decided_until(fixes: &[Fix], rule: &Rule) -> Option<Micros> {
    let mut earlier = samples(fixes, rule).rev();
    let border = fixes[beyond_reach(fixes, &mut earlier)?].t;
    let (_, inner) = context(border, earlier.map(|i| fixes[i].t))?;
    first_of_block(fixes, inner, rule).map(|i| fixes[i].t)
}

/// The number of the first fix that has a say in the rests from `t` on, if `fixes` have it.
pub fn first_needed(fixes: &[Fix], t: Micros, rule: &Rule) -> Option<usize> {
    // The step that holds `t` starts at the last sample before it.
    let before = &fixes[..fixes.len().min(fixes.partition_point(|fix| fix.t < t) + 1)];
    let start = samples(before, rule).nth_back(1)?;
    let start = first_of_block(fixes, fixes[start].t, rule)?;
    let mut earlier = samples(&fixes[..=start], rule).rev().skip(1);
    context(fixes[start].t, earlier.by_ref().map(|i| fixes[i].t))?;
    beyond_reach(fixes, earlier)
}

/// The number of the first sample in the block of the sample at `t`, unless `fixes` start in that
/// block.
fn first_of_block(fixes: &[Fix], t: Micros, rule: &Rule) -> Option<usize> {
    let before = fixes.partition_point(|fix| block_of(fix.t) < block_of(t)).checked_sub(1)?;
    samples(&fixes[before..], rule).nth(1).map(|i| before + i)
}
