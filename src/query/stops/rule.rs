//! What the user asks of a stop.

use super::model::Model;
use super::vector::{Vector, square};
use crate::calendar::{Micros, SECOND};
use crate::error::Result;
use crate::geometry::{Gauge, Point};
use crate::query::ranking::require_positive_duration;
use crate::query::require_not_negative;
use crate::settings::Settings;

/// Fixes that are closer in time share much of their error, so they add little.
const TICK: Micros = 20 * SECOND;
/// The shortest stop has at least this many ticks.
const FEWEST_TICKS: Micros = 3;
/// Without `min_speed`, a side is crossed in this many seconds, which is a walk for one of 100 m.
const CROSSING: f64 = 70.0;
/// The least scatter at rest lies between these shares of a side, whatever the unit of length.
const NOISE: [f64; 2] = [0.02, 0.1];
/// Likewise, the speed `driven` lies between these shares of `min_speed`.
const DRIVEN: [f64; 2] = [0.05, 0.5];
/// And the speed `cruising` between these multiples of it.
const CRUISING: [f64; 2] = [1.5, 6.0];
/// Longer distances count as this many sides, which keeps every density finite and above 0.
const FARTHEST: f64 = 1e9;

#[derive(Clone, Copy)]
pub struct Rule {
    pub min_duration: Micros,
    pub max_absence: Micros,
    /// The trajectory's settings, at the side that was asked for.
    pub settings: Settings,
    pub gauge: Gauge,
    pub(super) model: Model,
    /// In sides a second.
    pub(super) min_speed: f64,
    /// The variance of a good receiver at rest along one axis, in square sides.
    pub(super) least_variance: f64,
}

impl Rule {
    pub fn new(settings: Settings, min_duration: Micros, max_absence: Micros) -> Result<Self> {
        Self::with_model(settings, min_duration, max_absence, Model::FITTED)
    }

    pub fn with_model(
        settings: Settings,
        min_duration: Micros,
        max_absence: Micros,
        model: Model,
    ) -> Result<Self> {
        require_positive_duration(min_duration)?;
        require_not_negative(max_absence, "max_absence")?;
        let (Settings { min_speed, side, .. }, gauge) = (settings, Gauge::new(&settings));
        let min_speed = min_speed.map_or(1.0 / CROSSING, |speed| (speed / side).min(FARTHEST));
        let least_variance = square((model.noise / side).clamp(NOISE[0], NOISE[1]));
        Ok(Self { min_duration, max_absence, settings, gauge, model, min_speed, least_variance })
    }

    /// The usual time from one sample to the next.
    pub(super) fn tick(&self) -> Micros {
        (self.min_duration / FEWEST_TICKS).clamp(1, TICK)
    }

    /// From this speed on, in sides a second, a step may have been travel for much of its time.
    pub(super) fn driven_speed(&self) -> f64 {
        let [least, most] = DRIVEN.map(|share| share * self.min_speed);
        (self.model.driven / self.settings.side).clamp(least, most)
    }

    /// From this speed on, in sides a second, an object does not come to rest unseen.
    pub(super) fn cruising_speed(&self) -> f64 {
        let [least, most] = CRUISING.map(|times| times * self.min_speed);
        (self.model.cruising / self.settings.side).clamp(least, most)
    }

    /// The way from one point to another, in sides.
    pub(super) fn way(&self, from: Point, to: Point) -> Vector {
        let Point { x, y } = self.gauge.offset(from, to);
        let in_sides = |length: f64| (length / self.settings.side).clamp(-FARTHEST, FARTHEST);
        Vector(in_sides(x), in_sides(y))
    }

    /// Whether two points are at most so many sides apart.
    pub(super) fn is_within(&self, sides: f64, a: Point, b: Point) -> bool {
        self.way(a, b).square() <= square(sides)
    }
}
