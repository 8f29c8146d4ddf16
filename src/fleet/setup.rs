//! What a fleet makes its answers with.

use crate::calendar::{MINUTE, Micros};
use crate::error::Result;
use crate::geometry::{Fix, Gauge};
use crate::query::{Decided, Diary, Rule, require_not_negative};
use crate::settings::Settings;

#[derive(Clone, Copy)]
pub struct Setup {
    pub settings: Settings,
    pub gauge: Gauge,
    pub rule: Rule,
    pub assumed_after: Option<Micros>,
}

impl Setup {
    pub fn new(
        settings: Settings,
        [min_duration, max_absence]: [Micros; 2],
        assumed_after: Option<Micros>,
    ) -> Result<Self> {
        let settings = settings.validated()?;
        let rule = Rule::new(settings, min_duration, max_absence)?;
        require_not_negative(assumed_after.unwrap_or(0), "assumed_after")?;
        Ok(Self { settings, gauge: rule.gauge, rule, assumed_after })
    }

    /// Today's defaults in place of those of release 0.3.0. A `max_speed` of its own stays.
    pub fn renewed(self) -> Result<Self> {
        let preset = Settings { max_speed: None, ..self.settings }.renewed_preset();
        let settings =
            preset.map_or(self.settings, |(_, new)| new.with_max_speed(self.settings.max_speed));
        let assumed_after = self.assumed_after.filter(|&after| after != 15 * MINUTE);
        Self::new(settings, [self.rule.min_duration, self.rule.max_absence], assumed_after)
    }

    /// The name of an argument in which the two differ.
    pub fn difference(&self, other: &Self) -> Option<&'static str> {
        let but_for_speed = Settings { max_speed: self.settings.max_speed, ..other.settings };
        let differences = [
            ("settings", self.settings != but_for_speed),
            ("max_speed", self.settings != other.settings),
            ("min_duration", self.rule.min_duration != other.rule.min_duration),
            ("max_absence", self.rule.max_absence != other.rule.max_absence),
            ("assumed_after", self.assumed_after != other.assumed_after),
        ];
        differences.into_iter().find_map(|(name, differs)| differs.then_some(name))
    }

    /// The timeline of a run of fixes, whose first blocks may be `decided` already.
    pub fn diary<'a>(&self, fixes: &'a [Fix], decided: &mut Decided) -> Result<Diary<'a>> {
        let found = decided.find(fixes, &self.rule)?;
        Ok(Diary::new(fixes, found, &self.rule, self.assumed_after))
    }

    pub fn is_lonlat(&self) -> bool {
        self.settings.is_lonlat()
    }
}
