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
    /// How many samples the centre and the variance were learned from. A wild one hardly counts.
    count: f64,
    variance: f64,
}

impl Candidate {
    fn arriving_at(first: usize, odds: f64, rule: &Rule) -> Self {
        let variance = rule.model.first_noise * rule.least_variance;
        Self { first, odds, offset: Vector::default(), trust: 1.0, count: 1.0, variance }
    }

    /// A rest does not end on a wild sample.
    fn odds_of_ending(&self) -> f64 {
        self.odds * self.trust
    }

    fn ending_at(&self, last: usize) -> Still {
        Still { first: self.first, last, offset: self.offset }
    }

    /// Learns from the sample that `step` leads to, and returns the step's density at rest.
    #[inline]
    fn see(&mut self, step: &Step, passing: &Passing, rule: &Rule) -> f64 {
        let model = &rule.model;
        let offset = self.offset + step.way;
        let miss = (offset - self.offset * (self.trust * passing.error_kept)).square();
        // A centre that was learned from few samples is uncertain itself.
        let variance = self.variance * (1.0 + 1.0 / self.count) + passing.sway;
        let near = density(miss, variance) * if offset.square() <= 1.0 { 1.0 } else { BEYOND };
        let again = self.trust + (1.0 - self.trust) * model.wild_again;
        let wild = passing.wild * again * density(offset.square(), 1.0);

        self.trust = near / (near + wild);
        self.count += self.trust;
        self.offset = offset * (1.0 - self.trust / least(self.count, model.centre_memory));
        // What this miss says of the variance under Student's t, which discounts a large miss.
        let seen = 2.5 * miss * variance / (3.0 * variance + miss);
        let weight = self.trust / least(self.count + 1.0, model.noise_memory);
        let learned = self.variance + (seen - self.variance) * weight;
        self.variance = most(rule.least_variance, least(learned, square(model.most_noise)));
        near + wild
    }
}

/// What the time that a step takes does to any rest.
struct Passing {
    /// The share of the last sample's error that is expected again.
    error_kept: f64,
    /// The variance of the object's own shifting.
    sway: f64,
    /// The weight of a wild sample. The longer the step, the likelier a true absence.
    wild: f64,
}

impl Passing {
    fn of(step: &Step, rule: &Rule) -> Self {
        let model = &rule.model;
        let wild_lasts = model.wild_lasts * rule.max_absence as f64 / SECOND as f64;
        Self {
            error_kept: model.error_lasts / (model.error_lasts + step.seconds),
            sway: square(least(model.sway * rule.min_speed * step.seconds, model.most_sway)),
            wild: model.wild * square(wild_lasts) / (square(wild_lasts) + square(step.seconds)),
        }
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
        let (best, leaver) =
            follow(&mut resting, Candidate::arriving_at(k, travelling * arrival, rule));
        if k == steps.end || track.steps[k].is_gap {
            if leaver.odds_of_ending() >= travelling {
                push(rests, leaver.ending_at(k))?;
            }
            resting.clear();
            (travelling, arrival) = (1.0, 1.0);
            continue;
        }
        let (step, odds) = (&track.steps[k], &track.odds[k]);
        let leaves = leaver.odds_of_ending() * change * odds.departure;
        let goes_on = travelling * odds.travel;
        if leaves > goes_on {
            push(rests, leaver.ending_at(k))?;
        }
        // Only the ratios of the odds matter, so they are scaled to keep them near 1.
        let scale = 1.0 / most(travelling, best);
        (travelling, arrival) = (most(goes_on, leaves) * scale, change);
        let passing = Passing::of(step, rule);
        for candidate in &mut resting {
            let stays = candidate.see(step, &passing, rule);
            // A jump is no evidence of a rest, though a wild fix may make one.
            candidate.odds *= scale * if step.is_jump { least(stays, odds.travel) } else { stays };
        }
    }
    trace_back(rests);
    Ok(())
}

/// Adds an arrival, and gives up those that are hopeless or too many. Returns the best odds, and
/// the best candidate to leave from.
#[inline]
fn follow(resting: &mut Vec<Candidate>, arrival: Candidate) -> (f64, Candidate) {
    let best = resting.iter().map(|candidate| candidate.odds).fold(arrival.odds, most);
    resting.retain(|candidate| candidate.odds >= HOPELESS * best);
    if arrival.odds >= HOPELESS * best {
        resting.push(arrival);
    }
    if resting.len() > CANDIDATES {
        let worse = |a: usize, b: usize| if resting[b].odds < resting[a].odds { b } else { a };
        resting.remove((1..resting.len()).fold(0, worse));
    }
    let better =
        |a: Candidate, &b: &Candidate| if b.odds_of_ending() > a.odds_of_ending() { b } else { a };
    (best, resting[1..].iter().fold(resting[0], better))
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
