//! Text, times and intervals as this server reads them.

use std::borrow::Cow;
use std::ffi::{CStr, CString};

use pgrx::PgTryBuilder;
use pgrx::pg_sys::panic::CaughtError;
use pgrx::pg_sys::{self, Datum, Oid};

use crate::calendar::{DAY, Micros};
use crate::error::{Error, Result};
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
        Some(fixed_length(unsafe { &*interval.cast_mut_ptr() }, "max_gap"))
    }
}

/// Calls an input function, and gives `None` if it refuses the text. The caller
/// then raises its own error, so no subtransaction is needed to recover.
fn input(function: u32, text: &str) -> Option<Datum> {
    let text = text.split_whitespace().take(LONGEST_FIELD).collect::<Vec<_>>().join(" ");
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

/// The length of an interval, with days of 24 hours. Errors call it `name`.
#[inline]
pub fn fixed_length(interval: &pg_sys::Interval, name: &str) -> Result<Micros> {
    let pg_sys::Interval { time, day, month } = *interval;
    if month != 0 {
        return Err(Error::with_hint(
            match month {
                i32::MAX | i32::MIN => format!("{name} must be finite"),
                _ => format!("{name} must have a fixed length, but has {month} month(s)"),
            },
            "Give it in days or hours, as in '30 days'.",
        ));
    }
    let length = Micros::from(day).checked_mul(DAY).and_then(|days| days.checked_add(time));
    length.ok_or_else(|| Error::parameter(format!("{name} of {day} days is out of range")))
}

/// Text in the database's encoding, as UTF-8.
#[inline]
pub fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    // SAFETY: the conversion reads `bytes`, and returns them or a C string.
    unsafe {
        if bytes.is_ascii() || pg_sys::GetDatabaseEncoding() == pg_sys::pg_enc::PG_SQL_ASCII as i32
        {
            return String::from_utf8_lossy(bytes);
        }
        let utf8 = pg_sys::pg_enc::PG_UTF8 as i32;
        match pg_sys::pg_server_to_any(bytes.as_ptr().cast(), bytes.len() as i32, utf8) {
            same if same.cast_const() == bytes.as_ptr().cast() => String::from_utf8_lossy(bytes),
            converted => CStr::from_ptr(converted).to_string_lossy(),
        }
    }
}
