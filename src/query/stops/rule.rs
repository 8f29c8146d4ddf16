//! What the user asks of a stop, and the measures that the steps of the rule share.

use crate::calendar::{HOUR, MINUTE, Micros, SECOND};
use crate::error::Result;
use crate::geometry::{Gauge, Point};
use crate::query::ranking::require_positive_duration;
use crate::query::require_not_negative;
use crate::settings::Settings;

/// The size of a **spot**, in sides. A spot holds the usual noise of a receiver at rest.
pub const SPOT: f64 = 0.2;
/// Two positions within this many sides are the same place. It is about twice what noise explains.
pub const NEAR: f64 = 0.45;
/// Half a knot, in metres a second. It sets the time of a `rest`, and so the standing speed.
const STANDING: f64 = 0.25;
/// An object at this many times the standing speed is walking, and surely not standing.
pub const WALKING: f64 = 4.0;
/// A halt in traffic is shorter than this.
const BRIEF: Micros = 5 * MINUTE;

#[derive(Clone, Copy)]
pub struct Rule {
    pub min_duration: Micros,
    pub(super) max_absence: Micros,
    /// The trajectory's settings, at the side that was asked for.
    pub settings: Settings,
    pub gauge: Gauge,
    /// `BRIEF`, or `min_duration` if that is less.
    pub(super) brief: Micros,
    /// The shortest time in a spot that makes a rest. It is the time to cross a spot at
    /// `STANDING`, but at least a minute and at most `brief`.
    pub(super) rest: Micros,
    /// How far the test for noise looks. It needs all of that but a `rest`, to tell it from travel.
    pub(super) view: Micros,
}

impl Rule {
    pub fn new(settings: Settings, min_duration: Micros, max_absence: Micros) -> Result<Self> {
        require_positive_duration(min_duration)?;
        require_not_negative(max_absence, "max_absence")?;
        let (gauge, brief) = (Gauge::new(&settings), BRIEF.min(min_duration));
        let crossing = (SPOT * settings.side / STANDING * SECOND as f64) as Micros;
        let rest = crossing.max(MINUTE).min(brief);
        let view = brief.max(2 * rest) + rest;
        Ok(Self { min_duration, max_absence, settings, gauge, brief, rest, view })
    }

    /// The longest time between two rests of one stop. An object may keep coming back too briefly
    /// for a rest, and that holds a stop together for up to an hour.
    pub fn horizon(&self) -> Micros {
        self.max_absence.max(HOUR)
    }

    /// The gauge of a square that is `sides` sides wide.
    pub(super) fn scaled(&self, sides: f64) -> Gauge {
        let built_side = self.settings.built_side.or(Some(self.settings.side));
        Gauge::new(&Settings { side: self.settings.side * sides, built_side, ..self.settings })
    }

    /// The distance between two points, in sides.
    #[inline]
    pub(super) fn apart(&self, a: Point, b: Point) -> f64 {
        self.gauge.distance(a, b) / self.settings.side
    }

    /// The speed at which `sides` take `duration`, as a multiple of a spot in a `rest`.
    pub(super) fn speed(&self, sides: f64, duration: Micros) -> f64 {
        sides / SPOT * self.rest as f64 / duration as f64
    }
}
