//! One hotspot for each hour, day, week, month, quarter or year of a time zone.

use std::ops::Range;

use crate::calendar::{Date, FINITE, Micros, SECOND};
use crate::error::{Error, Result};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::search::{Finder, Stay};

/// Seconds since time zero. Unlike microseconds, they have room beyond the
/// ends of the calendar.
type Seconds = i64;

const HOUR: Seconds = 3600;
const DAY: Seconds = 24 * HOUR;
/// More than any zone is ahead of or behind UTC.
const WIDEST_OFFSET: Seconds = 8 * DAY;
/// 2000-01-03.
const FIRST_MONDAY: Seconds = 2 * DAY;

pub trait Zone {
    /// How many seconds the zone is ahead of UTC at `t`, and a later time until which that offset
    /// holds. Both times are in seconds since time zero.
    fn offset_at(&self, t: i64) -> Result<(i64, i64)>;
}

pub struct Utc;

impl Zone for Utc {
    fn offset_at(&self, _: i64) -> Result<(i64, i64)> {
        Ok((0, i64::MAX))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Period {
    Hour,
    Day,
    Week,
    Months(i64),
}

impl Period {
    pub fn parse(name: &str) -> Result<Self> {
        Ok(match name.trim().to_ascii_lowercase().as_str() {
            "hour" => Self::Hour,
            "day" => Self::Day,
            "week" => Self::Week,
            "month" => Self::Months(1),
            "quarter" => Self::Months(3),
            "year" => Self::Months(12),
            _ => {
                return Err(Error::with_hint(
                    format!("unknown period \"{name:.100}\""),
                    "Use 'hour', 'day', 'week', 'month', 'quarter' or 'year'.",
                ));
            }
        })
    }

    /// The period that holds a local time, ignoring any change of the clocks.
    pub(crate) fn on_clock(self, local: Seconds) -> Range<Seconds> {
        let every = |length: Seconds| {
            let start = local - (local - FIRST_MONDAY).rem_euclid(length);
            start..start + length
        };
        match self {
            Self::Hour => every(HOUR),
            Self::Day => every(DAY),
            Self::Week => every(7 * DAY),
            Self::Months(months) => {
                let Date { year, month, .. } = Date::from_days(local.div_euclid(DAY));
                let first = month - (month - 1) % months;
                let start = |month| Date { year, month, day: 1 }.to_days() * DAY;
                start(first)..start(first + months)
            }
        }
    }

    /// The period that holds `t`: the unbroken stretch in which the zone's clock shows the same
    /// period as at `t`. An hour also ends when the clocks change.
    pub fn around(self, t: Micros, zone: &impl Zone) -> Result<Span> {
        let t = t.div_euclid(SECOND);
        let (offset_then, _) = zone.offset_at(t)?;
        let local = self.on_clock(t + offset_then);
        let mut run = Seconds::MIN..Seconds::MIN;
        let mut from = local.start - WIDEST_OFFSET;
        while from < local.end + WIDEST_OFFSET {
            let (offset, until) = zone.offset_at(from)?;
            let piece = from.max(local.start - offset)..until.min(local.end - offset);
            if !piece.is_empty() && (self != Self::Hour || offset == offset_then) {
                if piece.start == run.end {
                    run.end = piece.end;
                } else if piece.start <= t {
                    run = piece;
                }
            }
            from = until.max(from + 1);
        }
        let time = |seconds: Seconds| match seconds.saturating_mul(SECOND) {
            finite if FINITE.contains(&finite) => finite,
            ..0 => Micros::MIN,
            _ => Micros::MAX,
        };
        Ok(Span::new(time(run.start.min(t)), time(run.end.max(t + 1))))
    }
}

/// The periods of a window in which a track has a position.
pub struct Periods<Z> {
    period: Period,
    zone: Z,
    pub window: Span,
    /// The part of the window whose periods have not been listed yet.
    left: Span,
}

impl<Z: Zone> Periods<Z> {
    pub fn new(period: Period, zone: Z, window: Span) -> Self {
        // A period that starts where the window ends is not in it.
        let last = window.end.saturating_sub(1).max(window.start);
        Self { period, zone, window, left: Span::new(window.start, last) }
    }

    /// The next period, and what `find` gives for its part of the window. `known_from` is
    /// [`Trajectory::known_from`] for the track, whose span is `track`.
    pub fn next<T>(
        &mut self,
        track: Span,
        known_from: impl Fn(Micros) -> Result<Micros>,
        mut find: impl FnMut(Span) -> Result<Option<T>>,
    ) -> Result<Option<(Span, T)>> {
        while let Some(left) = self.left.cut(track) {
            self.left.start = known_from(left.start)?;
            if self.left.start > left.end {
                break;
            }
            let period = self.period.around(self.left.start, &self.zone)?;
            self.left.start = period.end;
            if let Some(found) = period.cut(self.window).map(&mut find).transpose()?.flatten() {
                return Ok(Some((period, found)));
            }
        }
        Ok(None)
    }

    /// The next period in which `trajectory` has a position, and its hotspot.
    pub fn next_hotspot(
        &mut self,
        trajectory: &Trajectory,
        finder: &mut Finder,
    ) -> Result<Option<(Span, Stay)>> {
        let find = |window| {
            let span = finder.longest(trajectory, window, 0)?;
            span.map(|span| finder.stay(trajectory, span)).transpose()
        };
        self.next(trajectory.span(), |t| trajectory.known_from(t), find)
    }
}
