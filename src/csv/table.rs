//! The records that are rows of data.

use std::borrow::Cow;
use std::rc::Rc;

use super::alignment::Alignment;
use super::bytes::{Content, Text, decoded};
use super::fault::{Quoted, at_line};
use super::header::Header;
use super::names::is_unit;
use super::record::Record;
use super::records::{Records, STRAY_QUOTE, excerpt};
use super::values::{Number, Stamp, is_missing, trimmed};
use crate::Poll;
use crate::error::Result;

/// A file whose header is known. Its rows can be read any number of times.
pub struct Origin<'a> {
    pub content: Content<'a>,
    pub header: Rc<Header>,
    pub poll: Poll,
}

impl<'a> Origin<'a> {
    pub fn open(&self) -> Result<Table<'a>> {
        let text = Text::of(&self.content)?;
        Table::new(
            Records::new(Vec::new(), Some(text), self.header.dialect, self.poll)?,
            &self.header,
        )
    }
}

pub struct Table<'a> {
    records: Records<'a>,
    header: Rc<Header>,
    alignment: Alignment,
    may_have_units: bool,
    /// The row of units below the header. It has no values if the file has no such row.
    units: Record,
}

impl<'a> Table<'a> {
    fn new(records: Records<'a>, header: &Rc<Header>) -> Result<Self> {
        let names = &header.record;
        let mut table = Self {
            records,
            header: Rc::clone(header),
            alignment: Alignment::new(header),
            may_have_units: true,
            units: Record::default(),
        };
        while table.records.advance()? && table.row().line < names.line {
            table.require_no_row_in_quotes()?;
            // A title may be a date, in a row that a spreadsheet has filled up with separators.
            let has_x = Number::parse(&table.row().value(header.columns.x)?).is_some();
            if has_x && table.is_like_a_row(table.records.written())? {
                let message =
                    format!("a row of data stands above the header on line {}", names.line);
                return Err(at_line(
                    table.row().line,
                    message,
                    "Move the header to the top of the file.",
                ));
            }
        }
        table.require_no_row_in_quotes()?;
        Ok(table)
    }

    pub fn row(&self) -> &Record {
        &self.records.record
    }

    /// What the row of units has for a column, if there is such a row.
    pub fn unit(&self, column: usize) -> Result<Cow<'_, str>> {
        self.units.value(column)
    }

    /// Goes to the next row, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        while self.records.advance()? {
            self.require_no_row_in_quotes()?;
            if self.repeats_the_header() {
                self.may_have_units = true;
            } else if std::mem::take(&mut self.may_have_units) && self.has_units()? {
                self.units = self.row().copy()?;
            } else {
                return self.alignment.check(&self.records, &self.header).map(|()| true);
            }
        }
        Ok(false)
    }

    /// Whether this row repeats the header, as happens where files were joined end to end.
    fn repeats_the_header(&self) -> bool {
        let (row, names) = (self.row(), &self.header.record);
        row.width() == names.width()
            && (0..row.width()).all(|column| row.bytes(column) == names.bytes(column))
    }

    /// Whether the row has no id, and at least one unit or dash for its time and coordinates.
    fn has_units(&self) -> Result<bool> {
        let (row, columns) = (self.row(), &self.header.columns);
        let mut has_any = false;
        for &column in [columns.t, columns.x, columns.y].iter().chain(&columns.clock) {
            match &*row.value(column)? {
                "" => {}
                unit if unit == "-" || is_unit(unit) => has_any = true,
                _ => return Ok(false),
            }
        }
        let id = columns.id.map(|id| row.value(id)).transpose()?.unwrap_or_default();
        let has_both = is_unit(&row.value(columns.x)?) && is_unit(&row.value(columns.y)?);
        Ok(has_any && (matches!(&*id, "" | "-") || has_both && is_unit(&id)))
    }

    /// Refuses a quoted value that has swallowed rows. Two stray quotes in different rows turn
    /// everything between them into one well-formed value.
    #[inline]
    fn require_no_row_in_quotes(&self) -> Result<()> {
        let columns = &self.header.columns;
        let mut has_row = false;
        for (line, text) in self.records.lines_if_several() {
            if !self.is_like_a_row(text)? {
                continue;
            }
            // One line holds the record's own fix: its first, or one on which a quoted
            // value ends before it.
            let mut cells = text
                .split(|&byte| byte == self.header.dialect.separator)
                .take(columns.t.max(columns.x).max(columns.y));
            let may_be_own = line == self.row().line || cells.any(|cell| cell.contains(&b'"'));
            if std::mem::replace(&mut has_row, true) || !may_be_own {
                let written = excerpt(self.records.written());
                let message = format!(
                    "a quote in {} never closes before the row on line {line}",
                    Quoted(&written)
                );
                return Err(at_line(self.row().line, message, STRAY_QUOTE));
            }
        }
        Ok(())
    }

    /// Whether a line seems to have a time and two coordinates when its quotes are ignored.
    fn is_like_a_row(&self, line: &[u8]) -> Result<bool> {
        let cell =
            |column: usize| line.split(|&byte| byte == self.header.dialect.separator).nth(column);
        let columns = &self.header.columns;
        let (Some(t), Some(x), Some(y)) = (cell(columns.t), cell(columns.x), cell(columns.y))
        else {
            return Ok(false);
        };
        let [t, x, y] = [decoded(t)?, decoded(x)?, decoded(y)?];
        let [t, x, y] = [&t, &x, &y].map(|text| trimmed(trimmed(text).trim_matches('"')));
        let is_number = |text| Number::parse(text).is_some();
        // Unix time, and any time that needs a pattern, has at least six digits.
        let could_be_time = t.bytes().filter(u8::is_ascii_digit).count() >= 6;
        Ok(match Stamp::parse(t) {
            Some(_) => [x, y].into_iter().all(|text| is_number(text) || is_missing(text)),
            None => could_be_time && is_number(x) && is_number(y),
        })
    }
}
