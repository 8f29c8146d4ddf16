//! What is asked of two objects.

use super::reach::Reach;
use crate::calendar::Micros;
use crate::error::{Error, Number, Result};
use crate::geometry::Span;
use crate::query::joining::{Joining, require_not_negative};
use crate::settings::Settings;

#[derive(Clone, Copy, Debug)]
pub struct Question {
    pub reach: Reach,
    pub(super) distance: f64,
    pub(super) window: Span,
    pub(super) joining: Joining,
    /// A longer edge counts as a gap.
    pub max_silence: Micros,
    pub(super) assumed_after: Option<Micros>,
}

impl Question {
    /// `settings` may be those of any of the trajectories that the question is about.
    pub fn new(
        settings: &Settings,
        distance: f64,
        window: Span,
        joining: Joining,
        max_silence: Option<Micros>,
        assumed_after: Option<Micros>,
    ) -> Result<Self> {
        if !(distance >= 0.0 && distance.is_finite()) {
            return Err(Error::with_hint(
                format!("distance must be finite and not negative, not {}", Number(distance)),
                "Give it in metres for longitude and latitude, and otherwise in the unit of the coordinates.",
            ));
        }
        let max_silence = max_silence.unwrap_or(Micros::MAX);
        require_not_negative(max_silence, "max_silence")?;
        require_not_negative(assumed_after.unwrap_or(0), "assumed_after")?;
        let reach = Reach::new(distance, settings.is_lonlat());
        Ok(Self { reach, distance, window, joining, max_silence, assumed_after })
    }

    /// The time in which a meeting can affect the rows of the window.
    pub fn search(&self) -> Span {
        self.joining.reach(self.window)
    }
}
