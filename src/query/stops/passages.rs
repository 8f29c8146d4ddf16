//! Travel that is too slow to show in one step.
//!
//! A **passage** is a run of steps along a straight line at an even pace: a tow, which covers some
//! ground, or a creep, which takes many steps. A ship that swings at anchor is as slow and as
//! smooth. But it does not get far, and it strays from a line by more than its receiver's noise.

use super::steps::{Step, Track, way_and_seconds};
use super::vector::{Vector, square};
use crate::calendar::SECOND;
use crate::geometry::least;
use crate::poll;

/// The fewest steps in a passage, and the most. A longer one is several that overlap.
const FEWEST_STEPS: usize = 3;
pub const MOST_STEPS: usize = 32;
/// Half a side a day, in sides a second. A slower drift is standing.
const SLOWEST: f64 = 0.5 / 86_400.0;
/// The seconds that a creep takes with a sample every 20 seconds.
const QUICK_CREEP: f64 = 20.0 * MOST_STEPS as f64;
/// No step of a creep takes a greater share of its time. A line through a long silence would fit
/// two rests too.
const LONGEST_SHARE: f64 = 0.2;
/// A longer step, in sides, shows travel by itself or as part of a tow.
const LONGEST_CREEPING_STEP: f64 = 0.5;
/// At more sides a tick than this, no place is kept for long enough to make a stop.
const FASTEST_CREEP: f64 = 0.15;

impl Track<'_> {
    pub fn mark_passages(&mut self) {
        // The number of steps from `first` on that could all be creeping.
        let mut creeping = 0;
        for first in (0..self.steps.len()).rev() {
            if first % 1024 == 0 {
                poll();
            }
            let is_slow = self.is_slow(&self.steps[first]);
            let is_short = self.steps[first].way.square() <= square(LONGEST_CREEPING_STEP);
            creeping = if is_slow & is_short { creeping + 1 } else { 0 };
            let creep = || (creeping >= MOST_STEPS && self.is_creep(first)).then_some(MOST_STEPS);
            if is_slow && let Some(count) = creep().or_else(|| self.tow_from(first)) {
                // A device that is off its beat may have slept at a rest.
                for k in first..first + count {
                    self.steps[k].is_passage = self.steps[k].is_passage || self.is_on_beat(k);
                }
            }
        }
        self.mark_freezes();
    }

    fn is_slow(&self, step: &Step) -> bool {
        !step.is_gap & (step.way.square() <= square(self.rule.min_speed * step.seconds))
    }

    /// The number of steps in the tow that starts with step `first`, if there is one. It ends as
    /// soon as it is long enough, and all its steps have nearly one velocity.
    fn tow_from(&self, first: usize) -> Option<usize> {
        let (model, steps) = (&self.rule.model, &self.steps[first..]);
        let [a, b, c] = steps.first_chunk()?;
        // This rules out most rests without a branch that is hard to foresee.
        if least(a.way.dot(b.way), (a.way + b.way).dot(c.way)) <= 0.0 {
            return None;
        }
        let (mut way, mut seconds) = (a.way, a.seconds);
        for (count, step) in (2..=MOST_STEPS).zip(&steps[1..]) {
            if !self.is_slow(step) || way.dot(step.way) <= 0.0 {
                return None;
            }
            (way, seconds) = (way + step.way, seconds + step.seconds);
            if count >= FEWEST_STEPS && way.square() >= square(model.tow_length) {
                let velocity = way * (1.0 / seconds);
                let miss = |step: &Step| (step.way * (1.0 / step.seconds) - velocity).square();
                let misses = steps[..count].iter().map(miss).sum::<f64>();
                let is_even = misses <= count as f64 * square(model.wobble) * velocity.square();
                return (is_even && velocity.square() >= square(SLOWEST)).then_some(count);
            }
        }
        None
    }

    /// Whether the most steps from `first` on are a creep. It gets on by more than its noise, and
    /// only noise takes it off a line. Noise scatters the samples less than it shakes the steps, but
    /// a bend or a halt far more.
    fn is_creep(&self, first: usize) -> bool {
        const ROUNDING: f64 = 1e-6;
        let (model, steps) = (&self.rule.model, &self.steps[first..first + MOST_STEPS]);
        let (way, seconds) =
            way_and_seconds(&self.samples[first], &self.samples[first + MOST_STEPS], self.rule);
        if way.square() > square(FASTEST_CREEP * seconds * SECOND as f64 / self.rule.tick() as f64)
        {
            return false;
        }
        let (velocity, length) = (way * (1.0 / seconds), way.square());
        // Over a longer time, tides and satellites give a resting receiver more of a trend.
        let least_trend =
            model.creep_trend * (seconds / QUICK_CREEP).clamp(1.0, model.slow_creep.max(1.0));
        // The trend of an even line is known from its ends, which rules out most rests early.
        let most_shake = MOST_STEPS as f64 * length / 12.0 / least_trend;
        let mut shake = 0.0;
        for some in steps.as_chunks::<8>().0 {
            shake +=
                some.iter().map(|step| (step.way - velocity * step.seconds).square()).sum::<f64>();
            if shake >= most_shake {
                return false;
            }
        }
        let (trend, scatter) = trend_and_scatter(steps);
        let gets_on = trend > least_trend * shake;
        let is_straight = scatter <= model.creep_scatter * shake + ROUNDING * length;
        let is_steady = steps.iter().all(|step| step.seconds <= LONGEST_SHARE * seconds);
        gets_on && is_straight && is_steady && velocity.square() >= square(SLOWEST)
    }
}

/// Fits a line to the samples at the ends of `steps`. It returns the two parts of their sum of
/// squares about their mean: along the line, and off it.
fn trend_and_scatter(steps: &[Step]) -> (f64, f64) {
    let (mut at, mut t, mut sum_at, mut sum_t) = (Vector::default(), 0.0, Vector::default(), 0.0);
    let (mut sum_at_at, mut sum_at_t, mut sum_t_t) = (0.0, Vector::default(), 0.0);
    for step in steps {
        (at, t) = (at + step.way, t + step.seconds);
        (sum_at, sum_t) = (sum_at + at, sum_t + t);
        sum_at_at += at.square();
        sum_at_t = sum_at_t + at * t;
        sum_t_t += square(t);
    }
    let count = (steps.len() + 1) as f64;
    let covariance = sum_at_t - sum_at * (sum_t / count);
    let trend = covariance.square() / (sum_t_t - square(sum_t) / count);
    (trend, sum_at_at - sum_at.square() / count - trend)
}
