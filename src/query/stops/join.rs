//! Joining the rests at one place into stops.
//!
//! A rest **returns** to the last rest at its place, unless the object was away for too long. The
//! rests that it skips are part of an absence. A stop is a sequence of rests that each return to the
//! one before.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::nearby::Nearby;
use super::rests::Rest;
use super::rule::Rule;
use super::samples::samples;
use crate::calendar::{HOUR, MINUTE, Micros, SECOND};
use crate::error::{Result, filled, push, push_to_heap};
use crate::geometry::{Fix, Span, path_around};
use crate::poll;

/// A halt in traffic is shorter than this.
const BRIEF: Micros = 5 * MINUTE;
/// A stop moves by at most a side in this time.
pub const DRIFT: Micros = 30 * MINUTE;
/// A stop goes on for this long without any rest if the object stays within a side, as a ship does
/// that swings round its anchor. `Rule::looks_ahead` allows up to two of the shortest horizons.
const SWING: Micros = 40 * MINUTE;

/// The longest time between two rests of one stop that have others between them. It is at least
/// `max_absence`, since an object may keep coming back to the place without coming to rest.
pub fn horizon(rule: &Rule) -> Micros {
    rule.max_absence.max(memory(rule).min(HOUR))
}

/// How long it is remembered that the object was at a place, and which of two it came to first.
pub fn memory(rule: &Rule) -> Micros {
    rule.max_absence.saturating_mul(4).max(20 * MINUTE)
}

/// The stops of a run of fixes.
#[derive(Default)]
pub struct Found {
    /// In time order. No two of them meet.
    pub stops: Vec<Span>,
    /// In time order, without those that lie within an absence from another place.
    pub rests: Vec<Rest>,
}

pub fn join(rests: &[Rest], fixes: &[Fix], rule: &Rule) -> Result<Found> {
    let returns = returns(rests, fixes, rule)?;
    let skipped = skipped(rests, &returns, rule)?;
    let (mut found, mut previous) = (Found::default(), None);
    for (number, rest) in rests.iter().enumerate().filter(|&(number, _)| !skipped[number]) {
        match found.stops.last_mut().filter(|_| returns[number] == previous) {
            Some(stop) => stop.end = rest.span.end,
            None => push(&mut found.stops, rest.span)?,
        }
        push(&mut found.rests, *rest)?;
        previous = Some(number);
    }
    found.stops.retain(|stop| stop.duration() >= rule.min_duration);
    Ok(found)
}

/// For each rest, the number of the rest that it returns to, if any.
fn returns(rests: &[Rest], fixes: &[Fix], rule: &Rule) -> Result<Vec<Option<usize>>> {
    // For each rest, the last one at its place within the horizon.
    let (mut lasts, mut returns) = (filled(None, rests.len())?, filled(None, rests.len())?);
    // The rests within the horizon that no later one has come back to.
    let (mut open, mut oldest, mut matches) = (Nearby::new(rule, rests.len())?, 0, Vec::new());
    for (number, rest) in rests.iter().enumerate() {
        poll();
        let longest = |i: usize| horizon(rule).max(if i + 1 == number { SWING } else { 0 });
        while rest.span.start - rests[oldest].span.end > longest(oldest) {
            open.remove(rests[oldest].place, oldest);
            oldest += 1;
        }
        let mut at_place = open.around(rest.place).filter(|&i| is_one_place(&rests[i], rest, rule));
        at_place.try_for_each(|i| push(&mut matches, i))?;
        drop(at_place);
        // A rest that the border of a block has cut goes on, wherever its two parts lie.
        let cut = number.checked_sub(1).filter(|&i| rests[i].span.end == rest.span.start);
        lasts[number] = cut.or(matches.iter().copied().max());
        matches.drain(..).chain(cut).for_each(|i| open.remove(rests[i].place, i));
        open.insert(rest.place, number);

        let earlier = std::iter::successors(lasts[number], |&i| lasts[i]).map(|i| &rests[i]);
        let mut recent = earlier.take_while(|other| rest.span.start - other.span.end <= DRIFT);
        let has_drifted = recent.any(|other| !rule.is_within(1.0, other.place, rest.place));
        let is_back = |&i: &usize| !has_drifted && is_back_in_time(&rests[i], rest, fixes, rule);
        returns[number] = cut.or(lasts[number].filter(is_back));
    }
    Ok(returns)
}

/// Long rests may be a side apart. Brief ones must be closer, so that a queue makes no stop. A rest
/// is **brief** if it is too short to be a stop by itself, and could be a halt in traffic.
fn is_one_place(earlier: &Rest, later: &Rest, rule: &Rule) -> bool {
    let sides = match [earlier, later].map(|rest| rest.length < BRIEF.min(rule.min_duration)) {
        [false, false] => 1.0,
        [false, true] => rule.model.brief_after_long,
        [true, false] => rule.model.long_after_brief,
        [true, true] => rule.model.brief_after_brief,
    };
    // `Nearby` finds the rests within a side.
    rule.is_within(sides.min(1.0), earlier.place, later.place)
}

/// Whether the object did not leave for long between two rests at one place.
///
/// No absence may be longer than `max_absence`. That is a run of edges that are gaps, or have an end
/// over a side away. One fix away may be wild, so the edge back from a lone one does not count. Nor
/// may it manoeuvre nearby for long, as a ship that changes berths does and one at anchor does not.
fn is_back_in_time(earlier: &Rest, later: &Rest, fixes: &[Fix], rule: &Rule) -> bool {
    let between = Span::new(earlier.span.end, later.span.start);
    if between.duration() <= rule.max_absence {
        return true;
    }
    let path = path_around(fixes, between);
    let is_there = |fix: &Fix| rule.is_within(1.0, earlier.place, fix.point());
    let (mut last_there, mut fixes_away) = (between.start, 0);
    let is_absent = path.array_windows().any(|[from, to]| {
        fixes_away = if is_there(from) { 0 } else { fixes_away + 1 };
        let is_present = fixes_away <= 1 && is_there(to) && !rule.gauge.is_gap(from, to);
        let is_late = !is_present && to.t - last_there > rule.max_absence;
        last_there = if is_there(to) { to.t } else { last_there };
        is_late
    });
    let ends = || samples(path, rule).map(|i| &path[i]);
    let steps = ends().zip(ends().skip(1)).filter(|(from, to)| is_there(from) && is_there(to));
    let manoeuvres = steps.filter_map(|(from, to)| {
        let drift = rule.model.manoeuvre * rule.min_speed * (to.t - from.t) as f64 / SECOND as f64;
        let is_drift =
            rule.is_within(drift.max(rule.least_variance.sqrt()), from.point(), to.point());
        Span::new(from.t, to.t).cut(between).filter(|_| !is_drift)
    });
    !is_absent && manoeuvres.map(Span::duration).sum::<Micros>() <= rule.max_absence.max(BRIEF)
}

/// The claim of a rest's place to the stop, if the object shuttles between two. The least wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    /// When the object came to the place. `None` if that is longer ago than `memory`.
    since: Option<Micros>,
    /// Between two such places, the one with the longer rests wins.
    length: Reverse<Micros>,
}

/// Which rests are skipped by the return of a rest with a better claim.
fn skipped(rests: &[Rest], returns: &[Option<usize>], rule: &Rule) -> Result<Vec<bool>> {
    let mut claims = filled(Claim::default(), rests.len())?;
    for (number, Rest { span, .. }) in rests.iter().enumerate() {
        claims[number] = match returns[number] {
            Some(earlier) if span.start - rests[earlier].span.end <= memory(rule) => Claim {
                since: claims[earlier].since.filter(|since| span.start - since <= memory(rule)),
                length: Reverse(rests[earlier].length),
            },
            _ => Claim { since: Some(span.start), length: Reverse(0) },
        };
    }
    // Going back in time, `across` has the returns that may reach over a rest, the best on top.
    let (mut skipped, mut across) = (filled(false, rests.len())?, BinaryHeap::new());
    for number in (0..rests.len()).rev() {
        while across.peek().is_some_and(|&Reverse((_, earlier))| earlier >= number) {
            across.pop();
        }
        skipped[number] = across.peek().is_some_and(|Reverse((claim, _))| *claim < claims[number]);
        if let Some(earlier) = returns[number] {
            push_to_heap(&mut across, Reverse((claims[number], earlier)))?;
        }
    }
    Ok(skipped)
}
