//! The records that are rows of data. Each is checked against the header, so that no value
//! is taken from the wrong column.

use std::rc::Rc;

use super::bytes::{Content, Text, decoded};
use super::fault::{Quoted, at_line};
use super::header::Header;
use super::records::{Record, Records, STRAY_QUOTE, excerpt};
use super::values::{Number, is_missing, is_unit, trimmed};
use crate::Poll;
use crate::error::{Error, Result};

pub struct Table<'a> {
    records: Records<'a>,
    header: Rc<Header>,
    /// The last column that is read, and the last that has a name.
    last_needed: usize,
    last_named: usize,
    may_have_units: bool,
    /// The line and the width of the first row that has all columns.
    first_full: Option<(u64, usize)>,
}

impl<'a> Table<'a> {
    pub fn open(content: &Content<'a>, header: &Rc<Header>, poll: Poll) -> Result<Self> {
        let names = &header.record;
        let mut table = Self {
            records: Records::new(Vec::new(), Some(Text::of(content)?), header.separator, poll)?,
            header: Rc::clone(header),
            last_needed: header.columns.needed().max().unwrap_or(0),
            last_named: (0..names.width())
                .rfind(|&column| !names.bytes(column).is_empty())
                .unwrap_or(0),
            may_have_units: true,
            first_full: None,
        };
        while table.records.advance()? && table.row().line < names.line {
            table.require_no_row_in_quotes()?;
            if table.is_like_a_row(table.records.written())? {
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

    /// Goes to the next row, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        while self.records.advance()? {
            self.require_no_row_in_quotes()?;
            if self.repeats_the_header() {
                self.may_have_units = true;
            } else if !(std::mem::take(&mut self.may_have_units) && self.has_units()?) {
                return self.require_all_in_their_columns().map(|()| true);
            }
        }
        Ok(false)
    }

    /// As it does where files were joined end to end.
    fn repeats_the_header(&self) -> bool {
        let (row, names) = (self.row(), &self.header.record);
        row.width() == names.width()
            && (0..row.width()).all(|column| row.bytes(column) == names.bytes(column))
    }

    fn has_units(&self) -> Result<bool> {
        let (row, columns) = (self.row(), &self.header.columns);
        let (mut has_word, mut has_dash) = (false, false);
        for column in [columns.t, columns.x, columns.y].into_iter().chain(columns.clock) {
            match &*row.value(column)? {
                "" => {}
                "-" => has_dash = true,
                unit if is_unit(unit) => has_word = true,
                _ => return Ok(false),
            }
        }
        let id = columns.id.map(|id| row.value(id)).transpose()?.unwrap_or_default();
        Ok(has_word || has_dash && matches!(&*id, "" | "-"))
    }

    /// Two stray quotes in different rows make a well-formed value of all between them.
    #[inline]
    fn require_no_row_in_quotes(&self) -> Result<()> {
        for (line, text) in self.records.further_lines() {
            if self.is_like_a_row(text)? {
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

    /// Whether a line, if quotes meant nothing, has a digit in its time and numbers or
    /// missing values as coordinates.
    fn is_like_a_row(&self, line: &[u8]) -> Result<bool> {
        let cell = |column: usize| line.split(|&byte| byte == self.header.separator).nth(column);
        let columns = &self.header.columns;
        let (Some(t), Some(x), Some(y)) = (cell(columns.t), cell(columns.x), cell(columns.y))
        else {
            return Ok(false);
        };
        let [x, y] = [decoded(x)?, decoded(y)?];
        let [x, y] = [&x, &y].map(|text| trimmed(text.trim_matches('"')));
        let is_number = |text| Number::parse(text).is_some();
        let is_time = |t: &str| t.contains(':') && t.starts_with(|c: char| c.is_ascii_digit());
        Ok(is_number(x) && is_number(y) && t.iter().any(u8::is_ascii_digit)
            || is_missing(x) && is_missing(y) && is_time(trimmed(&decoded(t)?)))
    }

    fn require_all_in_their_columns(&mut self) -> Result<()> {
        let (row, width) = (&self.records.record, self.header.record.width());
        if row.width() <= self.last_needed {
            let missing =
                self.header.columns.needed().filter(|&column| column >= row.width()).min();
            let name = self.header.record.value(missing.unwrap_or(0))?;
            let written = excerpt(self.records.written());
            return Err(at_line(
                row.line,
                format!("the row {} ends before the column {}", Quoted(&written), Quoted(&name)),
                "Complete or remove the row. If it is the last, the file may be cut off.",
            ));
        }
        if row.width() < width {
            return Ok(());
        }
        let (first_line, first_width) = *self.first_full.get_or_insert((row.line, row.width()));
        if let Some(column) = row.first_value_from(width)? {
            return Err(
                self.too_wide(row.line, &format!("the value {}", Quoted(&row.value(column)?)))
            );
        }
        // A separator within a value may also push only an empty value past the header.
        let is_wide = row.width() > width || row.first_value_from(self.last_named + 1)?.is_some();
        if is_wide && self.has_split_decimals() {
            return Err(self.too_wide(
                row.line,
                &format!("a part of {}", Quoted(&excerpt(self.records.written()))),
            ));
        }
        if row.width() != first_width && !self.would_show_a_shift() {
            return Err(self.too_wide(
                if row.width() > first_width { row.line } else { first_line },
                "an empty value",
            ));
        }
        Ok(())
    }

    /// Whether a coordinate and the value after it look like the halves of `52,37`.
    fn has_split_decimals(&self) -> bool {
        let is_whole = |bytes: &[u8]| !bytes.is_empty() && bytes.iter().all(u8::is_ascii_digit);
        let is_split = |column: usize| {
            let [whole, decimals] = [column, column + 1].map(|column| self.row().bytes(column));
            is_whole(whole.strip_prefix(b"-").unwrap_or(whole)) && is_whole(decimals)
        };
        self.header.separator == b','
            && (is_split(self.header.columns.x) || is_split(self.header.columns.y))
    }

    /// A separator too many before the time leaves no time in its column. So a shift cannot go
    /// unnoticed if only coordinates lie between the time and the last column that is read.
    fn would_show_a_shift(&self) -> bool {
        let columns = &self.header.columns;
        (columns.t + 1..=self.last_needed).all(|column| {
            column == columns.x || column == columns.y || Some(column) == columns.clock
        })
    }

    #[cold]
    fn too_wide(&self, line: u64, what: &str) -> Error {
        at_line(
            line,
            format!("{what} lies beyond the {} columns of the header", self.last_named + 1),
            "A value that holds the separator, as one with a decimal comma may, needs quotes. \
             Otherwise the header lacks a name.",
        )
    }
}
