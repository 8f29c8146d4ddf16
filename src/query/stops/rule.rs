//! What the user asks of a stop, and the measures that follow from it.

use crate::calendar::{Clock, HOUR, MINUTE, Micros};
use crate::error::{Error, Result};
use crate::format::Trajectory;
use crate::geometry::{Gauge, Point, Span};
use crate::query::ranking::require_positive_duration;
use crate::settings::Settings;

/// A shorter stay is what any walk leaves behind.
const SHORTEST_STAY: Micros = 2 * MINUTE;
/// Returns that are too brief for a stay hold a stop together for so long.
const LONGEST_UNREST: Micros = HOUR;

#[derive(Clone, Copy)]
pub struct Rule {
    pub min_duration: Micros,
    pub(super) max_absence: Micros,
    pub assumed_after: Micros,
    /// The trajectory's, at the side that was asked for.
    pub settings: Settings,
    pub gauge: Gauge,
}

impl Rule {
    pub fn new(
        trajectory: &Trajectory,
        min_duration: Micros,
        max_absence: Micros,
        side: Option<f64>,
    ) -> Result<Self> {
        let settings = trajectory.settings().at_side(side)?;
        Self::for_settings(&settings, min_duration, max_absence, 15 * MINUTE)
    }

    pub fn for_settings(
        &settings: &Settings,
        min_duration: Micros,
        max_absence: Micros,
        assumed_after: Micros,
    ) -> Result<Self> {
        require_positive_duration(min_duration)?;
        if max_absence < 0 {
            let absence = Clock(max_absence);
            return Err(Error::parameter(format!(
                "max_absence must not be negative, not {absence}"
            )));
        }
        Ok(Self {
            min_duration,
            max_absence,
            assumed_after,
            settings,
            gauge: Gauge::new(&settings),
        })
    }

    pub(super) fn shortest_stay(&self) -> Micros {
        SHORTEST_STAY.min(self.min_duration)
    }

    /// The least time in one spot that counts as a rest. A wait at a traffic light is shorter.
    pub(super) fn shortest_rest(&self) -> Micros {
        (self.shortest_stay() * 3 / 4).max(1)
    }

    /// The most time between two stays of one stop.
    pub(super) fn horizon(&self) -> Micros {
        self.max_absence.saturating_add(LONGEST_UNREST)
    }

    /// The gauge of a square that is so many sides wide.
    pub(super) fn scaled(&self, sides: f64) -> Gauge {
        Gauge::new(&Settings { side: (self.settings.side * sides).min(f64::MAX), ..self.settings })
    }

    /// The distance between two points, in sides.
    pub(super) fn apart(&self, a: Point, b: Point) -> f64 {
        self.gauge.distance(a, b) / self.settings.side
    }
}

/// A stay in which the object came to rest.
#[derive(Clone, Copy, Debug)]
pub struct Halt {
    /// From entering the square to leaving it.
    pub stay: Span,
    /// From the arrival to the departure.
    pub span: Span,
    /// Over `span`, with its longitude unwrapped.
    pub mean: Point,
}
