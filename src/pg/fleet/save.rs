//! Writing what has changed of a batch of objects. A statement for all of them costs far less than
//! one for each.

use std::cell::RefCell;

use super::handle::{Fleet, RULES};
use super::store::{Object, Piece};
use super::timeline::save_rows;
use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::fleet::{Draft, Latest, Setup, finish};
use crate::geometry::Span;
use crate::pg::server::database::{Array, Opaque, Parameter, Planning};
use crate::pg::server::{Elapsed, Time, poll};
use crate::query::State;

/// It bounds the memory of one statement.
pub const ROWS_AT_A_TIME: usize = 2048;

/// The objects are used up. If `is_discreet`, the feed does not say which row took in another.
pub fn save(fleet: &Fleet, objects: &[Object], setup: &Setup, is_discreet: bool) -> Result<()> {
    for object in objects {
        let mut progress = object.progress.get();
        finish(object, &mut progress, setup, poll)?;
        object.progress.set(progress);
    }
    save_chunks(fleet, objects)?;
    replace(
        fleet,
        objects,
        ("strays", "t"),
        |object| &object.strays,
        |strays| {
            let columns: &[&dyn Parameter] = &[
                &column(strays, |&(object, _)| object)?,
                &column(strays, |(_, fix)| Time(fix.t))?,
                &column(strays, |(_, fix)| fix.x)?,
                &column(strays, |(_, fix)| fix.y)?,
            ];
            fleet.query("add_strays", columns).run()
        },
    )?;
    replace(
        fleet,
        objects,
        ("skipped", "t"),
        |object| &object.skipped,
        |times| {
            let all =
                times.iter().flat_map(|(object, same)| same.iter().map(move |row| (*object, row)));
            let skipped = Vec::from_iter(all);
            let columns: &[&dyn Parameter] = &[
                &column(&skipped, |&(object, _)| object)?,
                &column(&skipped, |(_, row)| Time(row.t))?,
                &column(&skipped, |(_, row)| row.problem.name())?,
                &column(&skipped, |(_, row)| row.rows as i64)?,
            ];
            fleet.query("add_skipped", columns).run()
        },
    )?;
    save_progress(fleet, objects)?;
    save_rows(fleet, objects, setup.is_lonlat(), is_discreet)
}

pub fn save_chunks(fleet: &Fleet, objects: &[Object]) -> Result<()> {
    replace(
        fleet,
        objects,
        ("chunks", "start_time"),
        |object| &object.chunks,
        |pieces| {
            let mut chunks = Vec::new();
            for (object, piece) in pieces {
                if let Piece::New(chunk, shelf) = &***piece {
                    chunks.push((*object, *shelf, chunk.figures, chunk));
                }
            }
            let kind = fleet.anchor.trajectory_type()?;
            let columns: &[&dyn Parameter] = &[
                &column(&chunks, |&(object, ..)| object)?,
                &column(&chunks, |(.., figures, _)| Time(figures.span.start))?,
                &column(&chunks, |(.., figures, _)| Time(figures.span.end))?,
                &column(&chunks, |(.., figures, _)| figures.fixes as i32)?,
                &column(&chunks, |(.., figures, _)| figures.has_gap)?,
                &column(&chunks, |&(_, shelf, ..)| shelf)?,
                &column(&chunks, |(.., figures, _)| figures.extent)?,
                &column(&chunks, |(.., figures, _)| figures.mean)?,
                &column(&chunks, |(.., figures, _)| figures.longest_stay.map(Elapsed))?,
                &column(&chunks, |(.., chunk)| chunk.sketch.as_slice())?,
                &column(&chunks, |(.., chunk)| Opaque::trajectory(kind, chunk.value.clone()))?,
                &column(&chunks, |(.., chunk)| chunk.jumps.len() as i32)?,
                &column(&chunks, |(.., chunk)| chunk.jumps.first().copied().map(Time))?,
                &column(&chunks, |(.., chunk)| chunk.jumps.last().copied().map(Time))?,
            ];
            fleet.query("add_chunks", columns).run()
        },
    )
}

/// Empties the drafts of one table. It deletes what they have removed, and gives `add` their new
/// rows, each with its object's number.
fn replace<'a, T: Clone>(
    fleet: &Fleet,
    objects: &[Object<'a>],
    table: (&str, &str),
    draft: impl for<'o> Fn(&'o Object<'a>) -> &'o RefCell<Draft<T>>,
    add: impl Fn(&[(i32, &T)]) -> Result<()>,
) -> Result<()> {
    let drafts = Vec::from_iter(objects.iter().map(|object| (object.number, draft(object).take())));
    let (mut removed, mut added) = (Vec::new(), Vec::new());
    for (object, draft) in &drafts {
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

fn save_progress(fleet: &Fleet, objects: &[Object]) -> Result<()> {
    let changed = objects.iter().filter(|object| object.progress.get() != object.stored);
    let all = Vec::from_iter(changed.map(|object| (object.number, object.progress.get())));
    if all.is_empty() {
        return Ok(());
    }
    let latest = Vec::from_iter(all.iter().map(|(_, progress)| progress.latest));
    let time =
        |field: fn(Latest) -> Option<Micros>| column(&latest, |it| it.and_then(field).map(Time));
    let checkpoints = column(&all, |(_, progress)| progress.checkpoint.map(|at| at.to_bytes()))?;
    let kind = |latest: Latest| if latest.kind == State::Stop { "stop" } else { "trip" };
    let columns: &[&dyn Parameter] = &[
        &RULES,
        &column(&all, |&(number, _)| number)?,
        &column(&all, |(_, progress)| progress.fixes as i64)?,
        &time(|latest| Some(latest.first_time))?,
        &time(|latest| Some(latest.fix.t))?,
        &column(&latest, |latest| latest.map(|latest| latest.fix.x))?,
        &column(&latest, |latest| latest.map(|latest| latest.fix.y))?,
        &column(&latest, |latest| latest.map(kind))?,
        &time(|latest| Some(latest.since))?,
        &time(|latest| Some(latest.arrived_at))?,
        &time(|latest| latest.stop_from)?,
        &time(|latest| latest.gap_from)?,
        &column(&checkpoints.0, |bytes| bytes.as_deref())?,
        &column(&all, |(_, progress)| progress.settled.map(Time))?,
        &time(|latest| latest.silent_from)?,
    ];
    fleet.query("save_objects", columns).run()
}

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
