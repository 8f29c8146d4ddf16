//! The aggregates that build a trajectory, from rows or from other trajectories.

use zerocopy::{FromBytes, IntoBytes};

use crate::build::{Built, Intake, sort_by_time};
use crate::error::{Error, Result};
use crate::geometry::{Fix, Span};
use crate::pg::buffer::Buffer;
use crate::pg::call::{Call, required};
use crate::pg::report::{poll, warn};
use crate::pg::{Outcome, datum, export, or_null};
use crate::settings::{Method, Settings, WGS84};

export!(
    trajectory_agg_step,
    trajectory_agg_lonlat_step,
    trajectory_merge_agg_step,
    trajectory_agg_combine,
    trajectory_agg_serialize,
    trajectory_agg_deserialize,
    trajectory_agg_final,
);

type State = Buffer<Intake, Fix>;

fn trajectory_agg_step(call: &Call) -> Outcome {
    step_with_coordinates(call, 0)
}

fn trajectory_agg_lonlat_step(call: &Call) -> Outcome {
    step_with_coordinates(call, WGS84)
}

#[inline]
fn step_with_coordinates(call: &Call, srid: i32) -> Outcome {
    match (call.int8(1), call.float(2), call.float(3)) {
        (Some(t), Some(x), Some(y)) => step(call, Fix { t, x, y }, settings(call, 4, srid)?),
        _ => Ok(call.datum(0)),
    }
}

/// The arguments `side`, `max_gap` and `method`, from `position` on.
#[inline]
pub fn settings(call: &Call, position: usize, srid: i32) -> Result<Settings> {
    let method = call.text(position + 2).map(|name| Method::parse(&name));
    Ok(Settings {
        side: required(call.float(position), "side")?,
        srid,
        max_gap: call.duration(position + 1, "max_gap")?,
        method: method.transpose()?.unwrap_or_default(),
    })
}

/// Adds one row to the state.
#[inline]
pub fn step(call: &Call, fix: Fix, settings: Settings) -> Outcome {
    let state = state_for(call, settings)?;
    if state.head.admit(&fix) {
        state.extend(&[fix]);
    }
    within_limit(state)
}

fn trajectory_merge_agg_step(call: &Call) -> Outcome {
    let Some(chunk) = call.uncached(1)? else {
        return Ok(call.datum(0));
    };
    let state = state_for(call, *chunk.settings())?;
    state.head.note_run(chunk.span().start, chunk.span().end);
    chunk.scan(Span::ALWAYS, |fixes| {
        state.extend(fixes);
        Ok(())
    })?;
    within_limit(state)
}

/// The second state is what [`trajectory_agg_deserialize`] gave.
fn trajectory_agg_combine(call: &Call) -> Outcome {
    let Some(packed) = call.bytes(1) else {
        return Ok(call.datum(0));
    };
    let parts = packed.split_last_chunk().and_then(|(rest, length)| {
        let (fixes, head) = rest.split_at(rest.len().checked_sub(usize::from_ne_bytes(*length))?);
        Some((fixes, serde_cbor::from_slice::<Intake>(head).ok()?))
    });
    let (fixes, intake) = parts.ok_or_else(|| Error::Binary("it is no aggregate state".into()))?;
    let state = state_for(call, intake.settings)?;
    state.head.absorb(&intake);
    for bytes in fixes.chunks_exact(size_of::<Fix>()) {
        state.extend(Fix::read_from_bytes(bytes).ok().as_slice());
    }
    within_limit(state)
}

/// The fixes, sorted here so that workers share that work, then the rest as
/// CBOR, then its length.
fn trajectory_agg_serialize(call: &Call) -> Outcome {
    let (intake, fixes) = or_null!(State::argument(call, 0)).parts();
    sort_by_time(fixes, poll)?;
    let head = serde_cbor::to_vec(intake).map_err(|error| Error::Binary(error.to_string()))?;
    Ok(Some(datum::joined(&[fixes.as_bytes(), &head, &head.len().to_ne_bytes()])))
}

/// The server passes the result straight to [`trajectory_agg_combine`]. That has
/// to copy the fixes anyway, so they stay packed until then.
fn trajectory_agg_deserialize(call: &Call) -> Outcome {
    call.aggregate_context();
    Ok(call.datum(0))
}

/// It only sorts the state and drops what any later result would drop too, so
/// a window can go on adding rows.
fn trajectory_agg_final(call: &Call) -> Outcome {
    let state = or_null!(State::argument(call, 0));
    let (intake, fixes) = state.parts();
    let count = intake.tidy(fixes, poll)?;
    state.truncate(count);
    let (intake, fixes) = state.parts();
    deliver(intake.finish(fixes, poll)?)
}

pub fn deliver(built: Built) -> Outcome {
    warn(&built.warnings);
    Ok(built.value.map(|value| datum::varlena(&value)))
}

#[inline]
fn state_for<'a>(call: &Call, settings: Settings) -> Result<&'a mut State> {
    match State::argument(call, 0) {
        Some(state) if state.head.settings == settings => Ok(state),
        Some(state) => state.head.settings.require_same(&settings.validated()?).map(|()| state),
        None => Ok(State::new(call.aggregate_context(), Intake::new(settings)?)),
    }
}

#[inline]
fn within_limit(state: &mut State) -> Outcome {
    let (intake, fixes) = state.parts();
    let count = intake.limit(fixes, poll)?;
    state.truncate(count);
    Ok(Some(state.datum()))
}
