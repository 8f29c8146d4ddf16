//! The ids, times and coordinates of a file's rows.

use super::columns::Names;
use super::header;
use super::object::{self, Unnamed};
use super::position::Position;
use super::table::Table;
use super::times::Times;
use super::when::When;
use crate::Poll;
use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::file::Content;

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
    table: Table<'a>,
    unnamed: Option<Unnamed>,
    when: When,
    position: Position,
}

impl<'a> Reader<'a> {
    pub fn open(content: Content<'a>, names: Names, times: Times, poll: Poll) -> Result<Self> {
        let header = header::find(&content, names, poll);
        let mut header = header.map_err(|error| content.other_format().unwrap_or(error))?;
        let (content, mut unnamed) = (content.into(), None);
        if names.id.is_none() {
            (header.columns.id, unnamed) =
                object::column(Table::open(&content, header.clone(), poll)?)?;
        }
        // Only the first row shows whether there are units.
        let mut first = Table::open(&content, header, poll)?;
        first.advance()?;
        let (when, position) = (When::new(times, names, &first)?, Position::new(names, &first)?);
        Ok(Self { table: first.again()?, unnamed, when, position })
    }

    pub fn next_row(&mut self) -> Result<Option<Row>> {
        let Self { table, unnamed, when, position } = self;
        if !table.advance()? {
            return Ok(None);
        }
        let (t, [x, y], columns) = (when.of(table)?, position.of(table)?, &table.header.columns);
        let id = columns.id.map(|column| table.text(column)).transpose()?.flatten();
        if let Some((unnamed, id)) = unnamed.as_mut().zip(id.as_ref()) {
            unnamed.check(id, table)?;
        }
        let more = collect(columns.more.iter().map(|&column| table.text(column)))?;
        Ok(Some(Row { id, t, x, y, more, line: table.row().line }))
    }
}
