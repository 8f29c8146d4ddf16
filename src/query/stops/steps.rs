//! The steps from each sample to the next.

use super::rule::Rule;
use super::samples::{position, samples};
use super::vector::{Vector, square};
use crate::calendar::{Micros, SECOND};
use crate::error::{Result, push, reserve};
use crate::geometry::{Fix, Point};

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub way: Vector,
    pub seconds: f64,
    pub is_gap: bool,
    /// Whether it is longer than `max_jump`.
    pub is_jump: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Odds {
    /// The density of the step for an object that is under way.
    pub travel: f64,
    /// Its density for an object that leaves a rest.
    pub departure: f64,
    /// Whether such an object first waits at the rest, for as long as `min_speed` allows.
    pub waits: bool,
}

/// A run of fixes as the model sees it.
pub struct Track<'a> {
    pub fixes: &'a [Fix],
    pub rule: &'a Rule,
    /// The number of each sample among the fixes.
    pub samples: Vec<usize>,
    /// The position of each sample.
    pub positions: Vec<Point>,
    /// Step `k` leads from sample `k` to the next.
    pub steps: Vec<Step>,
    /// Those of each step.
    pub odds: Vec<Odds>,
}

impl<'a> Track<'a> {
    /// It has no odds yet.
    pub fn new(fixes: &'a [Fix], rule: &'a Rule) -> Result<Self> {
        let mut numbers = Vec::new();
        samples(fixes, rule).try_for_each(|number| push(&mut numbers, number))?;
        let mut positions = Vec::new();
        reserve(&mut positions, numbers.len())?;
        positions.extend(numbers.iter().map(|&number| position(fixes, number, rule)));
        let mut track =
            Self { fixes, rule, samples: numbers, positions, steps: vec![], odds: vec![] };
        reserve(&mut track.steps, track.samples.len())?;
        reserve(&mut track.odds, track.samples.len())?;
        for k in 1..track.samples.len() {
            track.steps.push(track.step(k - 1, k));
        }
        Ok(track)
    }

    /// The straight way from one sample to a later one.
    #[inline]
    pub fn step(&self, from: usize, to: usize) -> Step {
        let (rule, [a, b]) = (self.rule, [from, to].map(|k| self.sample(k)));
        let way = rule.way(self.positions[from], self.positions[to]);
        let is_edge = self.samples[to] == self.samples[from] + 1;
        let max_jump = rule.settings.max_jump.unwrap_or(f64::INFINITY);
        Step {
            way,
            seconds: (b.t - a.t) as f64 / SECOND as f64,
            is_gap: is_edge && rule.gauge.is_gap(a, b),
            is_jump: is_edge && way.square() * square(rule.settings.side) > square(max_jump),
        }
    }

    pub fn sample(&self, k: usize) -> &Fix {
        &self.fixes[self.samples[k]]
    }

    pub fn time(&self, k: usize) -> Micros {
        self.sample(k).t
    }

    /// The step before step `k` and the one after it, where there is one that is no gap.
    pub fn neighbours(&self, k: usize) -> [Option<&Step>; 2] {
        [k.wrapping_sub(1), k + 1].map(|other| self.steps.get(other).filter(|step| !step.is_gap))
    }
}
