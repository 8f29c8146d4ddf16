//! The rows of the table `chunks`, as a refresh reads and writes them.

use std::rc::Rc;

use super::arrays::{Columns, make_room};
use super::handle::Fleet;
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::Draft;
use crate::fleet::chunk::Chunk;
use crate::format::Trajectory;
use crate::geometry::{Fix, Rect};
use crate::pg::server::database::{Opaque, Row, altered};
use crate::pg::server::{During, Elapsed, Time, poll};

/// A chunk that is stored, or a new one with its shelf.
pub enum Piece {
    Stored { value: Vec<u8>, moves: bool },
    New(Chunk, Rect),
}

impl Piece {
    pub fn read(row: &mut Row) -> Result<(Micros, Rc<Self>)> {
        let (Time(start), moves) = (row.get()?, row.get()?);
        let value = row.bytes(<[u8]>::to_vec)?.ok_or_else(altered)?;
        Ok((start, Rc::new(Self::Stored { value, moves })))
    }

    pub fn moves(&self) -> bool {
        match self {
            Self::Stored { moves, .. } => *moves,
            Self::New(chunk, _) => chunk.figures.longest_stay.is_some(),
        }
    }

    pub fn fixes(&self) -> Result<Vec<Fix>> {
        let (Self::Stored { value, .. } | Self::New(Chunk { value, .. }, _)) = self;
        Trajectory::open(value.as_slice(), poll)?.fixes()
    }
}

pub fn save_chunks(fleet: &Fleet, drafts: &[(i32, Draft<Rc<Piece>>)]) -> Result<()> {
    let new = make_room(fleet, ("chunks", "start_time"), drafts)?.into_iter();
    let chunks = Vec::from_iter(new.filter_map(|(object, piece)| match &**piece {
        Piece::New(chunk, shelf) => Some((object, *shelf, chunk)),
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
