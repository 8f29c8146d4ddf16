//! The time of each row.

use std::borrow::Cow;

use super::columns::Columns;
use super::fault::{Quoted, at_line};
use super::names::{self, PART_OF_TIME, ZONE, is_among, key, split_unit};
use super::record::Record;
use super::table::{Origin, Table};
use super::values::{Orders, Stamp, Times, is_clock, is_missing};
use crate::calendar::Micros;
use crate::error::{Error, Result, push, push_str};

/// Another column with a time of day is looked for in so many rows.
const ROWS_FOR_A_CLOCK: usize = 1000;

pub struct When {
    times: Times,
    /// The orders of day and month that fit the whole file. `None` until a date needs to know.
    orders: Option<Orders>,
    /// Whether the check for a date without a time of day is still to be made.
    doubts_date: bool,
    /// Whether the check that the times are in UTC is still to be made.
    doubts_utc: bool,
    /// The columns that may name another zone than UTC in any row.
    zones: Vec<usize>,
}

impl When {
    /// Columns that the user has named are taken as they are.
    pub fn new(times: Times, is_named: bool) -> Self {
        let doubts_utc = !is_named && !times.has_t_in();
        Self { times, orders: None, doubts_date: !is_named, doubts_utc, zones: Vec::new() }
    }

    pub fn of(&mut self, table: &Table, origin: &Origin) -> Result<Option<Micros>> {
        let row = table.row();
        let Some(text) = written(row, &origin.header.columns, &self.times)? else {
            return Ok(None);
        };
        let fault =
            |(what, hint): (&str, _)| at_line(row.line, format!("{} {what}", Quoted(&text)), hint);
        let stamp = self.times.read(&text).map_err(fault)?;
        if std::mem::take(&mut self.doubts_date) && stamp.is_at_midnight() {
            require_no_other_clock(origin, &self.times)?;
        }
        if stamp.offset.is_none() {
            if std::mem::take(&mut self.doubts_utc) {
                require_no_zone_in_header(table, origin)?;
                self.zones = named(origin, ZONE)?;
            }
            require_no_zone_in_row(row, &self.zones)?;
        }
        if self.orders.is_none() && stamp.depends_on_order() {
            self.orders = Some(find_orders(origin, &self.times)?);
        }
        let midnight = stamp.midnight(self.orders.unwrap_or(Orders::ALL)).map_err(fault)?;
        self.times.instant(midnight, &stamp)
    }
}

/// The text of a row's time, unless it or one of its parts is missing.
#[inline]
fn written<'r>(row: &'r Record, columns: &Columns, times: &Times) -> Result<Option<Cow<'r, str>>> {
    let first = Some(row.value(columns.t)?).filter(|text| !is_missing(text));
    let (Some(start), &[second, ..]) = (&first, &columns.clock[..]) else { return Ok(first) };
    // A spreadsheet or pandas writes a date as `2024-02-13 00:00:00`, also beside its time.
    let is_zero =
        |clock: &str| clock.contains(':') && clock.trim_matches(['0', ':', '.']).is_empty();
    let start = match start.rsplit_once([' ', 'T']) {
        Some((date, clock))
            if is_zero(clock) && !times.has_pattern() && is_clock(&row.value(second)?) =>
        {
            date
        }
        _ => start,
    };
    let mut whole = String::new();
    push_str(&mut whole, start)?;
    for &column in &columns.clock {
        let part = row.value(column)?;
        if is_missing(&part) {
            return Ok(None);
        }
        push_str(&mut whole, " ")?;
        push_str(&mut whole, &part)?;
    }
    Ok(Some(whole.into()))
}

/// Goes through the file until its dates leave only one order.
fn find_orders(origin: &Origin, times: &Times) -> Result<Orders> {
    let (mut table, mut orders) = (origin.open()?, Orders::ALL);
    while !orders.is_settled() && table.advance()? {
        let stamp = written(table.row(), &origin.header.columns, times)?
            .and_then(|text| Stamp::parse(&text));
        orders = stamp.map_or(orders, |stamp| orders.narrowed(stamp.orders()));
    }
    Ok(orders)
}

/// The columns with one of these names.
fn named(origin: &Origin, list: &str) -> Result<Vec<usize>> {
    let (names, mut found) = (&origin.header.record, Vec::new());
    for column in 0..names.width() {
        (origin.poll)();
        if is_among(&key(&names.value(column)?), &[list]) {
            push(&mut found, column)?;
        }
    }
    Ok(found)
}

/// Refuses a file whose times are all at midnight, while another column could be the time of day.
fn require_no_other_clock(origin: &Origin, times: &Times) -> Result<()> {
    let (mut table, header, mut count) = (origin.open()?, &origin.header, 0);
    let (by_name, mut suspect) = (named(origin, PART_OF_TIME)?.first().copied(), None);
    while (count < ROWS_FOR_A_CLOCK || suspect.is_some()) && table.advance()? {
        let row = table.row();
        let text = written(row, &header.columns, times)?;
        if text.is_some_and(|text| times.read(&text).is_ok_and(|stamp| !stamp.is_at_midnight())) {
            return Ok(());
        }
        if suspect.is_none() {
            suspect =
                by_name.or(other_clock(row, &header.columns)?).map(|column| (row.line, column));
        }
        count += 1;
    }
    let Some((line, column)) = suspect else { return Ok(()) };
    let [date, name] = [header.record.value(header.columns.t)?, header.record.value(column)?];
    Err(at_line(
        line,
        format!(
            "the column {} has only a date, and {} could be its time",
            Quoted(&date),
            Quoted(&name)
        ),
        "Name the columns as in t => 'date, time', or the date's alone. Several numbers also \
         need a pattern: t => 'date, hour, minute', t_format => 'YYYY-MM-DD HH24 MI'.",
    ))
}

/// The first column with a time of day that is not read.
fn other_clock(row: &Record, columns: &Columns) -> Result<Option<usize>> {
    for column in (0..row.width()).filter(|at| *at != columns.t && !columns.clock.contains(at)) {
        if is_clock(&row.value(column)?) {
            return Ok(Some(column));
        }
    }
    Ok(None)
}

/// The name or the unit of the time may say that it is not in UTC.
fn require_no_zone_in_header(table: &Table, origin: &Origin) -> Result<()> {
    let (header, line) = (&origin.header, table.row().line);
    for &column in [header.columns.t].iter().chain(&header.columns.clock) {
        let (name, unit) = (header.record.value(column)?, table.unit(column)?);
        if key(&name).contains("local") || names::names_other_zone(split_unit(&name).1) {
            return Err(other_zone(line, &name));
        } else if names::names_other_zone(&unit) {
            return Err(other_zone(line, &unit));
        }
    }
    Ok(())
}

/// Every row is checked, since London's offset is 0 only until March.
#[inline]
fn require_no_zone_in_row(row: &Record, zones: &[usize]) -> Result<()> {
    for &column in zones.iter().take_while(|&&column| column < row.width()) {
        let zone = row.value(column)?;
        let is_utc = ["", "z", "utc", "gmt", "etcutc"].contains(&key(&zone).trim_end_matches('0'));
        if !is_utc && !is_missing(&zone) {
            return Err(other_zone(row.line, &zone));
        }
    }
    Ok(())
}

#[cold]
fn other_zone(line: u64, sign: &str) -> Error {
    at_line(
        line,
        format!("the time has no offset, and {} says that it may not be in UTC", Quoted(sign)),
        "Name its zone, as in t_in => 'Europe/Amsterdam' or t_in => 'UTC'.",
    )
}
