//! The ids, times and coordinates of a file's rows.

use std::rc::Rc;

use super::MOST_BYTES;
use super::bytes::{Content, File};
use super::columns::Names;
use super::fault::{Quoted, at_line};
use super::header;
use super::position::Position;
use super::record::Record;
use super::table::{Origin, Table};
use super::values::Times;
use super::when::When;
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
    origin: Origin<'a>,
    table: Table<'a>,
    when: When,
    position: Position,
}

impl<'a> Reader<'a> {
    pub fn open(file: File<'a>, options: Options, poll: Poll) -> Result<Self> {
        let Options { names, times, most_bytes } = options;
        let content = Content::of(file, poll)?;
        let header = Rc::new(header::find(&content, names, poll)?);
        content.verify(most_bytes)?;
        let origin = Origin { content, header, poll };
        Ok(Self {
            table: origin.open()?,
            origin,
            when: When::new(times, names.t.is_some()),
            position: Position::new([names.x.is_some(), names.y.is_some()]),
        })
    }

    pub fn next_row(&mut self) -> Result<Option<Row>> {
        if !self.table.advance()? {
            return Ok(None);
        }
        let t = self.when.of(&self.table, &self.origin)?;
        let [x, y] = self.position.of(&self.table, &self.origin)?;
        let (row, columns) = (self.table.row(), &self.origin.header.columns);
        if t.is_none() {
            require_no_totals(row)?;
        }
        let text = |column: usize| {
            (self.origin.poll)();
            let mut text = String::new();
            push_str(&mut text, &row.value(column)?)?;
            Ok((!text.is_empty()).then_some(text))
        };
        let id = columns.id.map(text).transpose()?.flatten();
        let more = collect(columns.more.iter().copied().map(text))?;
        Ok(Some(Row { id, t, x, y, more, line: row.line }))
    }
}

/// Refuses a row of totals at the foot of a spreadsheet, whose sums are not a position.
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
