//! What the user asks of a stop, and how far from a time the fixes have a say in it.

use super::model::Model;
use super::samples::samples;
use super::vector::{Vector, square};
use super::{blocks, join, travel};
use crate::calendar::{Micros, SECOND};
use crate::error::Result;
use crate::geometry::{Fix, Gauge, Point};
use crate::query::ranking::require_positive_duration;
use crate::query::require_not_negative;
use crate::settings::Settings;

/// A receiver's error hardly changes within this time, so more fixes than one tell nothing new.
const TICK: Micros = 20 * SECOND;
/// The shortest stop has at least this many ticks.
const FEWEST_TICKS: Micros = 3;
/// Without `min_speed`, a side takes this many seconds, as it does a person at a side of 100 m.
const CROSSING: f64 = 70.0;
/// The least scatter at rest lies between these shares of a side, whatever the unit of length.
const NOISE: [f64; 2] = [0.02, 0.1];
/// Likewise, the speed `driven` lies between these shares of `min_speed`.
const DRIVEN: [f64; 2] = [0.05, 0.5];
/// Longer distances count as this many sides, which keeps every density finite and above 0.
const FARTHEST: f64 = 1e9;

#[derive(Clone, Copy)]
pub struct Rule {
    pub min_duration: Micros,
    pub(super) max_absence: Micros,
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

    /// From this time on, no fix before `fixes` can change a row. `None` if they are too few.
    pub fn certain_from(&self, fixes: &[Fix]) -> Option<Micros> {
        let t = blocks::decided_from(fixes, self)?.checked_add(self.looks_back())?;
        (t <= fixes.last()?.t).then_some(t)
    }

    /// The **settled time**: up to it, no fix after `fixes` can change a row. `None` if they are
    /// too few.
    pub fn settled(&self, fixes: &[Fix]) -> Option<Micros> {
        let t = blocks::decided_until(fixes, self)?.checked_sub(self.looks_ahead())?;
        (t >= fixes.first()?.t).then_some(t)
    }

    /// The number of the first of `fixes` that has a say in the rows from `t` on. `None` if that
    /// may be a fix before them.
    pub fn first_needed(&self, fixes: &[Fix], t: Micros) -> Option<usize> {
        blocks::first_needed(fixes, t.checked_sub(self.looks_back())?, self)
    }

    /// How long before a time the rests have a say in its row. Whether a stop is long enough
    /// shows within `min_duration`, and a microsecond more shows whether a row goes on.
    pub fn looks_back(&self) -> Micros {
        join::looks_back(self).saturating_add(self.min_duration).saturating_add(1)
    }

    /// The same after a time.
    pub fn looks_ahead(&self) -> Micros {
        join::looks_ahead(self).saturating_add(self.min_duration).saturating_add(1)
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

    /// Whether `fixes` end at a speed that an object does not stop from unseen.
    pub fn ends_cruising(&self, fixes: &[Fix]) -> bool {
        let mut last = samples(fixes, self).rev().map(|i| &fixes[i]);
        last.next().zip(last.next()).is_some_and(|(to, from)| {
            let seconds = (to.t - from.t) as f64 / SECOND as f64;
            let sides = self.gauge.length(from, to) / self.settings.side;
            !self.gauge.is_gap(from, to) && travel::is_cruising(square(sides), seconds, self)
        })
    }

    /// The way from one point to another, in sides.
    #[inline]
    pub(super) fn way(&self, from: Point, to: Point) -> Vector {
        let Point { x, y } = self.gauge.offset(from, to);
        let in_sides = |length: f64| (length / self.settings.side).clamp(-FARTHEST, FARTHEST);
        Vector(in_sides(x), in_sides(y))
    }

    /// Whether two points are at most so many sides apart.
    #[inline]
    pub(super) fn is_within(&self, sides: f64, a: Point, b: Point) -> bool {
        self.way(a, b).square() <= square(sides)
    }
}
