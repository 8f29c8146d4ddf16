//! One object's rows in a fleet's tables.

use std::mem::take;

use super::handle::{Fleet, RULES};
use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::fleet::chunk::{Chunk, EDGES, Figures};
use crate::fleet::{Checkpoint, Latest, Progress, Skipped, Store, shelf};
use crate::format::{Direction, Trajectory};
use crate::geometry::{Fix, Span};
use crate::pg::server::database::{Array, Opaque, Parameter, Planning, Query, Row, altered};
use crate::pg::server::{Elapsed, Time, poll};
use crate::query::{Kind, Part, State};

/// It bounds the memory of one statement.
const ROWS_AT_A_TIME: usize = 4096;

#[derive(Clone, Copy)]
pub struct Object<'a> {
    pub fleet: &'a Fleet,
    pub number: i32,
    pub lonlat: bool,
}

/// What to do about another session's lock on an object.
#[derive(Clone, Copy, PartialEq)]
pub enum Lock {
    Ignore,
    Skip,
    Wait,
}

impl Object<'_> {
    /// Its id and its progress. `None` if it is gone, or is locked and to be skipped.
    pub fn load(&self, lock: Lock) -> Result<Option<(Option<Opaque>, Progress)>> {
        let clause = match lock {
            Lock::Ignore => "",
            Lock::Skip => "FOR NO KEY UPDATE SKIP LOCKED",
            Lock::Wait => "FOR NO KEY UPDATE",
        };
        let number: &[&dyn Parameter] = &[&self.number];
        self.fleet.query_with("object", &[("lock", clause)], number, Planning::Once).first(|row| {
            let (id, fixes) = (row.nullable()?, row.get::<i64>()? as u64);
            let Some(first_time) = time(row)? else { return Ok((id, Progress::default())) };
            let latest = Latest {
                first_time,
                fix: fix(row)?,
                kind: if row.get::<String>()? == "stop" { State::Stop } else { State::Trip },
                since: row.get::<Time>()?.0,
                arrived_at: row.get::<Time>()?.0,
                stop_from: time(row)?,
                gap_from: time(row)?,
            };
            let checkpoint = row.bytes(Checkpoint::from_bytes)?.flatten();
            Ok((id, Progress { fixes, latest: Some(latest), checkpoint }))
        })
    }

    pub fn save(&self, progress: &Progress) -> Result<()> {
        let (latest, checkpoint) = (progress.latest, progress.checkpoint.map(|at| at.to_bytes()));
        let time = |field: fn(Latest) -> Option<Micros>| latest.and_then(field).map(Time);
        let fields: &[&dyn Parameter] = &[
            &self.number,
            &(progress.fixes as i64),
            &time(|latest| Some(latest.first_time)),
            &time(|latest| Some(latest.fix.t)),
            &latest.map(|latest| latest.fix.x),
            &latest.map(|latest| latest.fix.y),
            &latest.map(|latest| if latest.kind == State::Stop { "stop" } else { "trip" }),
            &time(|latest| Some(latest.since)),
            &time(|latest| Some(latest.arrived_at)),
            &time(|latest| latest.stop_from),
            &time(|latest| latest.gap_from),
            &checkpoint.as_deref(),
            &RULES,
        ];
        self.fleet.query("save_object", fields).run()
    }

    pub fn replace_skipped(&self, times: Span, skipped: &[Skipped]) -> Result<()> {
        self.remove("remove_skipped", times)?;
        skipped.iter().try_for_each(|&Skipped { t, problem, rows }| {
            let fields: &[&dyn Parameter] =
                &[&self.number, &Time(t), &problem.name(), &(rows as i64)];
            self.fleet.query("add_skipped", fields).run()
        })
    }

    fn add_rows(&self, rows: &[Part]) -> Result<()> {
        let kinds = collect(rows.iter().map(|row| Ok(row.entry(self.lonlat).kind)))?;
        let trips = collect(rows.iter().map(|row| Ok(row.trip(self.lonlat))))?;
        let stop = |kind: &Kind| if let Kind::Stop(at) = *kind { Some(at) } else { None };
        let columns: &[&dyn Parameter] = &[
            &self.number,
            &column(&kinds, |kind| kind.name())?,
            &column(rows, |row| Time(row.span.start))?,
            &column(rows, |row| Time(row.span.end))?,
            &column(rows, |row| Elapsed(row.span.duration()))?,
            &column(rows, |row| row.fixes as i64)?,
            &column(rows, |row| Elapsed(row.silence))?,
            &column(rows, |row| Elapsed(row.assumed))?,
            &column(&kinds, |kind| stop(kind).map(|at| at.x))?,
            &column(&kinds, |kind| stop(kind).map(|at| at.y))?,
            &column(&trips, |trip| trip.map(|trip| trip.distance))?,
            &column(&trips, |trip| trip.map(|trip| trip.max_speed))?,
            &column(&trips, |trip| trip.map(|trip| trip.from.x))?,
            &column(&trips, |trip| trip.map(|trip| trip.from.y))?,
            &column(&trips, |trip| trip.map(|trip| trip.to.x))?,
            &column(&trips, |trip| trip.map(|trip| trip.to.y))?,
        ];
        self.fleet.query("add_rows", columns).run()
    }

    /// Runs a statement that takes a span.
    pub fn remove(&self, name: &str, span: Span) -> Result<()> {
        self.fleet.query(name, &[&self.number, &Time(span.start), &Time(span.end)]).run()
    }

    /// Runs the statement `name_forward` or `name_backward`.
    fn nearest<T>(
        &self,
        name: &str,
        (from, direction, count): (Micros, Direction, usize),
        read: impl FnMut(&mut Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        let way = if direction == Direction::Forward { "forward" } else { "backward" };
        let parameters: &[&dyn Parameter] = &[&self.number, &Time(from), &(count as i64)];
        Query::all(self.fleet.query(&format!("{name}_{way}"), parameters), read)
    }
}

/// One field of some rows. A statement for all of them costs far less than one for each.
fn column<'a, T, P>(rows: &'a [T], field: impl Fn(&'a T) -> P) -> Result<Array<P>> {
    collect(rows.iter().map(|row| Ok(field(row)))).map(Array)
}

fn time(row: &mut Row) -> Result<Option<Micros>> {
    Ok(row.nullable()?.map(|Time(t)| t))
}

fn fix(row: &mut Row) -> Result<Fix> {
    Ok(Fix { t: row.get::<Time>()?.0, x: row.get()?, y: row.get()? })
}

fn fixes(row: &mut Row) -> Result<Vec<Fix>> {
    let fixes = row.bytes(|value| Trajectory::open(value, poll)?.fixes())?;
    fixes.ok_or_else(altered)?
}

impl Store for Object<'_> {
    fn chunks(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Vec<Fix>>> {
        self.nearest("chunks", (from, direction, count), fixes)
    }

    fn moving_chunk(&self, from: Micros, direction: Direction) -> Result<Option<Vec<Fix>>> {
        Ok(self.nearest("moving_chunk", (from, direction, 1), fixes)?.pop())
    }

    fn remove_chunks(&self, starts: Span) -> Result<()> {
        self.remove("remove_chunks", starts)
    }

    fn add_chunks(&self, mut chunks: Vec<Chunk>, track: Span) -> Result<()> {
        if chunks.is_empty() {
            return Ok(());
        }
        let value =
            |chunk: &mut Chunk| Opaque::trajectory(&self.fleet.anchor, take(&mut chunk.value));
        let values = Array(collect(chunks.iter_mut().map(value))?);
        let is_growing = |of: &Figures| of.span.end == track.end && of.fixes <= EDGES;
        let columns: &[&dyn Parameter] = &[
            &self.number,
            &column(&chunks, |chunk| Time(chunk.figures.span.start))?,
            &column(&chunks, |chunk| Time(chunk.figures.span.end))?,
            &column(&chunks, |chunk| chunk.figures.fixes as i32)?,
            &column(&chunks, |chunk| chunk.figures.has_gap)?,
            &column(&chunks, |chunk| shelf(chunk.figures.span, is_growing(&chunk.figures)))?,
            &column(&chunks, |chunk| chunk.figures.extent)?,
            &column(&chunks, |chunk| chunk.figures.mean)?,
            &column(&chunks, |chunk| chunk.figures.distance)?,
            &column(&chunks, |chunk| chunk.figures.max_speed)?,
            &column(&chunks, |chunk| Elapsed(chunk.figures.silence))?,
            &column(&chunks, |chunk| Elapsed(chunk.figures.assumed))?,
            &column(&chunks, |chunk| chunk.figures.longest_stay.map(Elapsed))?,
            &column(&chunks, |chunk| chunk.sketch.as_slice())?,
            &values,
        ];
        self.fleet.query("add_chunks", columns).run()
    }

    fn strays(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Fix>> {
        self.nearest("strays", (from, direction, count), fix)
    }

    fn replace_strays(&self, times: Span, strays: &[Fix]) -> Result<()> {
        self.remove("remove_strays", times)?;
        strays.iter().try_for_each(|Fix { t, x, y }| {
            self.fleet.query("add_stray", &[&self.number, &Time(*t), x, y]).run()
        })
    }

    fn row_start_before(&self, t: Micros) -> Result<Option<Micros>> {
        Ok(self.fleet.query("row_start_before", &[&self.number, &Time(t)]).first(time)?.flatten())
    }

    fn replace_rows(&self, starts: Span, rows: &[Part]) -> Result<()> {
        self.remove("remove_rows", starts)?;
        rows.chunks(ROWS_AT_A_TIME).try_for_each(|rows| self.add_rows(rows))
    }
}
