//! The type itself: input, output, equality and hashing.

use crate::exchange::{binary, text};
use crate::pg::call::Call;
use crate::pg::dialect::Server;
use crate::pg::report::{poll, refuse_input};
use crate::pg::{Outcome, datum, export, or_null};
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

fn trajectory_in(call: &Call) -> Outcome {
    match text::read(&or_null!(call.cstring(0)), &Server, poll) {
        Ok(value) => Ok(Some(datum::varlena(&value))),
        Err(error) => refuse_input(call, error),
    }
}

fn trajectory_out(call: &Call) -> Outcome {
    let trajectory = or_null!(call.uncached(0)?);
    datum::cstring(|out| text::write(&trajectory, out)).map(Some)
}

fn trajectory_recv(call: &Call) -> Outcome {
    let value = binary::read(or_null!(call.message(0)), poll)?;
    Ok(Some(datum::varlena(&value)))
}

fn trajectory_send(call: &Call) -> Outcome {
    let message = binary::write(&or_null!(call.uncached(0)?))?;
    Ok(Some(datum::varlena(&message)))
}

fn trajectory_eq(call: &Call) -> Outcome {
    let equal = query::equal(&or_null!(call.uncached(0)?), &or_null!(call.uncached(1)?))?;
    Ok(Some(equal.into()))
}

fn trajectory_ne(call: &Call) -> Outcome {
    Ok(trajectory_eq(call)?.map(|equal| (equal.value() == 0).into()))
}

/// The low half of the extended hash with seed 0, as the server requires.
fn trajectory_hash(call: &Call) -> Outcome {
    Ok(trajectory_hash_extended(call)?.map(|hash| (hash.value() as i32).into()))
}

fn trajectory_hash_extended(call: &Call) -> Outcome {
    let seed = call.int8(1).unwrap_or(0) as u64;
    Ok(Some(query::hash(&or_null!(call.uncached(0)?), seed)?.into()))
}
