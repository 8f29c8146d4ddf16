//! The steps from each sample to the next.

use super::rule::Rule;
use super::samples::{position, samples};
use super::vector::{Vector, square};
use crate::calendar::{Micros, SECOND};
use crate::error::{Result, push, reserve};
use crate::geometry::Fix;

pub struct Sample {
    /// Its number among the fixes.
    pub number: usize,
    /// Its time and its [`position`].
    pub at: Fix,
}

pub struct Step {
    pub way: Vector,
    pub seconds: f64,
    pub is_gap: bool,
    /// Whether it is a single edge that is longer than `max_jump`.
    pub is_jump: bool,
    /// Whether the steps around it show travel that it does not show itself.
    pub is_passage: bool,
}

/// A run of fixes as the model sees it.
pub struct Track<'a> {
    pub fixes: &'a [Fix],
    pub rule: &'a Rule,
    pub samples: Vec<Sample>,
    /// Step `k` leads from sample `k` to the next.
    pub steps: Vec<Step>,
}

impl<'a> Track<'a> {
    /// Its passages are not marked yet.
    pub fn new(fixes: &'a [Fix], rule: &'a Rule) -> Result<Self> {
        let mut track = Self { fixes, rule, samples: Vec::new(), steps: Vec::new() };
        for number in samples(fixes, rule) {
            let at = position(fixes, number, rule).at(fixes[number].t);
            push(&mut track.samples, Sample { number, at })?;
        }
        let longest = square(rule.settings.max_jump.unwrap_or(f64::INFINITY) / rule.settings.side);
        reserve(&mut track.steps, track.samples.len())?;
        track.steps.extend(track.samples.array_windows().map(|[from, to]| {
            let (way, seconds) = way_and_seconds(from, to, rule);
            let is_edge = to.number == from.number + 1;
            let is_gap = is_edge && rule.gauge.is_gap(&fixes[from.number], &fixes[to.number]);
            let is_jump = is_edge && way.square() > longest;
            Step { way, seconds, is_gap, is_jump, is_passage: false }
        }));
        Ok(track)
    }

    /// The fix that sample `k` was taken at.
    pub fn fix(&self, k: usize) -> &Fix {
        &self.fixes[self.samples[k].number]
    }

    pub fn time(&self, k: usize) -> Micros {
        self.samples[k].at.t
    }

    /// The step before step `k` and the one after it, where there is one that is no gap.
    pub fn neighbours(&self, k: usize) -> [Option<&Step>; 2] {
        [k.wrapping_sub(1), k + 1].map(|other| self.steps.get(other).filter(|step| !step.is_gap))
    }
}

/// The straight way from one sample to a later one, and the time that it takes.
pub fn way_and_seconds(from: &Sample, to: &Sample, rule: &Rule) -> (Vector, f64) {
    (rule.way(from.at.point(), to.at.point()), (to.at.t - from.at.t) as f64 / SECOND as f64)
}
