//! How likely a step is for an object that does not stay.

use super::rule::Rule;
use super::samples::samples;
use super::steps::{Step, Track};
use super::vector::{density, square};
use crate::calendar::SECOND;
use crate::geometry::{Fix, least, most, silence};

/// A step of up to this many seconds has no wait worth the name.
const SHORTEST_WAIT: f64 = 100.0;
/// A late report after up to this many seconds is more often a lost message than a sleep.
const SHORTEST_SLEEP: f64 = 300.0;
/// Only a step of up to this many seconds shows the speed at which an object was last seen.
const RECENT: f64 = 180.0;
/// A later report is no stronger a sign that the device has slept.
const MOST_LATENESS: f64 = 100.0;
/// A receiver under way repeats a position for up to this many seconds.
const LONGEST_ECHO: f64 = 330.0;
/// A step of this many sides is more than noise.
const CLEAR_STEP: f64 = 0.2;

pub struct Odds {
    /// The density of the step for an object that is under way.
    pub travel: f64,
    /// Its density for an object that leaves a rest.
    pub departure: f64,
    /// The factor, of at least 1, by which a late report favours a rest that goes on.
    pub sleep: f64,
    /// Whether an object that leaves first waits at the rest, for as long as `min_speed` allows.
    pub waits: bool,
}

/// Whether an object whose last step took so long, and has this square of its length, was lost at
/// cruising speed.
fn is_cruising(square_length: f64, seconds: f64, rule: &Rule) -> bool {
    seconds < RECENT && square_length > square(rule.cruising_speed() * seconds)
}

impl Rule {
    /// Whether `fixes` end at a speed that an object does not stop from unseen.
    pub fn ends_cruising(&self, fixes: &[Fix]) -> bool {
        let mut last = samples(fixes, self).rev().map(|i| &fixes[i]);
        last.next().zip(last.next()).is_some_and(|(to, from)| {
            let seconds = (to.t - from.t) as f64 / SECOND as f64;
            let sides = self.gauge.length(from, to) / self.settings.side;
            !self.gauge.is_gap(from, to) && is_cruising(square(sides), seconds, self)
        })
    }
}

impl Track<'_> {
    pub fn odds(&self, k: usize) -> Odds {
        let Rule { model, .. } = self.rule;
        let noise = self.rule.least_variance;
        // A step of a passage is as likely under way as any step can be at rest.
        let travel = self.anywhere(k)
            + if self.steps[k].is_passage { 1.0 / noise } else { 0.0 }
            + if self.may_be_echo(k) { model.echo / noise } else { 0.0 };
        if !self.may_have_stood(k) {
            return Odds { travel, departure: travel, sleep: 1.0, waits: false };
        }
        let weight = self.weight_of_wait(k);
        let waking = weight * self.waking(k);
        // An object that gets no further than a side has not left its place meanwhile.
        let stays = !self.steps[k].is_passage && self.steps[k].way.square() <= 1.0;
        let waits = waking * model.lingers > travel || stays;
        let sleep = if self.steps[k].seconds > SHORTEST_SLEEP { most(weight, 1.0) } else { 1.0 };
        Odds { travel, departure: most(travel, waking), sleep, waits }
    }

    /// The object goes in any direction, at about `pace` times `min_speed` along each axis.
    fn anywhere(&self, k: usize) -> f64 {
        let (Rule { model, min_speed, .. }, step) = (self.rule, &self.steps[k]);
        let variance = square(model.pace * min_speed * step.seconds) + self.blur();
        density(step.way.square(), variance)
    }

    /// The variance that the noise at its two ends adds to a step.
    fn blur(&self) -> f64 {
        2.0 * self.rule.least_variance
    }

    /// Whether the step is one brief, exact repeat of a position between two clear steps.
    fn may_be_echo(&self, k: usize) -> bool {
        let is_clear =
            |step: Option<&Step>| step.is_some_and(|s| s.way.square() > square(CLEAR_STEP));
        self.steps[k].way.square() == 0.0
            && self.steps[k].seconds < LONGEST_ECHO
            && self.neighbours(k).into_iter().all(is_clear)
            && self.is_on_beat(k)
    }

    /// How many times as long the step takes as the shortest of the two on each side.
    fn lateness(&self, k: usize) -> f64 {
        let others = (k.saturating_sub(2)..self.steps.len().min(k + 3)).filter(|&j| j != k);
        let beat = others.map(|j| self.steps[j].seconds).fold(f64::INFINITY, least);
        // So short a track shows no beat.
        if self.steps.len() < 3 { f64::INFINITY } else { self.steps[k].seconds / beat }
    }

    /// Whether the device kept its beat, and so gave no sign of having slept.
    pub fn is_on_beat(&self, k: usize) -> bool {
        self.steps[k].seconds <= SHORTEST_WAIT || self.lateness(k) <= self.rule.model.off_beat
    }

    /// Whether a stop may rest on a wait in the step. It may not if the object was lost at cruising
    /// speed and found far on, or if it could have been travelling for much of the time.
    pub fn may_have_stood(&self, k: usize) -> bool {
        let (Rule { model, min_speed, gauge, .. }, step) = (self.rule, &self.steps[k]);
        let is_beyond = |sides: f64| step.way.square() > square(sides);
        let reach = min_speed * step.seconds;
        let has_wait = step.seconds > SHORTEST_WAIT && gauge.has_waits() && !is_beyond(reach);
        // Unseen, it may drive for one beat before it stops, and for one more after it leaves.
        let was_lost = |last: &Step| {
            let beats = 2.0 * step.seconds / self.lateness(k);
            is_cruising(last.way.square(), last.seconds, self.rule)
                && is_beyond(model.lost_within)
                && step.way.square() > (last.way * (beats / last.seconds)).square()
        };
        let is_driven =
            is_beyond(model.driven_within) && is_beyond(self.rule.driven_speed() * step.seconds);
        let is_unseen_travel = || is_driven || self.neighbours(k)[0].is_some_and(was_lost);
        has_wait && !(step.is_gap || step.is_jump || is_unseen_travel())
    }

    /// The device sleeps at a rest, and wakes near it or some way on.
    fn waking(&self, k: usize) -> f64 {
        let (Rule { model, min_speed, .. }, step) = (self.rule, &self.steps[k]);
        let (length, reach) = (step.way.square(), min_speed * step.seconds);
        let near = density(length, square(least(model.wake, model.pace * reach)) + self.blur());
        let far = density(length, square(model.wake) + square(model.far_pace * reach));
        near + model.far_wake * far
    }

    /// The later the device reports, the likelier it is to have slept.
    fn weight_of_wait(&self, k: usize) -> f64 {
        let (model, step) = (&self.rule.model, &self.steps[k]);
        if !self.is_on_beat(k) {
            least(self.lateness(k), MOST_LATENESS)
        } else if silence::is_silence(self.fixes, self.samples[k].number) {
            1.0
        } else {
            model.on_beat / (1.0 + square(step.seconds / model.on_beat_lasts))
        }
    }
}
