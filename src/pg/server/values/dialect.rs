//! Times and intervals as this server reads them.

use std::ffi::CString;

use pgrx::PgTryBuilder;
use pgrx::pg_sys::panic::CaughtError;
use pgrx::pg_sys::{self, Datum, Oid};

use super::types::Interval;
use crate::calendar::Micros;
use crate::error::Result;
use crate::exchange::text::Dialect;

/// The bits of a SQLSTATE that give its class.
const CLASS: isize = (1 << 12) - 1;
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
    let text = words.join(" ");
    let text = CString::new(text).ok().filter(|text| text.as_bytes().is_ascii())?;
    let (function, text) = (Oid::from(function), text.as_ptr().cast_mut());
    // SAFETY: `function` is an input function, and only reads the text.
    PgTryBuilder::new(|| {
        Some(unsafe { pg_sys::OidInputFunctionCall(function, text, Oid::INVALID, -1) })
    })
    .catch_others(|error| match &error {
        CaughtError::PostgresError(report)
            if report.sql_error_code() as isize & CLASS
                == pgrx::PgSqlErrorCode::ERRCODE_DATA_EXCEPTION as isize =>
        {
            None
        }
        _ => error.rethrow(),
    })
    .execute()
}
