//! From the values in a source's column of times to instants, and back to bounds on that column.
//!
//! Nothing here fails for a value, so that no value can fail the statement that writes it.

use crate::calendar::{DAY, FINITE, Micros, SECOND, UNIX_EPOCH_OFFSET};
use crate::error::{Error, Result};
use crate::geometry::Span;
use crate::query::Zone;

/// The times that a fleet takes. They leave room for any zone's offset.
pub const USABLE: Span = Span::new(FINITE.start + 30 * DAY, FINITE.end - 30 * DAY);
const UNIX_EPOCH: Micros = -UNIX_EPOCH_OFFSET * SECOND;
/// No zone is further than a day from UTC, and none changes its clocks twice within a day.
const DAY_IN_SECONDS: i64 = DAY / SECOND;

/// A value of the column. Timestamps are whole numbers of microseconds.
#[derive(Clone, Copy, Debug)]
pub enum Raw {
    Whole(i64),
    Real(f64),
}

/// What the column's values mean.
pub enum Clock<Z> {
    Instant,
    /// What the clocks of a zone showed.
    Local(Z),
    /// Unix time, with the number of microseconds in its unit.
    Unix(Micros),
}

impl<Z: Zone> Clock<Z> {
    /// The clock of Unix time, if `t_in` names one of its units.
    pub fn of_unit(t_in: &str) -> Option<Self> {
        let units = [("seconds", SECOND), ("milliseconds", SECOND / 1000)];
        let found = units.iter().find(|(name, _)| t_in.trim().eq_ignore_ascii_case(name));
        found.map(|&(_, unit)| Self::Unix(unit))
    }

    /// The clock of the zone that `find` gives for `t_in`. Of offsets it only takes plain hours,
    /// since PostgreSQL reads `+02:00` and `UTC2` as west of Greenwich, and `+0100` as 100 hours.
    pub fn of_zone(t_in: &str, find: impl FnOnce(&str) -> Result<Z>) -> Result<Self> {
        let name = t_in.trim();
        let is_plain = match name.parse::<f64>() {
            Ok(hours) => {
                let digits =
                    name.trim_start_matches(['+', '-']).split('.').next().unwrap_or_default();
                digits.len() <= 2 && hours.abs() <= 15.0 && (4.0 * hours).fract() == 0.0
            }
            // `Etc/GMT+2` and `EST5EDT` are names, and a comma starts the rules of a POSIX zone.
            Err(_) => {
                !name.contains(|c: char| c.is_ascii_digit())
                    || name.contains(['/', ','])
                    || name.to_ascii_uppercase().ends_with("DT")
            }
        };
        if !is_plain {
            return Err(Error::with_hint(
                format!(
                    "t_in \"{name:.100}\" is no zone's name, nor plain hours east or west of Greenwich"
                ),
                "Name the zone, as in 'Europe/Amsterdam', or give its hours east, as in '2' or '-3.5'.",
            ));
        }
        find(t_in).map(Self::Local)
    }

    /// `None` if the value is not finite, or lies outside the bounds of [`USABLE`].
    pub fn instant(&self, raw: Raw) -> Result<Option<Micros>> {
        let (low, high) = self.limits();
        let t = match (self, raw) {
            (_, Raw::Whole(value)) if value < low || high < value => return Ok(None),
            (Self::Local(zone), Raw::Whole(local)) => local - offset_at_local(zone, local)?,
            (Self::Unix(unit), Raw::Whole(value)) => (value + UNIX_EPOCH / unit) * unit,
            (_, Raw::Whole(t)) => t,
            (Self::Unix(unit), Raw::Real(value)) if low as f64 <= value && value <= high as f64 => {
                ((value + (UNIX_EPOCH / unit) as f64) * *unit as f64).round_ties_even() as Micros
            }
            (_, Raw::Real(_)) => return Ok(None),
        };
        Ok(Some(t.clamp(USABLE.start, USABLE.end)))
    }

    /// The least and the greatest value that has an instant.
    pub fn limits(&self) -> (i64, i64) {
        match self {
            Self::Unix(unit) => (units(USABLE.start, *unit) + 1, units(USABLE.end, *unit) - 1),
            _ => (USABLE.start, USABLE.end),
        }
    }

    /// Bounds on the column that include every value whose instant is in `span`, and few others.
    /// `is_whole` says that the column has only whole numbers.
    pub fn bounds(&self, span: Span, is_whole: bool) -> Result<(i64, i64)> {
        let (start, end) = (span.start.max(USABLE.start), span.end.min(USABLE.end));
        let (low, high) = match self {
            Self::Instant => (start, end),
            Self::Local(zone) => {
                let (before, after, change) = change_near(zone, start)?;
                // The skipped times fall on the first instants after the change.
                let is_early = start.div_euclid(SECOND) - (after - before) < change;
                let low = start + SECOND * if is_early { before } else { after };
                (low, end + SECOND * zone.offset_at(end.div_euclid(SECOND))?.0)
            }
            Self::Unix(unit) if is_whole => (units(start - 1, *unit) + 1, units(end, *unit)),
            // A fraction is rounded to the nearest microsecond.
            Self::Unix(unit) => (units(start - 1, *unit), units(end, *unit) + 1),
        };
        let (least, greatest) = self.limits();
        Ok((
            if start == USABLE.start { least } else { low.max(least) },
            if end == USABLE.end { greatest } else { high.min(greatest) },
        ))
    }

    /// The earliest instant of any value after one whose instant is `t`. When clocks go forward,
    /// the times that they skip fall on the same instants as those that follow.
    pub fn earliest_after(&self, t: Micros) -> Result<Micros> {
        match self {
            Self::Local(zone) => {
                change_near(zone, t).map(|(before, after, _)| t - SECOND * (after - before).max(0))
            }
            _ => Ok(t),
        }
    }
}

/// The whole units of Unix time up to `t`.
fn units(t: Micros, unit: Micros) -> i64 {
    t.div_euclid(unit) - UNIX_EPOCH / unit
}

/// The offset a day before `t`, the offset after the next change, and the second of that change.
fn change_near(zone: &impl Zone, t: Micros) -> Result<(i64, i64, i64)> {
    let second = t.div_euclid(SECOND);
    let (before, change) = zone.offset_at(second - DAY_IN_SECONDS)?;
    let is_near = change <= second + DAY_IN_SECONDS;
    Ok((before, if is_near { zone.offset_at(change)?.0 } else { before }, change))
}

/// A local time that is skipped or repeated has two readings. As in `AT TIME ZONE`, the later one
/// counts.
fn offset_at_local(zone: &impl Zone, local: Micros) -> Result<Micros> {
    let (before, after, change) = change_near(zone, local)?;
    let has_changed = |offset: i64| local.div_euclid(SECOND) - offset >= change;
    let offset = match (has_changed(before), has_changed(after)) {
        (false, false) => before,
        (true, true) => after,
        _ => before.min(after),
    };
    Ok(offset * SECOND)
}
