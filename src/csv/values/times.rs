//! How a file's times are read: the arguments `t_in` and `t_format`.

use super::Fault;
use super::number::Number;
use super::pattern::Pattern;
use super::stamp::Stamp;
use crate::calendar::{DAY, Micros};
use crate::csv::fault::Quoted;
use crate::error::{Error, Result};
use crate::fleet::{Clock, Raw};
use crate::query::Zone;

/// From the year 1 to the year 9999. Milliseconds that are read as seconds lie far beyond it.
const PLAUSIBLE: std::ops::Range<Micros> = -730_119 * DAY..2_921_940 * DAY;

pub struct Times {
    pattern: Option<Pattern>,
    clock: Clock<Box<dyn Zone>>,
}

impl Default for Times {
    fn default() -> Self {
        Self { pattern: None, clock: Clock::Instant }
    }
}

impl Zone for Box<dyn Zone> {
    fn offset_at(&self, t: i64) -> Result<(i64, i64)> {
        (**self).offset_at(t)
    }
}

impl Times {
    /// `find_zone` gives the zone of a name.
    pub fn new<Z: Zone + 'static>(
        t_in: Option<&str>,
        t_format: Option<&str>,
        find_zone: impl FnOnce(&str) -> Result<Z>,
    ) -> Result<Self> {
        let pattern = t_format.map(Pattern::parse).transpose()?;
        let Some(t_in) = t_in else { return Ok(Self { pattern, ..Self::default() }) };
        let clock = match Clock::of_unit(t_in) {
            Some(_) if pattern.is_some() => {
                return Err(Error::with_hint(
                    format!("t_format does not go with t_in {}", Quoted(t_in)),
                    "Unix time needs no pattern. With t_format, t_in is a time zone.",
                ));
            }
            Some(unix) => unix,
            None => Clock::of_zone(t_in, |name| Ok(Box::new(find_zone(name)?) as Box<dyn Zone>))?,
        };
        Ok(Self { pattern, clock })
    }

    pub(in crate::csv) fn has_t_in(&self) -> bool {
        !matches!(self.clock, Clock::Instant)
    }

    pub(in crate::csv) fn has_pattern(&self) -> bool {
        self.pattern.is_some()
    }

    #[inline]
    pub(in crate::csv) fn read(&self, text: &str) -> std::result::Result<Stamp, Fault> {
        match (&self.pattern, &self.clock) {
            (None, Clock::Instant | Clock::Local(_)) => Stamp::parse(text).ok_or_else(|| match Number::parse(text) {
                Some(_) => (
                    "is a number, and not a date and time",
                    "For Unix time, set t_in to 'seconds' or 'milliseconds'. For a date in digits, \
                     give t_format, such as 'YYYYMMDDHH24MISS'. Format a spreadsheet's dates as dates.",
                ),
                None => (
                    "is no time",
                    "Give its pattern in t_format, or name another column with t. Give a zone such \
                     as CET in t_in, and in double quotes in t_format.",
                ),
            }),
            (Some(pattern), _) => pattern.read(text),
            (None, Clock::Unix(_)) => {
                const HINT: &str = "t_in is 'seconds' or 'milliseconds' for Unix time, and otherwise a time zone.";
                let number = Number::parse(text).ok_or(("is no Unix time", HINT))?;
                let time = self.clock.instant(Raw::Real(number.value)).ok().flatten();
                let time = (time.filter(|t| PLAUSIBLE.contains(t)))
                    .ok_or(("is out of range in the unit of t_in", HINT))?;
                Ok(Stamp::on(time - time.rem_euclid(DAY), Some(time.rem_euclid(DAY)), Some(0)))
            }
        }
    }

    /// The moment of a stamp whose day starts at `midnight`.
    #[inline]
    pub(in crate::csv) fn instant(
        &self,
        midnight: Micros,
        stamp: &Stamp,
    ) -> Result<Option<Micros>> {
        let local = midnight + stamp.clock.unwrap_or(0);
        match stamp.offset {
            Some(offset) => Ok(Some(local - offset)),
            None => self.clock.instant(Raw::Whole(local)),
        }
    }
}
