//! The ids, times and coordinates of a file's rows.

use std::borrow::Cow;
use std::rc::Rc;

use super::MOST_BYTES;
use super::bytes::{Content, File};
use super::columns::{Columns, Names};
use super::fault::{Quoted, at_line};
use super::header::{self, Header};
use super::records::Record;
use super::table::Table;
use super::values::{Mark, Number, Orders, Stamp, Times, is_clock, is_missing};
use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, collect, push_str};

pub struct Options<'a> {
    pub names: Names<'a>,
    pub times: Times,
    /// The limit on the size of a packed file's content.
    pub most_bytes: u64,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { names: Names::default(), times: Times::default(), most_bytes: MOST_BYTES }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub id: Option<String>,
    pub t: Option<Micros>,
    pub x: Option<f64>,
    pub y: Option<f64>,
    pub more: Vec<Option<String>>,
    pub line: u64,
}

pub struct Reader<'a> {
    content: Content<'a>,
    header: Rc<Header>,
    table: Table<'a>,
    times: Times,
    /// The orders of day and month that the file leaves open, once a date has needed them.
    orders: Option<Orders>,
    /// How the file writes decimals, if it shows that, once a number has needed it.
    mark: Option<Option<Mark>>,
    /// Whether no row has had a time yet, in a column that the user did not name.
    is_time_unchecked: bool,
    poll: Poll,
}

impl<'a> Reader<'a> {
    pub fn open(file: File<'a>, options: Options, poll: Poll) -> Result<Self> {
        let Options { names, times, most_bytes } = options;
        let content = Content::of(file, poll)?;
        let header = Rc::new(header::find(&content, names, poll)?);
        content.verify(most_bytes)?;
        let table = Table::open(&content, &header, poll)?;
        let is_time_unchecked = names.t.is_none();
        Ok(Self {
            content,
            header,
            table,
            times,
            orders: None,
            mark: None,
            is_time_unchecked,
            poll,
        })
    }

    pub fn next_row(&mut self) -> Result<Option<Row>> {
        if !self.table.advance()? {
            return Ok(None);
        }
        let (x, y) = (self.header.columns.x, self.header.columns.y);
        let (t, x, y) = (self.time()?, self.coordinate(x)?, self.coordinate(y)?);
        let (row, columns) = (self.table.row(), &self.header.columns);
        if t.is_none() {
            require_no_totals(row)?;
        }
        let text = |column: usize| {
            (self.poll)();
            let mut text = String::new();
            push_str(&mut text, &row.value(column)?)?;
            Ok((!text.is_empty()).then_some(text))
        };
        let id = columns.id.map(text).transpose()?.flatten();
        let more = collect(columns.more.iter().copied().map(text))?;
        Ok(Some(Row { id, t, x, y, more, line: row.line }))
    }

    fn time(&mut self) -> Result<Option<Micros>> {
        let row = self.table.row();
        let Some(text) = time_in(row, &self.header.columns)? else { return Ok(None) };
        let fault =
            |(what, hint): (&str, _)| at_line(row.line, format!("{} {what}", Quoted(&text)), hint);
        let stamp = self.times.read(&text).map_err(fault)?;
        if std::mem::take(&mut self.is_time_unchecked) && stamp.clock.is_none() {
            self.require_no_other_clock()?;
        }
        if self.orders.is_none() && stamp.depends_on_order() {
            self.orders = Some(self.find_orders()?);
        }
        let midnight = stamp.midnight(self.orders.unwrap_or(Orders::ALL)).map_err(fault)?;
        self.times.instant(midnight, &stamp)
    }

    /// Goes through the file until its dates leave only one order.
    fn find_orders(&self) -> Result<Orders> {
        let (mut table, mut orders) =
            (Table::open(&self.content, &self.header, self.poll)?, Orders::ALL);
        while !orders.is_settled() && table.advance()? {
            let stamp =
                time_in(table.row(), &self.header.columns)?.and_then(|text| Stamp::parse(&text));
            orders = stamp.map_or(orders, |stamp| orders.narrowed(stamp.orders()));
        }
        Ok(orders)
    }

    /// A date alone would put all fixes of a day at midnight.
    fn require_no_other_clock(&self) -> Result<()> {
        let row = self.table.row();
        for column in 0..row.width() {
            if is_clock(&row.value(column)?) {
                let (names, t) = (&self.header.record, self.header.columns.t);
                let (date, time) = (names.value(t)?, names.value(column)?);
                return Err(at_line(
                    row.line,
                    format!(
                        "the column {} has only a date, and {} could be its time",
                        Quoted(&date),
                        Quoted(&time)
                    ),
                    "Name both columns as in t => 'date, time', or the date's alone.",
                ));
            }
        }
        Ok(())
    }

    fn coordinate(&mut self, column: usize) -> Result<Option<f64>> {
        let row = self.table.row();
        let text = row.value(column)?;
        let fault = |what: &str, hint| match self.header.record.value(column) {
            Ok(name) => at_line(
                row.line,
                format!("{} in the column {} {what}", Quoted(&text), Quoted(&name)),
                hint,
            ),
            Err(error) => error,
        };
        let Some(number) = Number::parse(&text) else {
            let hint = "A coordinate is a decimal number, or is missing: empty, NA or NULL. \
                        To read another column, name it with x or y.";
            return if is_missing(&text) { Ok(None) } else { Err(fault("is no number", hint)) };
        };
        // Degrees have no thousands.
        if self.header.columns.is_lonlat || !number.could_be_thousands {
            return Ok(Some(number.value));
        }
        if self.mark.is_none() {
            self.mark = Some(self.find_mark()?);
        }
        let hint = "Save the file without separators for thousands, and with decimal points.";
        let value = number.in_file_with(self.mark.flatten(), self.header.separator);
        value.map(Some).ok_or_else(|| fault("could have decimals or thousands", hint))
    }

    /// Goes through the file until a coordinate shows how it writes decimals.
    fn find_mark(&self) -> Result<Option<Mark>> {
        let mut table = Table::open(&self.content, &self.header, self.poll)?;
        while table.advance()? {
            for column in [self.header.columns.x, self.header.columns.y] {
                let number = Number::parse(&table.row().value(column)?);
                if let Some(mark) = number
                    .filter(|number| !number.could_be_thousands)
                    .and_then(|number| number.mark)
                {
                    return Ok(Some(mark));
                }
            }
        }
        Ok(None)
    }
}

/// The text of a row's time, unless it or one of its two parts is missing.
#[inline]
fn time_in<'r>(row: &'r Record, columns: &Columns) -> Result<Option<Cow<'r, str>>> {
    let date = Some(row.value(columns.t)?).filter(|date| !is_missing(date));
    let (Some(date), Some(clock)) = (&date, columns.clock) else { return Ok(date) };
    let (clock, mut both) = (row.value(clock)?, String::new());
    [date, " ", &clock].into_iter().try_for_each(|part| push_str(&mut both, part))?;
    Ok((!is_missing(&clock)).then_some(both.into()))
}

/// The sums below a spreadsheet's rows are no position.
fn require_no_totals(row: &Record) -> Result<()> {
    let label = row.value(row.first_value_from(0)?.unwrap_or(0))?;
    let is = |word: &&str| label.trim_end_matches(':').eq_ignore_ascii_case(word);
    match ["total", "totals", "grand total", "sum"].iter().any(is) {
        true => Err(at_line(
            row.line,
            format!("{} starts a row of totals", Quoted(&label)),
            "Remove that row.",
        )),
        false => Ok(()),
    }
}
