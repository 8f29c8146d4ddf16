//! The type itself: input, output, equality and hashing.

use crate::build::planar_degrees;
use crate::error::Result;
use crate::exchange::{binary, text};
use crate::format::Trajectory;
use crate::pg::server::{Built, Literal, Message, Printed, Server, export, poll, warn};
use crate::query;

export!(
    trajectory_in,
    trajectory_out,
    trajectory_recv,
    trajectory_send,
    trajectory_eq,
    trajectory_ne,
    trajectory_hash,
    trajectory_hash_extended,
);

fn trajectory_in(Literal(text): Literal) -> Result<Built> {
    text::read(&text, &Server, poll).and_then(doubted)
}

fn trajectory_out(traj: Trajectory) -> Result<Printed> {
    Printed::by(|out| text::write(&traj, out))
}

fn trajectory_recv(Message(message): Message) -> Result<Built> {
    binary::read(message, poll).and_then(doubted)
}

/// A value from text or binary input. It warns if the value is planar but its SRID is in degrees.
fn doubted(value: Vec<u8>) -> Result<Built> {
    warn(planar_degrees(Trajectory::open(&value[..], poll)?.settings()).as_slice());
    Ok(Built(value))
}

fn trajectory_send(traj: Trajectory) -> Result<Vec<u8>> {
    binary::write(&traj)
}

fn trajectory_eq(a: Trajectory, b: Trajectory) -> Result<bool> {
    query::equal(&a, &b)
}

fn trajectory_ne(a: Trajectory, b: Trajectory) -> Result<bool> {
    Ok(!query::equal(&a, &b)?)
}

/// The low half of the extended hash with seed 0, as the server requires.
fn trajectory_hash(traj: Trajectory) -> Result<i32> {
    Ok(query::hash(&traj, 0)? as i32)
}

fn trajectory_hash_extended(traj: Trajectory, seed: i64) -> Result<i64> {
    Ok(query::hash(&traj, seed as u64)? as i64)
}
