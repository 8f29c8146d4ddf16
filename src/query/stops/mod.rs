//! Stops: one row for each halt, as a person would write it in a diary.
//!
//! `docs/how-it-works.md` explains the model. These are its steps, in order:
//!
//! | Module | Gives |
//! | --- | --- |
//! | `samples` | A fix every 20 seconds or so |
//! | `steps` | The way from each sample to the next |
//! | `travel`, `passages`, `freezes` | How likely each step is for an object that does not stay |
//! | `likeliest` | The likeliest explanation of some steps as rests and travel |
//! | `rests` | The arrival, departure and place of each rest |
//! | `blocks` | The rests of each half hour, from that block and its context alone |
//! | `join`, `nearby` | The stops: rests at one place, with the absences between them |
//!
//! `model` has the constants that were fitted, and `rule` has what the user asks for. `reach`
//! says how far the steps look, and `decided` spares a fleet the blocks that it has decided.

mod blocks;
mod decided;
mod freezes;
mod join;
mod likeliest;
mod model;
mod nearby;
mod passages;
mod reach;
mod rests;
mod rule;
mod samples;
mod steps;
mod travel;
mod vector;

pub use decided::Decided;
pub use join::Found;
pub use model::Model;
pub use rule::Rule;

use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::{Fix, Gauge, Point, Rect, Span};
use crate::query::timeline::mix;
use crate::search::{Stay, on_map};

impl Found {
    /// Treats `fixes` as a whole track. They are in time order, with longitudes unwrapped.
    pub fn in_fixes(fixes: &[Fix], rule: &Rule) -> Result<Self> {
        join::join(&blocks::rests(fixes, Micros::MIN, rule)?, fixes, rule)
    }

    /// A stop that has so many fixes, with the mean place of its rests.
    pub fn stay(&self, stop: Span, fixes: usize, rule: &Rule) -> Stay {
        let (mean, _) = self.mean(stop, &rule.gauge);
        let (mean, _) = on_map(mean, Rect::of(mean), &rule.settings);
        Stay { span: stop, fixes, mean, square: rule.gauge.square(mean), srid: rule.settings.srid }
    }

    /// The mean place of the rests within `span`, and the time that they take there.
    pub fn mean(&self, span: Span, gauge: &Gauge) -> (Point, Micros) {
        let rests = &self.rests[self.rests.partition_point(|rest| rest.span.end <= span.start)..];
        let places =
            rests.iter().map_while(|rest| Some((rest.place, rest.span.cut(span)?.duration())));
        places.fold((Point::default(), 0), |sum, place| mix(sum, place, gauge.is_lonlat()))
    }
}
