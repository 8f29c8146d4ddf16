//! Statements about many objects at once, which take arrays. One costs far less than one for each.

use super::handle::Fleet;
use crate::error::{Result, collect, push};
use crate::fleet::Draft;
use crate::geometry::Span;
use crate::pg::server::Time;
use crate::pg::server::database::{Array, Parameter, Planning, Row, altered};

/// It bounds the memory of one statement.
pub const ROWS_AT_A_TIME: usize = 2048;

/// One field of some rows.
pub fn column<'a, T, P>(rows: &'a [T], field: impl Fn(&'a T) -> P) -> Result<Array<P>> {
    collect(rows.iter().map(|row| Ok(field(row)))).map(Array)
}

/// The numbers, starts and ends of objects' spans.
pub fn span_columns(spans: &[(i32, Span)]) -> Result<(Array<i32>, Array<Time>, Array<Time>)> {
    let (starts, ends) =
        (column(spans, |it| Time(it.1.start))?, column(spans, |it| Time(it.1.end))?);
    Ok((column(spans, |&(object, _)| object)?, starts, ends))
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

/// Writes objects' drafts of one table. It deletes what they have removed, and gives `add` their new
/// rows, each with its object's number.
pub fn write<T: Clone>(
    fleet: &Fleet,
    table: (&str, &str),
    drafts: &[(i32, Draft<T>)],
    add: impl Fn(&[(i32, &T)]) -> Result<()>,
) -> Result<()> {
    let (mut removed, mut added) = (Vec::new(), Vec::new());
    for (object, draft) in drafts {
        removed.extend(draft.removed.iter().map(|span| (*object, span)));
        added.extend(draft.added().map(|row| (*object, row)));
    }
    remove(fleet, table, &removed)?;
    added.chunks(ROWS_AT_A_TIME).try_for_each(add)
}

/// Deletes the rows of a table whose column of times lies in a span of their object.
pub fn remove(fleet: &Fleet, (table, time): (&str, &str), spans: &[(i32, Span)]) -> Result<()> {
    spans.chunks(ROWS_AT_A_TIME).try_for_each(|spans| {
        let (objects, starts, ends) = span_columns(spans)?;
        let blanks = [("table", table), ("time", time)];
        fleet.query_with("remove", &blanks, &[&objects, &starts, &ends], Planning::Once).run()
    })
}
