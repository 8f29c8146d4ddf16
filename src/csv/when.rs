//! The time of each row.

use std::borrow::Cow;

use super::columns::Names;
use super::names::{PART_OF_TIME, ZONE, is_among, is_local, key, names_other_zone};
use super::pattern::Stamp;
use super::records::is_missing;
use super::table::Table;
use super::times::{ORDERS, Times, is_date_in_digits, recent_unit, unix, usual};
use crate::calendar::{DAY, Micros};
use crate::clock::{Clock, Raw};
use crate::error::{Result, require_room};
use crate::file::{at_line, quoted};

pub struct When {
    times: Times,
    /// Whether the file shows that its numbers are Unix time, and the orders that fit its dates.
    /// Each is `None` until a value needs to know.
    is_unix: Option<bool>,
    orders: Option<Vec<usize>>,
    /// A name or a unit that says that the times are not in UTC, and the columns that may say so.
    other_zone: Option<String>,
    zones: Vec<usize>,
}

impl When {
    /// Columns that the user has named are taken as they are.
    pub fn new(times: Times, names: Names, table: &Table) -> Result<Self> {
        let doubts_utc = names.t.is_none() && matches!(times.clock, Clock::Instant);
        let (names_of, t) = (&table.header.names, table.header.columns.t.iter());
        let local = t.clone().map(|&at| names_of.value(at)).filter(|name| is_local(name));
        let units = t.map(|&at| table.units.value(at)).filter(|unit| names_other_zone(unit));
        let other_zone = local.chain(units).find(|_| doubts_utc).map(quoted);
        let zones = named(table, ZONE).filter(|_| doubts_utc).take(8).collect();
        let mut when = Self { times, is_unix: None, orders: None, other_zone, zones };
        if names.t.is_none() {
            when.require_no_other_clock(table.again()?)?;
        }
        Ok(when)
    }

    pub fn of(&mut self, table: &Table) -> Result<Option<Micros>> {
        let row = table.row();
        let Some(stamp) = self.stamp(table)? else {
            // The sums at the foot of a spreadsheet are not a position.
            let label = row.values(0).find(|value| !value.is_empty()).unwrap_or_default();
            return match is_among(&key(label), &["total totals grandtotal sum"]) {
                true => Err(at_line(row.line, "this is a row of totals", "Remove that row.")),
                false => Ok(None),
            };
        };
        if let Some(offset) = stamp.offset {
            return Ok(Some(stamp.local - offset));
        }
        // Every row is checked, since London's offset is 0 only until March.
        let is_utc =
            |zone| ["", "z", "utc", "gmt", "etcutc"].contains(&key(zone).trim_end_matches('0'));
        let other =
            self.zones.iter().map(|&at| row.value(at)).find(|it| !is_utc(it) && !is_missing(it));
        if let Some(sign) = other.map(quoted).or(self.other_zone.clone()) {
            let message = format!("the time has no offset, and {sign} says it may not be in UTC");
            return Err(at_line(row.line, message, "Name its zone, as in t_in => 'Europe/Paris'."));
        }
        self.times.clock.instant(Raw::Whole(stamp.local))
    }

    fn stamp(&mut self, table: &Table) -> Result<Option<Stamp>> {
        let Some(text) = self.written(table)? else { return Ok(None) };
        let fault =
            |what, hint| at_line(table.row().line, format!("{} {what}", quoted(&text)), hint);
        if let Some(pattern) = &self.times.pattern {
            let hint = "t_format must describe the whole date and time, with AM for AM or PM, HH24 \
                        for a 24-hour clock, US for decimals and OF for an offset.";
            return match pattern.read(&text) {
                Some((stamp, "")) => Ok(Some(stamp)),
                Some(_) => Err(fault("has text left over after t_format", hint)),
                None => Err(fault("does not match t_format", hint)),
            };
        } else if let Clock::Unix(unit) = self.times.clock {
            let hint =
                "t_in is 'seconds' or 'milliseconds' for Unix time, and otherwise a time zone.";
            return unix(&text, unit)
                .map(Some)
                .ok_or_else(|| fault("is no Unix time, or out of range", hint));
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
            Some(_) => Err(fault(
                "could have its day, month and year in several orders, and no date settles which",
                "Give the order in t_format, such as 'DD/MM/YYYY HH24:MI' or 'MM/DD/YY HH12:MI AM'.",
            )),
            None if ORDERS.iter().any(|&order| usual(&text, order).is_some()) => Err(fault(
                "has its day and month in another order than the dates before it",
                "Write all dates in the same way. A spreadsheet may have rewritten some of them.",
            )),
            None => Err(fault(
                "is no time",
                "For Unix time, set t_in to 'seconds' or 'milliseconds'. Otherwise give t_format, such \
                 as 'YYYYMMDDHH24MISS', or name another column with t. Give a zone such as CET in \
                 t_in, and in double quotes in t_format. Format a spreadsheet's dates as dates.",
            )),
        }
    }

    /// The text of a row's time, unless it or one of its parts is missing.
    fn written<'t>(&self, table: &'t Table) -> Result<Option<Cow<'t, str>>> {
        let mut parts = table.header.columns.t.iter().map(|&at| table.row().value(at));
        let first =
            parts.next().filter(|&first| !is_missing(first) && !parts.clone().any(is_missing));
        let (Some(first), Some(second)) = (first, parts.clone().next()) else {
            return Ok(first.map(Cow::from));
        };
        // A spreadsheet or pandas writes a date as `2024-02-13 00:00:00`, also beside its time.
        let is_zero =
            |clock: &str| clock.contains(':') && clock.trim_matches(['0', ':', '.']).is_empty();
        let is_spare = |clock| is_zero(clock) && self.times.pattern.is_none() && is_clock(second);
        let date =
            first.rsplit_once([' ', 'T']).filter(|it| is_spare(it.1)).map_or(first, |it| it.0);
        require_room(2 * parts.clone().map(str::len).sum::<usize>())?;
        Ok(Some(parts.fold(date.to_owned(), |whole, part| whole + " " + part).into()))
    }

    /// Goes through the file until a number can be nothing but Unix time. GPS counts from 1980.
    fn has_unix_time(&mut self, table: &Table) -> Result<bool> {
        let column = table.header.columns.t[0];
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
            for text in table.row().values(0).filter(|it| it.len() > 8 && mark(it) == mark(example))
            {
                let found = fitting(text, &ORDERS);
                all.retain(|order| {
                    own.contains(order) && (found.is_empty() || found.contains(order))
                });
            }
        }
        Ok(if own.len() > 1 && all.len() == 1 { all } else { own })
    }

    /// Refuses a file whose times are all at midnight, while another column could be the time of
    /// day. Such a column is looked for in the first thousand rows.
    fn require_no_other_clock(&mut self, mut table: Table) -> Result<()> {
        let (by_name, mut suspect) = (named(&table, PART_OF_TIME).next(), None);
        while (suspect.is_some() || table.row().line < 1000) && table.advance()? {
            let (row, t) = (table.row(), &table.header.columns.t);
            match self.stamp(&table)? {
                Some(stamp) if stamp.local % DAY != 0 => return Ok(()),
                Some(_) if suspect.is_none() => {
                    let by_value =
                        (0..row.width()).find(|at| !t.contains(at) && is_clock(row.value(*at)));
                    suspect = by_name.or(by_value).map(|column| (row.line, [t[0], column]));
                }
                _ => {}
            }
        }
        let Some((line, columns)) = suspect else { return Ok(()) };
        let [date, name] = columns.map(|column| quoted(table.header.names.value(column)));
        Err(at_line(
            line,
            format!("the column {date} has only a date, and {name} could be its time"),
            "Name the columns as in t => 'date, time', or the date's alone. Several numbers also \
             need a pattern: t => 'date, hour, minute', t_format => 'YYYY-MM-DD HH24 MI'.",
        ))
    }
}

/// Whether a text is a time of day alone.
fn is_clock(text: &str) -> bool {
    text.len() < 80 && text.contains(':') && usual(&format!("2000-01-01 {text}"), 0).is_some()
}

/// The columns with one of these names.
fn named(table: &Table, list: &str) -> impl Iterator<Item = usize> {
    let names = &table.header.names;
    (0..names.width()).filter(move |&column| is_among(&key(names.value(column)), &[list]))
}
