//! One object's rows in a fleet's tables. Changes to them stay in memory until `save` writes them.

use std::cell::RefCell;
use std::rc::Rc;

use super::arrays::{Columns, make_room, of_each};
use super::handle::Fleet;
use super::ids::IdType;
use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::fleet::chunk::{Chunk, EDGES, Figures};
use crate::fleet::{Draft, Latest, Progress, Setup, Skipped, Store, Upkeep, shelf};
use crate::format::{Direction, Trajectory};
use crate::geometry::{Fix, Rect, Span};
use crate::pg::server::database::{Array, Opaque, Parameter, Planning, Row, altered};
use crate::pg::server::{During, Elapsed, Time};
use crate::query::Part;

/// An object that holds more chunks than this writes them early.
const MOST_CHUNKS: usize = 4096;
/// The most chunks of one object that are read before they are asked for.
const MOST_AHEAD: usize = 16;
/// The number of the object that stands for the rows without an id.
const NAMELESS: i32 = 0;

pub struct Object<'a> {
    pub fleet: &'a Fleet,
    pub number: i32,
    pub id: Opaque,
    pub progress: RefCell<Progress>,
    /// As the table `objects` has it.
    pub stored: Progress,
    pub chunks: RefCell<Draft<Rc<Piece>>>,
    pub strays: RefCell<Draft<Fix>>,
    /// A stored row is `None`, since only its start is read.
    pub rows: RefCell<Draft<Option<Part>>>,
    pub skipped: RefCell<Draft<Vec<Skipped>>>,
}

/// What to do about another session's lock on an object, as a clause of `SELECT`.
pub struct Lock(&'static str);

impl Lock {
    pub const IGNORE: Self = Self("");
    pub const SKIP: Self = Self("FOR NO KEY UPDATE SKIP LOCKED");
    pub const WAIT: Self = Self("FOR NO KEY UPDATE");
}

impl<'a> Object<'a> {
    pub fn new(fleet: &'a Fleet, number: i32, id: Opaque, stored: Progress) -> Self {
        let progress = RefCell::new(stored.clone());
        let (chunks, strays, rows, skipped) = Default::default();
        Self { fleet, number, id, progress, stored, chunks, strays, rows, skipped }
    }

    /// The objects with these numbers, in their order, without those that are gone or skipped.
    pub fn load(fleet: &'a Fleet, ids: &IdType, numbers: &[i32], lock: Lock) -> Result<Vec<Self>> {
        let wanted: &[&dyn Parameter] = &[&Array(numbers.to_vec())];
        let found = fleet.query_with("objects", &[("lock", lock.0)], wanted, Planning::Once);
        let found = found.all(|row| Ok((row.get::<i32>()?, row.nullable()?, progress(row)?)))?;
        let numbers = Array(Vec::from_iter(found.iter().map(|&(number, ..)| number)));
        let read = |row: &mut Row| Ok(row.bytes(|it| postcard::from_bytes(it).ok())?.flatten());
        let checkpoints = of_each(fleet, "checkpoints", &[&numbers], found.len(), read)?;
        collect(found.into_iter().zip(checkpoints).map(|((number, id, stored), mut own)| {
            let id = id.filter(|_| number != NAMELESS).unwrap_or(Opaque::null(ids.kind));
            Ok(Self::new(fleet, number, id, Progress { checkpoint: own.pop().flatten(), ..stored }))
        }))
    }

    /// One that is gone has an empty track.
    pub fn one(fleet: &'a Fleet, ids: &IdType, number: i32, lock: Lock) -> Result<Self> {
        let empty = || Self::new(fleet, number, Opaque::null(ids.kind), Progress::default());
        Ok(Self::load(fleet, ids, &[number], lock)?.pop().unwrap_or_else(empty))
    }

    /// Reads the last chunks and strays of all the objects at once, which new fixes will need.
    pub fn read_ahead(objects: &[&Self]) -> Result<()> {
        let Some(Self { fleet, .. }) = objects.first() else { return Ok(()) };
        let numbers = Array(Vec::from_iter(objects.iter().map(|object| object.number)));
        let needed = Array(Vec::from_iter(objects.iter().map(|object| {
            Time(object.stored.checkpoint.as_ref().map_or(Micros::MIN, |at| at.first_chunk))
        })));
        let parameters: &[&dyn Parameter] = &[&numbers, &needed, &(MOST_AHEAD as i64)];
        let chunks = of_each(fleet, "last_chunks", parameters, objects.len(), Piece::read)?;
        let since = Array(Vec::from_iter(chunks.iter().zip(needed.0).map(|(chunks, needed)| {
            chunks.get(MOST_AHEAD - 1).map_or(needed, |&(start, _)| Time(start))
        })));
        let strays = of_each(fleet, "last_strays", &[&numbers, &since], objects.len(), stray)?;
        for (((object, Time(since)), chunks), strays) in
            objects.iter().zip(since.0).zip(chunks).zip(strays)
        {
            object.chunks.replace(Draft::knowing(since, chunks));
            object.strays.replace(Draft::knowing(since, strays));
        }
        Ok(())
    }

    pub fn upkeep<'s>(&'s self, setup: &'s Setup) -> Upkeep<'s> {
        Upkeep { store: self, progress: &self.progress, setup }
    }

    pub fn replace_skipped(&self, times: Span, skipped: &[Skipped]) {
        let by_time = skipped.chunk_by(|a, b| a.t == b.t).map(|same| (same[0].t, same.to_vec()));
        self.skipped.borrow_mut().replace(times, by_time);
    }

    /// Asks a draft, which may run the statement `name`.
    fn nearest<T: Clone>(
        &self,
        draft: &RefCell<Draft<T>>,
        name: &str,
        wanted @ (_, direction, _): (Micros, Direction, usize),
        counts: impl Fn(&T) -> bool,
        read: impl Fn(&mut Row) -> Result<(Micros, T)>,
    ) -> Result<Vec<(Micros, T)>> {
        let (beyond, order) =
            if direction == Direction::Forward { (">=", "") } else { ("<", "DESC") };
        let blanks = [("beyond", beyond), ("order", order)];
        draft.borrow().nearest(wanted, counts, |from, count| {
            let parameters: &[&dyn Parameter] = &[&self.number, &Time(from), &(count as i64)];
            self.fleet.query_with(name, &blanks, parameters, Planning::Once).all(&read)
        })
    }
}

fn progress(row: &mut Row) -> Result<Progress> {
    let fixes = row.get::<i64>()? as u64;
    let Some(first_time) = row.time()? else { return Ok(Progress::default()) };
    let latest = Latest {
        first_time,
        fix: stray(row)?.1,
        kind: row.state()?,
        since: row.get::<Time>()?.0,
        arrived_at: row.get::<Time>()?.0,
        stop_from: row.time()?,
        gap_from: row.time()?,
        silent_from: row.time()?,
        assumed: [row.get()?, row.get()?],
    };
    Ok(Progress { fixes, latest: Some(latest), settled: row.time()?, ..Progress::default() })
}

fn stray(row: &mut Row) -> Result<(Micros, Fix)> {
    let Time(t) = row.get()?;
    Ok((t, Fix { t, x: row.get()?, y: row.get()? }))
}

impl Store for Object<'_> {
    fn chunks(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Vec<Fix>>> {
        let wanted = (from, direction, count);
        let found = self.nearest(&self.chunks, "nearest_chunks", wanted, |_| true, Piece::read);
        collect(found?.iter().map(|(_, piece)| piece.fixes()))
    }

    fn moving_chunk(&self, from: Micros, direction: Direction) -> Result<Option<Vec<Fix>>> {
        let moves = |piece: &Rc<Piece>| match &**piece {
            Piece::Stored { moves, .. } => *moves,
            Piece::New(chunk, _) => chunk.figures.longest_stay.is_some(),
        };
        let (name, wanted) = ("nearest_moving_chunk", (from, direction, 1));
        let found = self.nearest(&self.chunks, name, wanted, moves, Piece::read)?;
        found.first().map(|(_, piece)| piece.fixes()).transpose()
    }

    fn remove_chunks(&self, starts: Span) {
        self.chunks.borrow_mut().replace(starts, []);
    }

    fn add_chunks(&self, chunks: Vec<Chunk>, track: Span) -> Result<()> {
        for chunk in chunks {
            let Figures { span, fixes, .. } = chunk.figures;
            let shelf = shelf(span, span.end == track.end && fixes <= EDGES);
            self.chunks.borrow_mut().add(span.start, Rc::new(Piece::New(chunk, shelf)));
        }
        let is_full = self.chunks.borrow().rows.len() > MOST_CHUNKS;
        if is_full { save_chunks(self.fleet, [(self.number, self.chunks.take())]) } else { Ok(()) }
    }

    fn strays(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Fix>> {
        let wanted = (from, direction, count);
        let found = self.nearest(&self.strays, "nearest_strays", wanted, |_| true, stray);
        collect(found?.into_iter().map(|(_, fix)| Ok(fix)))
    }

    fn replace_strays(&self, times: Span, strays: &[Fix]) {
        self.strays.borrow_mut().replace(times, strays.iter().map(|&fix| (fix.t, fix)));
    }

    fn row_start_before(&self, t: Micros) -> Result<Option<Micros>> {
        let start = |row: &mut Row| Ok((row.get::<Time>()?.0, None));
        let wanted = (t, Direction::Backward, 1);
        let found = self.nearest(&self.rows, "nearest_rows", wanted, |_| true, start);
        Ok(found?.pop().map(|(start, _)| start))
    }

    fn replace_rows(&self, starts: Span, rows: &[Part]) {
        self.rows.borrow_mut().replace(starts, rows.iter().map(|&row| (row.span.start, Some(row))));
    }
}

/// A chunk that is stored, or a new one with its shelf.
pub enum Piece {
    Stored { value: Vec<u8>, moves: bool },
    New(Chunk, Rect),
}

impl Piece {
    fn read(row: &mut Row) -> Result<(Micros, Rc<Self>)> {
        let (Time(start), moves) = (row.get()?, row.get()?);
        let value = row.bytes(<[u8]>::to_vec)?.ok_or_else(altered)?;
        Ok((start, Rc::new(Self::Stored { value, moves })))
    }

    fn fixes(&self) -> Result<Vec<Fix>> {
        let (Self::Stored { value, .. } | Self::New(Chunk { value, .. }, _)) = self;
        Trajectory::open(value.as_slice())?.fixes()
    }
}

pub fn save_chunks(
    fleet: &Fleet,
    drafts: impl IntoIterator<Item = (i32, Draft<Rc<Piece>>)>,
) -> Result<()> {
    let new = make_room(fleet, ("chunks", "start_time"), drafts)?;
    let chunks = Vec::from_iter(new.iter().filter_map(|(object, piece)| match &**piece {
        Piece::New(chunk, shelf) => Some((*object, *shelf, chunk)),
        Piece::Stored { .. } => None,
    }));
    let trajectory = &Opaque::trajectories(fleet.anchor)?;
    Columns::of(&chunks)
        .with("object", |&(object, ..)| object)
        .with("shelf", |&(_, shelf, _)| shelf)
        .with("start_time", |(.., chunk)| Time(chunk.figures.span.start))
        .with("end_time", |(.., chunk)| Time(chunk.figures.span.end))
        .with("span", |(.., chunk)| During(chunk.figures.span))
        .with("fixes", |(.., chunk)| chunk.figures.fixes as i32)
        .with("has_gap", |(.., chunk)| chunk.figures.has_gap)
        .with("extent", |(.., chunk)| chunk.figures.extent)
        .with("mean", |(.., chunk)| chunk.figures.mean)
        .with("longest_stay", |(.., chunk)| chunk.figures.longest_stay.map(Elapsed))
        .with("sketch", |(.., chunk)| chunk.sketch.as_slice())
        .with("traj", move |(.., chunk)| trajectory(chunk.value.clone()))
        .with("jumps", |(.., chunk)| chunk.jumps.len() as i32)
        .with("first_jump", |(.., chunk)| chunk.jumps.first().copied().map(Time))
        .with("last_jump", |(.., chunk)| chunk.jumps.last().copied().map(Time))
        .insert(fleet, "chunks")
}
