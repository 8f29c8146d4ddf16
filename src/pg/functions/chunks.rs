//! `hotspot_agg`. Its state holds the chunks as they arrive, which for stored
//! ones is a TOAST pointer each.

use pgrx::pg_sys::{self, Datum};
use pgrx::varlena::{varatt_is_1b_e, varsize_any};

use super::ask::answer;
use crate::calendar::{Micros, Utc};
use crate::error::{Error, Number, Result};
use crate::geometry::Span;
use crate::pg::buffer::Buffer;
use crate::pg::call::Call;
use crate::pg::report::{poll, warn};
use crate::pg::toast::{self, Pointer};
use crate::pg::{Outcome, export, or_null};
use crate::query::hotspot_of_chunks;

export!(hotspot_agg_step, hotspot_agg_final);

#[derive(Clone, Copy, PartialEq)]
struct Question {
    times: [Option<Micros>; 2],
    side: Option<f64>,
}

type State = Buffer<Question, Datum>;

impl Question {
    fn of(call: &Call) -> Self {
        Self {
            times: match call.count() {
                2 => [Some(Micros::MIN), Some(Micros::MAX)],
                _ => [call.int8(2), call.int8(3)],
            },
            side: call.float(4),
        }
    }

    fn require_same(&self, other: &Self) -> Result<()> {
        let time = |t: Option<Micros>| t.map_or("null".into(), |t| Utc(t).to_string());
        let window = |question: &Self| format!("[{}]", question.times.map(time).join(", "));
        let side = |question: &Self| question.side.map_or("null".into(), |s| Number(s).to_string());
        let (name, ours, theirs) = if self.times != other.times {
            ("window", window(self), window(other))
        } else if self.side.map(f64::to_bits) != other.side.map(f64::to_bits) {
            ("side", side(self), side(other))
        } else {
            return Ok(());
        };
        Err(Error::with_hint(
            format!("{name} differs between rows: {ours} and {theirs}"),
            "Ask all chunks of an object the same question, or add it to the GROUP BY.",
        ))
    }
}

fn hotspot_agg_step(call: &Call) -> Outcome {
    let Some(chunk) = call.datum(1) else {
        return Ok(call.datum(0));
    };
    let (question, context) = (Question::of(call), call.aggregate_context());
    let state = State::argument(call, 0).unwrap_or_else(|| State::new(context, question));
    state.head.require_same(&question)?;
    // SAFETY: the chunk is a varlena. A pointer to disk can be kept, as a sort
    // keeps it, but one into memory cannot and is followed first.
    let copy = unsafe {
        let mut value: *mut pg_sys::varlena = chunk.cast_mut_ptr();
        if varatt_is_1b_e(value) && Pointer::of(chunk).is_none() {
            value = pg_sys::detoast_attr(value);
        }
        let size = varsize_any(value);
        let copy = pg_sys::MemoryContextAlloc(context, size).cast::<u8>();
        copy.copy_from_nonoverlapping(value.cast(), size);
        copy
    };
    state.extend(&[copy.into()]);
    Ok(Some(state.datum()))
}

fn hotspot_agg_final(call: &Call) -> Outcome {
    let (Question { times, side }, chunks) = or_null!(State::argument(call, 0)).parts();
    let window = Span::window(or_null!(times[0]), or_null!(times[1]))?;
    // SAFETY: the state's copies outlive this call.
    let chunks = chunks.iter().inspect(|_| poll()).map(|&chunk| unsafe { toast::open(chunk) });
    let (stay, warnings) = hotspot_of_chunks(chunks.collect::<Result<_>>()?, window, *side)?;
    warn(&warnings);
    answer(call, stay)
}
