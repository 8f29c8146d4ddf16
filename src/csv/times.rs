//! The time of each row.

use std::borrow::Cow;

use super::names::{is_among, is_local, key, names_other_zone};
use super::pattern::{Pattern, Stamp};
use super::records::is_missing;
use super::table::Table;
use super::usual::{ORDERS, is_date_in_digits, recent_unit, unix, usual};
use crate::calendar::{DAY, Micros};
use crate::clock::{Clock, Raw};
use crate::error::{Error, Result, require_room};
use crate::file::{at_line, quoted};
use crate::query::Zone;

pub struct Times<Z> {
    pattern: Option<Pattern>,
    clock: Clock<Z>,
    /// Whether the file shows that its numbers are Unix time, and the orders that fit its dates.
    /// Each is `None` until a value needs to know.
    is_unix: Option<bool>,
    orders: Option<Vec<usize>>,
    /// A name or a unit that says that the times are not in UTC.
    other_zone: Option<String>,
}

impl<Z: Zone> Times<Z> {
    pub fn new(
        t_in: Option<&str>,
        t_format: Option<&str>,
        find_zone: impl FnOnce(&str) -> Result<Z>,
    ) -> Result<Self> {
        let hint =
            "A pattern looks like 'DD/MM/YYYY HH24:MI:SS'. Put other letters in double quotes.";
        let shown = quoted(t_format.unwrap_or(""));
        let fault = |what| Error::with_hint(format!("t_format {shown} {what}"), hint);
        let clock = match (t_in, t_in.and_then(Clock::of_unit)) {
            (_, Some(unix)) if t_format.is_none() => unix,
            (_, Some(_)) => return Err(fault("does not go with Unix time in t_in".into())),
            (Some(zone), None) => Clock::of_zone(zone, find_zone)?,
            (None, None) => Clock::Instant,
        };
        let pattern = t_format.map(Pattern::parse).transpose().map_err(fault)?;
        Ok(Self { pattern, clock, is_unix: None, orders: None, other_zone: None })
    }

    /// Looks for signs that the columns which were found by their usual names do not tell the whole time.
    pub(super) fn examine(&mut self, table @ Table { header, units, .. }: &Table) -> Result<()> {
        let local = header.t.iter().map(|&at| header.names.value(at)).find(|name| is_local(name));
        let unit = header.t.iter().map(|&at| units.value(at)).find(|unit| names_other_zone(unit));
        self.other_zone = local.or(unit).map(quoted);
        self.require_no_other_clock(table.again()?)
    }

    pub(super) fn of(&mut self, table: &Table) -> Result<Option<Micros>> {
        let row = table.row();
        let Some(stamp) = self.stamp(table)? else {
            // The sums at the foot of a spreadsheet are not a position.
            let label = row.values(0).find(|value| !value.is_empty()).unwrap_or_default();
            return match is_among(&key(label), &["total totals grandtotal sum"]) {
                true => row.refuse("this is a row of totals", "Remove that row."),
                false => Ok(None),
            };
        };
        if let Some(offset) = stamp.offset {
            return Ok(Some(stamp.local - offset));
        }
        // Every row is checked, since London's offset is 0 only until March.
        let is_utc =
            |zone| ["", "z", "utc", "gmt", "etcutc"].contains(&key(zone).trim_end_matches('0'));
        let mut zones = table.header.zones.iter().map(|&at| row.value(at));
        let other = || zones.find(|it| !is_utc(it) && !is_missing(it)).map(quoted);
        if let (Clock::Instant, Some(sign)) = (&self.clock, self.other_zone.clone().or_else(other))
        {
            let message = format!("the time has no offset, and {sign} says it may not be in UTC");
            return row.refuse(message, "Name its zone, as in t_in => 'Europe/Paris'.");
        }
        self.clock.instant(Raw::Whole(stamp.local))
    }

    fn stamp(&mut self, table: &Table) -> Result<Option<Stamp>> {
        let Some(text) = self.written(table)? else { return Ok(None) };
        let refuse = |what, hint| table.row().refuse(format!("{} {what}", quoted(&text)), hint);
        if let Some(pattern) = &self.pattern {
            let hint = "t_format must describe the whole date and time, with AM for AM or PM, HH24 \
                        for a 24-hour clock, US for decimals and OF for an offset.";
            return match pattern.read(&text) {
                Some((stamp, true)) => Ok(Some(stamp)),
                Some(_) => refuse("has text left over after t_format", hint),
                None => refuse("does not match t_format", hint),
            };
        } else if let Clock::Unix(unit) = self.clock {
            let hint =
                "t_in is 'seconds' or 'milliseconds' for Unix time, and otherwise a time zone.";
            let refusal = || refuse("is no Unix time, or out of range", hint);
            return unix(&text, unit).map_or_else(refusal, |stamp| Ok(Some(stamp)));
        }
        if self.orders.is_none() {
            if let Some(stamp) = usual(&text, 0) {
                return Ok(Some(stamp));
            } else if let Some(unit) = recent_unit(&text)
                && self.has_unix_time(table)?
            {
                return Ok(unix(&text, unit));
            } else if ORDERS.iter().any(|&order| usual(&text, order).is_some()) {
                self.orders = Some(self.find_orders(table.again()?, &text)?);
            }
        }
        let mut readings = self.orders.iter().flatten().filter_map(|&order| usual(&text, order));
        match readings.next().or_else(|| usual(&text, 0)) {
            Some(stamp) if readings.all(|other| other == stamp) => Ok(Some(stamp)),
            Some(_) => refuse(
                "could have its day, month and year in several orders, and no date settles which",
                "Give the order in t_format, such as 'DD/MM/YYYY HH24:MI' or 'MM/DD/YY HH12:MI AM'.",
            ),
            None if ORDERS.iter().any(|&order| usual(&text, order).is_some()) => refuse(
                "has its day and month in another order than the dates before it",
                "Write all dates in the same way. A spreadsheet may have rewritten some of them.",
            ),
            None => refuse(
                "is no time",
                "For Unix time, set t_in to 'seconds' or 'milliseconds'. Otherwise give t_format, such \
                 as 'YYYYMMDDHH24MISS', or name another column with t. Give a zone such as CET in \
                 t_in, and in double quotes in t_format. Format a spreadsheet's dates as dates.",
            ),
        }
    }

    /// The text of a row's time, unless it or one of its parts is missing.
    fn written<'t>(&self, table: &'t Table) -> Result<Option<Cow<'t, str>>> {
        let mut parts = table.header.t.iter().map(|&at| table.row().value(at));
        let first =
            parts.next().filter(|&first| !is_missing(first) && !parts.clone().any(is_missing));
        let (Some(first), Some(second)) = (first, parts.clone().next()) else {
            return Ok(first.map(Cow::from));
        };
        // A spreadsheet or pandas writes a date as `2024-02-13 00:00:00`, also beside its time.
        let is_zero =
            |clock: &str| clock.contains(':') && clock.trim_matches(['0', ':', '.']).is_empty();
        let is_spare = |clock| is_zero(clock) && self.pattern.is_none() && is_clock(second);
        let date =
            first.rsplit_once([' ', 'T']).filter(|it| is_spare(it.1)).map_or(first, |it| it.0);
        require_room(2 * parts.clone().map(str::len).sum::<usize>())?;
        Ok(Some(parts.fold(date.to_owned(), |whole, part| whole + " " + part).into()))
    }

    /// Goes through the file until a number can be nothing but Unix time. GPS counts from 1980.
    fn has_unix_time(&mut self, table: &Table) -> Result<bool> {
        let column = table.header.t[0];
        if self.is_unix.is_none() && !key(table.header.names.value(column)).contains("gps") {
            let mut pass = table.again()?;
            while self.is_unix.is_none() && pass.advance()? {
                let text = pass.row().value(column);
                self.is_unix = recent_unit(text).map(|_| true).filter(|_| !is_date_in_digits(text));
            }
        }
        Ok(self.is_unix == Some(true))
    }

    /// Goes through the file until its times leave only one order. If they never do, the dates in
    /// its other columns decide, provided that they are written like `example` and all agree.
    fn find_orders(&self, mut table: Table, example: &str) -> Result<Vec<usize>> {
        let mark = |text: &str| text.chars().find(|c| !c.is_ascii_digit());
        let fitting = |text: &str, orders: &[usize]| {
            Vec::from_iter(orders.iter().copied().filter(|&order| usual(text, order).is_some()))
        };
        let (mut own, mut all) = (ORDERS.to_vec(), ORDERS.to_vec());
        while own.len() > 1 && table.advance()? {
            // A date that fits none of the orders is refused when its row is read.
            let found = fitting(&self.written(&table)?.unwrap_or_default(), &own);
            own = if found.is_empty() { own } else { found };
            // Anything as short as `1.13.24` may be a version.
            let is_alike = |text: &&str| text.len() > 8 && mark(text) == mark(example);
            for text in table.row().values(0).filter(is_alike) {
                let found = fitting(text, &ORDERS);
                all.retain(|it| own.contains(it) && (found.is_empty() || found.contains(it)));
            }
        }
        Ok(if own.len() > 1 && all.len() == 1 { all } else { own })
    }

    /// Refuses a file whose times are all at midnight, while another column could be the time of
    /// day. Such a column is looked for in the first thousand rows.
    fn require_no_other_clock(&mut self, mut table: Table) -> Result<()> {
        let (by_name, mut suspect) = (table.header.part_of_time, None);
        while (suspect.is_some() || table.row().line < 1000) && table.advance()? {
            let (row, t) = (table.row(), &table.header.t);
            let Some(stamp) = self.stamp(&table)? else { continue };
            if stamp.local % DAY != 0 {
                return Ok(());
            }
            let by_value =
                || (0..row.width()).find(|at| !t.contains(at) && is_clock(row.value(*at)));
            suspect = suspect.or_else(|| Some((row.line, [t[0], by_name.or_else(by_value)?])));
        }
        let Some((line, columns)) = suspect else { return Ok(()) };
        let [date, name] = columns.map(|column| table.header.names.quoted(column));
        let message = format!("the column {date} has only a date, and {name} could be its time");
        let hint = "Name the columns as in t => 'date, time', or the date's alone. Several numbers \
                    also need a pattern: t => 'date, hour, minute', t_format => 'YYYY-MM-DD HH24 MI'.";
        Err(at_line(line, message, hint))
    }
}

fn is_clock(text: &str) -> bool {
    text.len() < 80 && text.contains(':') && usual(&format!("2000-01-01 {text}"), 0).is_some()
}
