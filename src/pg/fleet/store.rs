//! One object's rows in a fleet's tables. Changes to them stay in memory until `save` writes them.

use std::cell::RefCell;
use std::rc::Rc;

use super::arrays::of_each;
use super::handle::Fleet;
use super::ids::IdType;
use super::piece::{Piece, save_chunks};
use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::fleet::chunk::{Chunk, EDGES, Figures};
use crate::fleet::{Draft, Latest, Progress, Setup, Skipped, Store, Upkeep, shelf};
use crate::format::Direction;
use crate::geometry::{Fix, Span};
use crate::pg::server::database::{Array, Opaque, Parameter, Planning, Row};
use crate::pg::server::{Time, poll};
use crate::query::{Part, State};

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

/// What to do about another session's lock on an object.
#[derive(Clone, Copy, PartialEq)]
pub enum Lock {
    Ignore,
    Skip,
    Wait,
}

impl<'a> Object<'a> {
    pub fn new(fleet: &'a Fleet, number: i32, id: Opaque, stored: Progress) -> Self {
        let progress = RefCell::new(stored.clone());
        let (chunks, strays, rows, skipped) = Default::default();
        Self { fleet, number, id, progress, stored, chunks, strays, rows, skipped }
    }

    /// The objects with these numbers, in their order, without those that are gone or skipped.
    pub fn load(fleet: &'a Fleet, ids: &IdType, numbers: &[i32], lock: Lock) -> Result<Vec<Self>> {
        let clause = match lock {
            Lock::Ignore => "",
            Lock::Skip => "FOR NO KEY UPDATE SKIP LOCKED",
            Lock::Wait => "FOR NO KEY UPDATE",
        };
        let numbers: &[&dyn Parameter] = &[&Array(numbers.to_vec())];
        fleet.query_with("objects", &[("lock", clause)], numbers, Planning::Once).all(|row| {
            let number = row.get()?;
            let id = row.nullable()?.filter(|_| number != NAMELESS);
            Ok(Self::new(fleet, number, id.unwrap_or(Opaque::null(ids.kind)), progress(row)?))
        })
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
        Upkeep { store: self, progress: &self.progress, setup, poll }
    }

    pub fn replace_skipped(&self, times: Span, skipped: &[Skipped]) {
        let mut draft = self.skipped.borrow_mut();
        draft.remove(times);
        skipped.chunk_by(|a, b| a.t == b.t).for_each(|same| draft.add(same[0].t, same.to_vec()));
    }

    /// Asks a draft, which may run the statement `name`.
    fn nearest<T: Clone>(
        &self,
        (draft, name): (&RefCell<Draft<T>>, &str),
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
        kind: if row.get::<String>()? == "stop" { State::Stop } else { State::Trip },
        since: row.get::<Time>()?.0,
        arrived_at: row.get::<Time>()?.0,
        stop_from: row.time()?,
        gap_from: row.time()?,
        silent_from: row.time()?,
        assumed: [row.get()?, row.get()?],
    };
    let checkpoint = row.bytes(|bytes| postcard::from_bytes(bytes).ok())?.flatten();
    Ok(Progress { fixes, latest: Some(latest), checkpoint, settled: row.time()?, unmended: None })
}

fn stray(row: &mut Row) -> Result<(Micros, Fix)> {
    let Time(t) = row.get()?;
    Ok((t, Fix { t, x: row.get()?, y: row.get()? }))
}

impl Store for Object<'_> {
    fn chunks(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Vec<Fix>>> {
        let found = self.nearest(
            (&self.chunks, "nearest_chunks"),
            (from, direction, count),
            |_| true,
            Piece::read,
        );
        collect(found?.iter().map(|(_, piece)| piece.fixes()))
    }

    fn moving_chunk(&self, from: Micros, direction: Direction) -> Result<Option<Vec<Fix>>> {
        let (chunks, wanted) = ((&self.chunks, "nearest_moving_chunk"), (from, direction, 1));
        let found = self.nearest(chunks, wanted, |piece| piece.moves(), Piece::read)?;
        found.first().map(|(_, piece)| piece.fixes()).transpose()
    }

    fn remove_chunks(&self, starts: Span) -> Result<()> {
        self.chunks.borrow_mut().remove(starts);
        Ok(())
    }

    fn add_chunks(&self, chunks: Vec<Chunk>, track: Span) -> Result<()> {
        for chunk in chunks {
            let Figures { span, fixes, .. } = chunk.figures;
            let shelf = shelf(span, span.end == track.end && fixes <= EDGES);
            self.chunks.borrow_mut().add(span.start, Rc::new(Piece::New(chunk, shelf)));
        }
        let is_full = self.chunks.borrow().size() > MOST_CHUNKS;
        if is_full { save_chunks(self.fleet, &[(self.number, self.chunks.take())]) } else { Ok(()) }
    }

    fn strays(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Fix>> {
        let found = self.nearest(
            (&self.strays, "nearest_strays"),
            (from, direction, count),
            |_| true,
            stray,
        );
        collect(found?.into_iter().map(|(_, fix)| Ok(fix)))
    }

    fn replace_strays(&self, times: Span, strays: &[Fix]) -> Result<()> {
        let mut draft = self.strays.borrow_mut();
        draft.remove(times);
        strays.iter().for_each(|&fix| draft.add(fix.t, fix));
        Ok(())
    }

    fn row_start_before(&self, t: Micros) -> Result<Option<Micros>> {
        let start = |row: &mut Row| Ok((row.get::<Time>()?.0, None));
        let found = self.nearest(
            (&self.rows, "nearest_rows"),
            (t, Direction::Backward, 1),
            |_| true,
            start,
        );
        Ok(found?.pop().map(|(start, _)| start))
    }

    fn replace_rows(&self, starts: Span, rows: &[Part]) -> Result<()> {
        let mut draft = self.rows.borrow_mut();
        draft.remove(starts);
        rows.iter().for_each(|&row| draft.add(row.span.start, Some(row)));
        Ok(())
    }
}
