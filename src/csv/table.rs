//! The records that are rows of data.

use super::alignment::Alignment;
use super::header::Header;
use super::names::is_unit;
use super::number::degrees;
use super::records::{Record, Records, is_missing, is_space};
use crate::error::{Result, push_str};
use crate::file::Content;
use crate::poll;

pub struct Table<'a> {
    content: Content<'a>,
    records: Records<'a>,
    pub header: Header,
    alignment: Alignment,
    may_have_units: bool,
    /// The row of units below the header. It has no values if the file has no such row.
    pub units: Record,
}

impl<'a> Table<'a> {
    pub fn open(content: &Content<'a>, header: Header) -> Result<Self> {
        let (content, line) = (content.clone(), header.names.line);
        let records = Records::new(content.text()?, header.separator);
        let (alignment, units) = (Alignment::new(&header), Record::default());
        let mut table = Self { content, records, header, alignment, may_have_units: true, units };
        while table.next_record()? && table.row().line < line {
            // A title may be a date, in a row that a spreadsheet has filled up with separators.
            let has_x = degrees(table.row().value(table.header.x)).is_some();
            if has_x && table.is_like_a_row(&table.records.written) {
                let message = format!("a row of data stands above the header on line {line}");
                return table.row().refuse(message, "Move the header to the top.");
            }
        }
        Ok(table)
    }

    /// Another pass through the same rows.
    pub fn again(&self) -> Result<Self> {
        Self::open(&self.content, self.header.clone())
    }

    pub fn row(&self) -> &Record {
        &self.records.record
    }

    /// Goes to the next row, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        while self.next_record()? {
            // The header comes again where files were joined end to end.
            if self.row().values(0).eq(self.header.names.values(0)) {
                self.may_have_units = true;
            } else if self.records.written.trim_end() == "```" {
                // Text that was copied from Markdown ends in this fence.
            } else if std::mem::take(&mut self.may_have_units) && self.has_units() {
                self.units = self.row().clone();
            } else {
                return self.alignment.check(&self.records, &self.header).map(|()| true);
            }
        }
        Ok(false)
    }

    /// A value that the user gets as text. The parser drops the quotes of `"Big" Joe`.
    pub fn text(&self, column: usize) -> Result<Option<String>> {
        poll();
        let (mut text, written) = (String::new(), &self.records.written);
        push_str(&mut text, self.row().value(column))?;
        self.content.require_legible(&text, self.row().line)?;
        if written.contains('"')
            && !written.contains(&text)
            && !written.contains(&text.replace('"', "\"\""))
        {
            return self.records.refuse_quote("closes before the end of its value");
        }
        Ok(Some(text).filter(|text| !text.is_empty()))
    }

    /// Whether the row has no id, and at least one unit or dash for its time and coordinates.
    fn has_units(&self) -> bool {
        let (row, header) = (self.row(), &self.header);
        let [x, y] = [header.x, header.y].map(|at| row.value(at));
        let id = header.id.map_or("", |at| row.value(at));
        let units = Vec::from_iter(header.t.iter().map(|&at| row.value(at)).chain([x, y]));
        units.iter().any(|unit| !unit.is_empty())
            && units.iter().all(|&unit| matches!(unit, "" | "-") || is_unit(unit))
            && (matches!(id, "" | "-") || [x, y, id].into_iter().all(is_unit))
    }

    /// Refuses a quoted value that has swallowed rows. Two stray quotes in different rows turn
    /// everything between them into one well-formed value.
    fn next_record(&mut self) -> Result<bool> {
        let is_found = self.records.advance()?;
        let (header, written) = (&self.header, &self.records.written);
        if memchr::memchr2(b'\r', b'\n', written.as_bytes()).is_some() {
            let lines = (self.row().line..).zip(written.lines().flat_map(|line| line.split('\r')));
            for (count, (line, text)) in lines.filter(|it| self.is_like_a_row(it.1)).enumerate() {
                // One line holds the record's own fix: its first, or one on which a quoted
                // value ends before it.
                let cells = text.split(char::from(header.separator));
                let mut before = cells.take(header.t[0].max(header.x).max(header.y));
                if count > 0 || line != self.row().line && !before.any(|cell| cell.contains('"')) {
                    return self.records.refuse_quote(&format!("swallows the row on line {line}"));
                }
            }
        }
        Ok(is_found)
    }

    /// Whether a line seems to have a time and two coordinates when its quotes are ignored.
    fn is_like_a_row(&self, line: &str) -> bool {
        let (header, cells) = (&self.header, line.split(char::from(self.header.separator)));
        let cell = |at| Some(cells.clone().nth(at)?.trim_matches(|c| c == '"' || is_space(c)));
        let is_coordinate = |text: &str| is_missing(text) || degrees(text).is_some();
        cell(header.t[0]).is_some_and(|t| t.bytes().filter(u8::is_ascii_digit).count() >= 4)
            && [header.x, header.y].iter().all(|&at| cell(at).is_some_and(is_coordinate))
    }
}
