//! Fixes from a CSV file as people save it.
//!
//! The file is read as a stream. Where a value can be read in two ways, as `01/02/2024` can, a
//! second stream looks through the file for a value that settles it.

mod alignment;
mod header;
mod names;
mod number;
mod object;
mod pattern;
mod position;
mod records;
mod table;
mod times;
mod usual;

pub use header::Names;
pub use times::Times;

use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::file::Content;
use crate::query::Zone;
use object::Unnamed;
use position::Position;
use table::Table;

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub id: Option<String>,
    pub t: Option<Micros>,
    pub x: Option<f64>,
    pub y: Option<f64>,
    pub more: Vec<Option<String>>,
    pub line: u64,
}

pub struct Reader<'a, Z> {
    table: Table<'a>,
    unnamed: Option<Unnamed>,
    times: Times<Z>,
    position: Position,
}

impl<'a, Z: Zone> Reader<'a, Z> {
    pub fn open(content: Content<'a>, names: Names, mut times: Times<Z>) -> Result<Self> {
        let header = header::find(&content, names);
        let mut header = header.map_err(|error| content.other_format().unwrap_or(error))?;
        let mut unnamed = None;
        if names.id.is_none() {
            (header.id, unnamed) = object::column(Table::open(&content, header.clone())?)?;
        }
        // Only the first row shows whether there are units.
        let mut first = Table::open(&content, header)?;
        first.advance()?;
        if names.t.is_none() {
            times.examine(&first)?;
        }
        Ok(Self { position: Position::new(names, &first)?, table: first.again()?, unnamed, times })
    }

    pub fn next_row(&mut self) -> Result<Option<Row>> {
        let Self { table, unnamed, times, position } = self;
        if !table.advance()? {
            return Ok(None);
        }
        let t = times.of(table)?;
        let (x, y) = (position.coordinate(0, table)?, position.coordinate(1, table)?);
        let id = table.header.id.map(|column| table.text(column)).transpose()?.flatten();
        if let Some((unnamed, id)) = unnamed.as_mut().zip(id.as_ref()) {
            unnamed.check(id, table)?;
        }
        let more = collect(table.header.more.iter().map(|&column| table.text(column)))?;
        Ok(Some(Row { id, t, x, y, more, line: table.row().line }))
    }
}
