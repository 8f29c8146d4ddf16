//! The rows of the table `chunks`, as a refresh reads and writes them.

use std::rc::Rc;

use super::arrays::{column, write};
use super::handle::Fleet;
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::Draft;
use crate::fleet::chunk::Chunk;
use crate::format::Trajectory;
use crate::geometry::{Fix, Rect};
use crate::pg::server::database::{Opaque, Parameter, Row, altered};
use crate::pg::server::{Elapsed, Time, poll};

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
    write(fleet, ("chunks", "start_time"), drafts, |pieces| {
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
    })
}
