//! Travel that is too slow to show in one step.
//!
//! A **passage** is a run of steps along a straight line at an even pace: a tow, which covers some
//! ground, or a creep, which takes many steps. A ship that swings at anchor is as slow and as
//! smooth. But it does not get far, and it strays from a line by more than its receiver's noise.

use super::steps::{Step, Track};
use super::vector::{Vector, square};
use crate::Poll;
use crate::error::{Result, filled};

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

impl Track<'_> {
    /// For each step, whether it is part of a passage.
    pub fn passages(&self, poll: Poll) -> Result<Vec<bool>> {
        let mut marks = filled(false, self.steps.len())?;
        for (first, step) in self.steps.iter().enumerate() {
            if first % 1024 == 0 {
                poll();
            }
            if self.is_slow(step)
                && let Some(count) = self.tow_from(first).or_else(|| self.creep_from(first))
            {
                marks[first..first + count].fill(true);
            }
        }
        Ok(marks)
    }

    fn is_slow(&self, step: &Step) -> bool {
        !step.is_gap && step.way.square() <= square(self.rule.min_speed * step.seconds)
    }

    /// The number of steps in the tow that starts with step `first`, if there is one. It ends as
    /// soon as it is long enough, and all its steps have nearly one velocity.
    fn tow_from(&self, first: usize) -> Option<usize> {
        let (model, steps) = (&self.rule.model, &self.steps[first..]);
        let (mut way, mut seconds) = (Vector::default(), 0.0);
        for (count, step) in (1..=MOST_STEPS).zip(steps) {
            if !self.is_slow(step) || count > 1 && way.dot(step.way) <= 0.0 {
                return None;
            }
            (way, seconds) = (way + step.way, seconds + step.seconds);
            if count >= FEWEST_STEPS && way.square() >= square(model.tow_length) {
                let velocity = way * (1.0 / seconds);
                let miss = |step: &Step| (step.way * (1.0 / step.seconds) - velocity).square();
                let misses = steps[..count].iter().map(miss).sum::<f64>() / count as f64;
                let is_even = misses <= square(model.wobble) * velocity.square();
                return (is_even && velocity.square() >= square(SLOWEST)).then_some(count);
            }
        }
        None
    }

    /// The same for a creep. It gets on by more than its noise, and only noise takes it off a line.
    /// Noise scatters the samples less than it shakes the steps, but a bend or a halt far more.
    fn creep_from(&self, first: usize) -> Option<usize> {
        const ROUNDING: f64 = 1e-6;
        let (model, steps) = (&self.rule.model, self.steps.get(first..first + MOST_STEPS)?);
        let Step { way, seconds, .. } = self.step(first, first + MOST_STEPS);
        let (velocity, length) = (way * (1.0 / seconds), way.square());
        // Over a longer time, tides and satellites give a resting receiver more of a trend.
        let least_trend =
            model.creep_trend * (seconds / QUICK_CREEP).clamp(1.0, model.slow_creep.max(1.0));
        // The trend of an even line is known from its ends, which rules out most rests early.
        let most_shake = MOST_STEPS as f64 * length / 12.0 / least_trend;
        let (mut shake, mut line) = (0.0, Line::default());
        for step in steps {
            shake += (step.way - velocity * step.seconds).square();
            if shake >= most_shake || !self.is_slow(step) || step.seconds > LONGEST_SHARE * seconds
            {
                return None;
            }
            line.add(step.way, step.seconds / seconds);
        }
        let (trend, scatter) = line.trend_and_scatter();
        let gets_on = trend > least_trend * shake;
        let is_straight = scatter <= model.creep_scatter * shake + ROUNDING * length;
        (gets_on && is_straight && velocity.square() >= square(SLOWEST)).then_some(MOST_STEPS)
    }
}

/// The sums for a least-squares line through the samples of a creep. The first is at the origin.
#[derive(Default)]
struct Line {
    /// The position and the time of the last sample.
    at: Vector,
    t: f64,
    sum_at: Vector,
    sum_t: f64,
    sum_at_at: f64,
    sum_at_t: Vector,
    sum_t_t: f64,
}

impl Line {
    fn add(&mut self, way: Vector, time: f64) {
        (self.at, self.t) = (self.at + way, self.t + time);
        (self.sum_at, self.sum_t) = (self.sum_at + self.at, self.sum_t + self.t);
        self.sum_at_at += self.at.square();
        self.sum_at_t = self.sum_at_t + self.at * self.t;
        self.sum_t_t += square(self.t);
    }

    /// The two parts of the samples' sum of squares about their mean: along the line, and off it.
    fn trend_and_scatter(&self) -> (f64, f64) {
        let count = (MOST_STEPS + 1) as f64;
        let covariance = self.sum_at_t - self.sum_at * (self.sum_t / count);
        let trend = covariance.square() / (self.sum_t_t - square(self.sum_t) / count);
        (trend, self.sum_at_at - self.sum_at.square() / count - trend)
    }
}
