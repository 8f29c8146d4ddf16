//! Statements about many objects at once, which take arrays. One costs far less than one for each.

use super::handle::Fleet;
use super::statements::Blank;
use crate::error::{Result, push};
use crate::fleet::Draft;
use crate::geometry::Span;
use crate::pg::server::Time;
use crate::pg::server::database::{Array, Parameter, Planning, Row, altered};

/// It bounds the memory of one statement.
const ROWS_AT_A_TIME: usize = 2048;

/// Makes the array of one column for some rows.
type Column<'a, T> = Box<dyn Fn(&'a [T]) -> Box<dyn Parameter + 'a> + 'a>;

/// Rows that a statement gets as one array for each column.
pub struct Columns<'a, T> {
    rows: &'a [T],
    names: Vec<&'static str>,
    columns: Vec<Column<'a, T>>,
}

impl<'a, T> Columns<'a, T> {
    pub fn of(rows: &'a [T]) -> Self {
        Self { rows, names: Vec::new(), columns: Vec::new() }
    }

    pub fn with<P: Parameter + 'a>(
        mut self,
        name: &'static str,
        field: impl Fn(&'a T) -> P + 'a,
    ) -> Self {
        self.names.push(name);
        self.columns.push(Box::new(move |rows| Box::new(Array(rows.iter().map(&field).collect()))));
        self
    }

    /// The columns `first_time` and `last_time`.
    pub fn with_span(self, span: impl Fn(&'a T) -> Option<Span> + Copy + 'a) -> Self {
        self.with("first_time", move |row| span(row).map(|span| Time(span.start)))
            .with("last_time", move |row| span(row).map(|span| Time(span.end)))
    }

    pub fn insert(&self, fleet: &Fleet, table: &str) -> Result<()> {
        self.run(fleet, "insert", &[("table", table)], |_| Ok(()))
    }

    /// Runs a statement with the blanks `columns` and `rows`, and gives `see` each row of its result.
    pub fn run(
        &self,
        fleet: &Fleet,
        name: &str,
        blanks: &[Blank],
        mut see: impl FnMut(&mut Row) -> Result<()>,
    ) -> Result<()> {
        self.rows.chunks(ROWS_AT_A_TIME).try_for_each(|rows| {
            let lists = Vec::from_iter((1..=self.names.len()).map(|at| format!("unnest(${at})")));
            let (columns, lists) = (self.names.join(", "), lists.join(", "));
            let given = format!("(SELECT {lists}) AS w ({columns})");
            let blanks = [&[("columns", columns.as_str()), ("rows", &given)], blanks].concat();
            let arrays = Vec::from_iter(self.columns.iter().map(|column| column(rows)));
            let arrays = Vec::from_iter(arrays.iter().map(Box::as_ref));
            let query = fleet.query_with(name, &blanks, &arrays, Planning::Once);
            query.until(|row| see(row).map(|()| false))
        })
    }
}

/// The rows of a statement for each of `count` objects. Its first column counts them from 1.
pub fn of_each<T>(
    fleet: &Fleet,
    name: &str,
    parameters: &[&dyn Parameter],
    count: usize,
    read: impl Fn(&mut Row) -> Result<T>,
) -> Result<Vec<Vec<T>>> {
    let mut all = Vec::from_iter((0..count).map(|_| Vec::new()));
    fleet.query(name, parameters).until(|row| {
        let own = all.get_mut(row.get::<i64>()? as usize - 1).ok_or_else(altered)?;
        push(own, read(row)?).map(|()| false)
    })?;
    Ok(all)
}

/// Deletes from a table what objects' drafts have removed. It gives their new rows, each with its
/// object's number.
pub fn make_room<T: Clone>(
    fleet: &Fleet,
    table: (&str, &str),
    drafts: impl IntoIterator<Item = (i32, Draft<T>)>,
) -> Result<Vec<(i32, T)>> {
    let (mut removed, mut added) = (Vec::new(), Vec::new());
    for (object, draft) in drafts {
        removed.extend(draft.removed.iter().map(|span| (object, span)));
        added.extend(draft.added().map(|row| (object, row.clone())));
    }
    remove(fleet, table, &removed).map(|()| added)
}

/// Deletes the rows of a table whose column of times lies in a span of their object.
pub fn remove(fleet: &Fleet, (table, time): (&str, &str), spans: &[(i32, Span)]) -> Result<()> {
    let spans = Columns::of(spans).with("object", |it| it.0).with_span(|it| Some(it.1));
    spans.run(fleet, "remove", &[("table", table), ("time", time)], |_| Ok(()))
}
