//! The likeliest explanation of some steps as rests and travel, by dynamic programming.
//!
//! The **odds** of an explanation are the product of the densities of its steps, and of a price for
//! each arrival and departure. Going through the samples in order, the search keeps the best
//! explanation in which the object is now under way, and the few best in which it now rests.

use std::ops::Range;

use super::rule::Rule;
use super::steps::{Step, Track};
use super::vector::{Vector, density, square};
use crate::calendar::SECOND;
use crate::error::{Result, push};
use crate::geometry::{least, most};

/// The most arrivals that are followed at once.
const CANDIDATES: usize = 4;
/// An arrival is given up when its odds are below this share of the best.
const HOPELESS: f64 = 1e-3;
/// No arrival is tried at a sample if the next two are over this many sides away.
const PASSED: f64 = 0.7;

/// A step over `max_absence` with both ends over this many sides off is an absence, and no error.
const AWAY: f64 = 2.0;
/// The weight of a sample that is over a side from the centre of its rest, and is not wild.
const BEYOND: f64 = 1e-4;

/// A rest in terms of samples.
#[derive(Clone, Copy, Debug)]
pub struct Still {
    pub first: usize,
    pub last: usize,
    /// From the centre of the rest to its last sample.
    pub offset: Vector,
}

/// The best explanation in which the object has been resting since the sample `first`.
#[derive(Clone, Copy)]
struct Candidate {
    first: usize,
    odds: f64,
    /// From the centre of the rest to the latest sample.
    offset: Vector,
    /// The chance that the latest sample is not wild.
    trust: f64,
    /// The chance that all samples since the device woke are wild.
    woke_wild: f64,
    /// How many samples the centre and the variance were learned from. A wild one hardly counts.
    count: f64,
    /// The variance of the centre, as a share of that of a sample.
    doubt: f64,
    variance: f64,
}

impl Candidate {
    fn arriving_at(first: usize, odds: f64, rule: &Rule) -> Self {
        let (offset, variance) = (Vector::default(), rule.least_variance);
        Self { first, odds, offset, trust: 1.0, woke_wild: 0.0, count: 1.0, doubt: 1.0, variance }
    }

    /// The odds of ending here, which are lower if the last sample may be wild.
    fn odds_of_ending(&self) -> f64 {
        self.odds * self.trust
    }

    fn ending_at(&self, last: usize) -> Still {
        Still { first: self.first, last, offset: self.offset }
    }

    /// Learns from the sample that `step` leads to, and returns the step's density at rest.
    fn see(&mut self, step: &Step, has_slept: bool, rule: &Rule) -> f64 {
        let model = &rule.model;
        // The share of the last sample's error that is expected again.
        let error_kept = model.error_lasts / (model.error_lasts + step.seconds);
        let offset = self.offset + step.way;
        let miss = (offset - self.offset * (self.trust * error_kept)).square();
        // A centre that was learned from few samples is uncertain itself.
        let variance = self.variance * (1.0 + self.doubt);
        let near = density(miss, variance) * if offset.square() <= 1.0 { 1.0 } else { BEYOND };
        // The longer the step, the likelier is a true absence than a wild sample.
        let max_absence = rule.max_absence as f64 / SECOND as f64;
        let is_away = least(self.offset.square(), offset.square()) > square(AWAY);
        let is_absent = is_away && step.seconds > max_absence;
        let lasts = if is_absent { 0.0 } else { square(model.wild_lasts * max_absence) };
        let wild_weight = model.wild * lasts / (lasts + square(step.seconds));
        let again = model.wild_again * self.woke_wild * error_kept;
        let wild = wild_weight
            * (density(offset.square(), 1.0) + again * density(step.way.square(), variance));
        // The most that this sample can weigh beside the earlier ones.
        let share = 1.0 / (self.count + 1.0);
        // What this miss says of the variance under Student's t, which discounts a large miss.
        let seen = 3.0 * miss * variance / (4.0 * variance + miss);

        self.trust = near / (near + wild);
        self.woke_wild = (1.0 - self.trust) * if has_slept { 1.0 } else { self.woke_wild };
        self.count += self.trust;
        self.doubt += (share - self.doubt) * self.trust;
        // The centre stays where the device slept. It may have woken on the way out.
        self.offset = if has_slept { offset } else { offset - offset * share * self.trust };
        let learned = self.variance
            + (seen - self.variance) * most(share, 1.0 / model.noise_memory) * self.trust;
        self.variance = most(rule.least_variance, learned);
        near + wild
    }
}

/// Puts the rests of the likeliest explanation of `steps` into `rests`, in time order.
pub fn likeliest(track: &Track, steps: Range<usize>, rests: &mut Vec<Still>) -> Result<()> {
    let (rule, change) = (track.rule, track.rule.model.change);
    let mut resting = Vec::<Candidate>::with_capacity(CANDIDATES + 1);
    // The odds of being under way, and the weight of an arrival. Where the known path starts or
    // ends, a rest needs no arrival or departure.
    let (mut travelling, mut arrival) = (1.0, 1.0);
    rests.clear();
    for k in steps.start..=steps.end {
        if k == steps.end || !is_passed(track, k) {
            follow(&mut resting, Candidate::arriving_at(k, travelling * arrival, rule));
        } else if resting.is_empty() {
            (travelling, arrival) = (1.0, change);
            continue;
        }
        let leaver = resting
            .iter()
            .reduce(|a, b| if b.odds_of_ending() > a.odds_of_ending() { b } else { a });
        let ending = leaver.map_or(0.0, Candidate::odds_of_ending);
        if k == steps.end || track.steps[k].is_gap {
            if let Some(leaver) = leaver.filter(|_| ending >= travelling) {
                push(rests, leaver.ending_at(k))?;
            }
            resting.clear();
            (travelling, arrival) = (1.0, 1.0);
            continue;
        }
        let (step, odds) = (&track.steps[k], track.odds(k));
        let leaves = ending * change * odds.departure;
        let goes_on = travelling * odds.travel;
        if let Some(leaver) = leaver.filter(|_| leaves > goes_on) {
            push(rests, leaver.ending_at(k))?;
        }
        // Only the ratios of the odds matter, so they are scaled to keep them near 1.
        let scale = 1.0 / best_of(&resting, travelling);
        (travelling, arrival) = (most(goes_on, leaves) * scale, change);
        for candidate in &mut resting {
            let stays = candidate.see(step, odds.sleep > 1.0, rule) * odds.sleep;
            // A jump is no evidence of a rest, though a wild fix may make one.
            candidate.odds *= scale * if step.is_jump { least(stays, odds.travel) } else { stays };
        }
        let least_odds = HOPELESS * best_of(&resting, travelling * change);
        resting.retain(|candidate| candidate.odds >= least_odds);
    }
    trace_back(rests);
    Ok(())
}

/// Whether no rest can start at sample `k`. The next two samples are both far from it, and the
/// step to them has no wait.
fn is_passed(track: &Track, k: usize) -> bool {
    let Some([step, next]) = track.steps[k..].first_chunk() else { return false };
    let is_left = least(step.way.square(), (step.way + next.way).square()) > square(PASSED);
    is_left && !step.is_gap && !track.may_have_stood(k)
}

/// The best odds of the candidates, or `other` if that is better.
fn best_of(resting: &[Candidate], other: f64) -> f64 {
    resting.iter().map(|candidate| candidate.odds).fold(other, most)
}

/// Adds an arrival unless it is hopeless, and gives up the worst if there are too many.
fn follow(resting: &mut Vec<Candidate>, arrival: Candidate) {
    if arrival.odds >= HOPELESS * best_of(resting, 0.0) {
        resting.push(arrival);
    }
    if resting.len() > CANDIDATES {
        let worse = |a: usize, b: usize| if resting[b].odds < resting[a].odds { b } else { a };
        resting.remove((1..resting.len()).fold(0, worse));
    }
}

/// `rests` has each rest that was the best way to leave its last sample. From the end, each rest of
/// the explanation is the last of those to end before the next one starts. The others are dropped.
fn trace_back(rests: &mut Vec<Still>) {
    let mut next = usize::MAX;
    rests.reverse();
    rests.retain(|rest| {
        let is_used = rest.last < next;
        next = if is_used { rest.first } else { next };
        is_used
    });
    rests.reverse();
}
