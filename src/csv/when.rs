//! The time of each row.

use std::borrow::Cow;

use super::columns::Columns;
use super::fault::{Quoted, at_line};
use super::names::{self, PART_OF_TIME, ZONE, is_among, key, split_unit};
use super::record::Record;
use super::table::{Origin, Table};
use super::values::{Orders, Stamp, Times, is_clock, is_missing};
use crate::calendar::Micros;
use crate::error::{Result, push_str};

pub struct When {
    times: Times,
    /// The orders of day and month that the file leaves open, once a date has needed them.
    orders: Option<Orders>,
    /// Whether a date alone, and a time that would be taken as UTC, are still to be checked.
    doubts_date: bool,
    doubts_utc: bool,
}

impl When {
    /// Columns that the user has named are taken as they are.
    pub fn new(times: Times, is_named: bool) -> Self {
        let doubts_utc = !is_named && !times.has_t_in();
        Self { times, orders: None, doubts_date: !is_named, doubts_utc }
    }

    pub fn of(&mut self, table: &Table, origin: &Origin) -> Result<Option<Micros>> {
        let row = table.row();
        let Some(text) = written(row, &origin.header.columns)? else { return Ok(None) };
        let fault =
            |(what, hint): (&str, _)| at_line(row.line, format!("{} {what}", Quoted(&text)), hint);
        let stamp = self.times.read(&text).map_err(fault)?;
        if std::mem::take(&mut self.doubts_date) && stamp.clock.is_none() {
            require_no_other_clock(row, origin)?;
        }
        if stamp.offset.is_none() && std::mem::take(&mut self.doubts_utc) {
            require_no_other_zone(table, origin)?;
        }
        if self.orders.is_none() && stamp.depends_on_order() {
            self.orders = Some(find_orders(origin)?);
        }
        let midnight = stamp.midnight(self.orders.unwrap_or(Orders::ALL)).map_err(fault)?;
        self.times.instant(midnight, &stamp)
    }
}

/// The text of a row's time, unless it or one of its parts is missing.
#[inline]
fn written<'r>(row: &'r Record, columns: &Columns) -> Result<Option<Cow<'r, str>>> {
    let first = Some(row.value(columns.t)?).filter(|text| !is_missing(text));
    let (Some(start), [_, ..]) = (&first, &columns.clock[..]) else { return Ok(first) };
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
fn find_orders(origin: &Origin) -> Result<Orders> {
    let (mut table, mut orders) = (origin.open()?, Orders::ALL);
    while !orders.is_settled() && table.advance()? {
        let stamp =
            written(table.row(), &origin.header.columns)?.and_then(|text| Stamp::parse(&text));
        orders = stamp.map_or(orders, |stamp| orders.narrowed(stamp.orders()));
    }
    Ok(orders)
}

/// A date alone would put all fixes of a day at midnight.
fn require_no_other_clock(row: &Record, origin: &Origin) -> Result<()> {
    let header = &origin.header;
    for column in 0..row.width() {
        let name = header.record.value(column)?;
        if is_clock(&row.value(column)?) || is_among(&key(&name), &[PART_OF_TIME]) {
            let date = header.record.value(header.columns.t)?;
            return Err(at_line(
                row.line,
                format!(
                    "the column {} has only a date, and {} could be its time",
                    Quoted(&date),
                    Quoted(&name)
                ),
                "Name the columns as in t => 'date, time', or the date's alone. Several numbers also \
                 need a pattern: t => 'date, hour, minute', t_format => 'YYYY-MM-DD HH24 MI'.",
            ));
        }
    }
    Ok(())
}

/// The time's name, its unit or another column may say that it is not in UTC.
fn require_no_other_zone(table: &Table, origin: &Origin) -> Result<()> {
    let (header, row) = (&origin.header, table.row());
    for column in 0..header.record.width() {
        let name = header.record.value(column)?;
        let sign = if column == header.columns.t || header.columns.clock.contains(&column) {
            let is_local =
                key(&name).contains("local") || names::names_other_zone(split_unit(&name).1);
            let unit = table.unit(column)?;
            if is_local { Some(name) } else { names::names_other_zone(&unit).then_some(unit) }
        } else if is_among(&key(&name), &[ZONE]) {
            let is_utc = |zone: &str| {
                ["", "z", "utc", "gmt", "etcutc"].contains(&key(zone).trim_end_matches('0'))
            };
            Some(row.value(column)?).filter(|zone| !is_missing(zone) && !is_utc(zone))
        } else {
            None
        };
        if let Some(sign) = sign {
            return Err(at_line(
                row.line,
                format!(
                    "the time has no offset, and {} says that it may not be in UTC",
                    Quoted(&sign)
                ),
                "Name its zone, as in t_in => 'Europe/Amsterdam' or t_in => 'UTC'.",
            ));
        }
    }
    Ok(())
}
