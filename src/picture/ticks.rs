//! Round times on the clock of a zone, and their names.

use crate::calendar::{Date, Micros, SECOND};
use crate::error::Result;
use crate::geometry::Span;
use crate::query::Zone;

const MOST_TICKS: i64 = 8;
const DAY: i64 = 86_400;
/// In seconds. Longer steps are whole months.
const STEPS: [i64; 16] =
    [1, 5, 15, 30, 60, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, DAY, 2 * DAY, 7 * DAY];
pub const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// The clock on which a picture or a report shows its times.
pub struct WallClock<'a> {
    pub zone: &'a dyn Zone,
    /// As the user gave it.
    pub name: &'a str,
}

impl Zone for &WallClock<'_> {
    fn offset_at(&self, t: i64) -> Result<(i64, i64)> {
        self.zone.offset_at(t)
    }
}

impl WallClock<'_> {
    /// What the clock shows at `t`, in seconds since time zero.
    pub(crate) fn local(&self, t: Micros) -> Result<i64> {
        let seconds = t.div_euclid(SECOND);
        Ok(seconds + self.zone.offset_at(seconds)?.0)
    }

    pub(crate) fn date(&self, t: Micros) -> Result<Date> {
        Ok(Date::from_days(self.local(t)?.div_euclid(DAY)))
    }

    /// A time to the second.
    pub(super) fn time(&self, t: Micros) -> Result<String> {
        let (local, Date { year, month, day }) = (self.local(t)?, self.date(t)?);
        Ok(format!("{year:04}-{month:02}-{day:02} {}:{:02}", hours(local), local.rem_euclid(60)))
    }

    /// Up to nine round times within a span. The first of each day has its date.
    pub(super) fn ticks(&self, span: Span) -> Result<Vec<(Micros, String)>> {
        let (start, length) = (self.local(span.start)?, span.duration() / SECOND);
        let step = STEPS.into_iter().find(|step| length <= MOST_TICKS * step);
        let years = (0..7).flat_map(|power| [12, 24, 60].map(|months| months * 10_i64.pow(power)));
        let fits = |months: &i64| length <= MOST_TICKS * months * 31 * DAY;
        let months = [1, 3, 6].into_iter().chain(years).find(fits).unwrap_or(1);
        let first = self.date(span.start)?;
        let first_month = (first.year * 12 + first.month - 1).div_euclid(months) * months;
        let (mut ticks, mut last_day) = (Vec::<(Micros, String)>::new(), None);
        for number in 0..=MOST_TICKS + 2 {
            let local = match step {
                // Weeks start on Monday, 3 January 2000.
                Some(step) => start - (start - 2 * DAY).rem_euclid(step) + number * step,
                None => {
                    Date { year: 0, month: first_month + number * months + 1, day: 1 }.to_days()
                        * DAY
                }
            };
            let near = local - (start - span.start.div_euclid(SECOND));
            if !span.holds(near.saturating_mul(SECOND)) {
                continue;
            }
            let t = (local - self.zone.offset_at(near)?.0).saturating_mul(SECOND);
            // A time that the clock skips has no tick.
            if !span.holds(t) || self.local(t)? != local {
                continue;
            }
            let date @ Date { year, month, day } = self.date(t)?;
            let month = MONTHS[month as usize - 1];
            let name = match step {
                None if months >= 12 => year.to_string(),
                None => format!("{month} {year}"),
                Some(_) if local.rem_euclid(DAY) == 0 => format!("{day} {month}"),
                Some(..60) => format!("{}:{:02}", hours(local), local.rem_euclid(60)),
                Some(_) if last_day != Some(date) => format!("{day} {month} {}", hours(local)),
                Some(_) => hours(local),
            };
            ticks.push((t, name));
            last_day = Some(date);
        }
        Ok(ticks)
    }
}

/// The hours and minutes of a time on a clock.
pub fn hours(local: i64) -> String {
    format!("{:02}:{:02}", local.rem_euclid(DAY) / 3600, local.rem_euclid(3600) / 60)
}
