//! Times and intervals as this server reads them.

use std::ffi::CString;

use pgrx::PgSqlErrorCode::ERRCODE_DATA_EXCEPTION;
use pgrx::pg_sys::{self, Datum, Oid};

use super::types::Interval;
use crate::calendar::Micros;
use crate::error::Result;
use crate::exchange::text::Dialect;
use crate::pg::server::runtime::caught::catch;

/// No time or interval is longer, apart from white space.
const LONGEST_FIELD: usize = 1000;

pub struct Server;

impl Dialect for Server {
    fn time(&self, text: &str) -> Option<Micros> {
        input(pg_sys::F_TIMESTAMPTZ_IN, text).map(|time| time.value() as Micros)
    }

    fn max_gap(&self, text: &str) -> Option<Result<Micros>> {
        let interval = input(pg_sys::F_INTERVAL_IN, text)?;
        // SAFETY: the function returns an interval, by reference.
        Some(Interval(unsafe { *interval.cast_mut_ptr() }).length("max_gap"))
    }
}

/// Calls an input function, and gives `None` if it refuses the text. The caller
/// then raises its own error, so no subtransaction is needed to recover.
fn input(function: u32, text: &str) -> Option<Datum> {
    let words = Vec::from_iter(text.split_whitespace().take(LONGEST_FIELD + 1));
    if words.iter().map(|word| word.len()).sum::<usize>() > LONGEST_FIELD {
        return None;
    }
    let text = CString::new(words.join(" ")).ok().filter(|text| text.as_bytes().is_ascii())?;
    let (function, text) = (Oid::from(function), text.as_ptr().cast_mut());
    // SAFETY: `function` is an input function, and only reads the text.
    match catch(|| unsafe { pg_sys::OidInputFunctionCall(function, text, Oid::INVALID, -1) }) {
        Err(error) if !error.is_in(ERRCODE_DATA_EXCEPTION) => error.resume(),
        outcome => outcome.ok(),
    }
}
