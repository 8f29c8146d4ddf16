//! Times, intervals and time zones as this server reads them.

use std::ffi::CString;

use pgrx::PgSqlErrorCode::ERRCODE_DATA_EXCEPTION;
use pgrx::pg_sys::{self, Datum, Oid};

use super::types::Interval;
use crate::calendar::{Micros, UNIX_EPOCH_OFFSET};
use crate::error::{Error, Result};
use crate::exchange::text::Dialect;
use crate::pg::server::runtime::catch;
use crate::query::Zone;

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

/// The server keeps a zone until the session ends.
pub struct ServerZone(*mut pg_sys::pg_tz);

impl ServerZone {
    /// Takes what the `TimeZone` setting takes: a name, or hours east of Greenwich.
    pub fn named(name: &str) -> Result<Self> {
        let text = CString::new(name.trim()).ok().filter(|text| !text.is_empty());
        // SAFETY: both give null for a zone that they do not know.
        let zone = unsafe {
            let zone = match name.trim().parse::<f64>() {
                Ok(hours) => {
                    (hours.abs() < 168.0).then(|| pg_sys::pg_tzset_offset((-hours * 3600.0) as _))
                }
                Err(_) => text.map(|text| pg_sys::pg_tzset(text.as_ptr())),
            };
            zone.filter(|&zone| !zone.is_null() && pg_sys::pg_tz_acceptable(zone))
        };
        zone.map(Self).ok_or_else(|| {
            let hint = "Use a name from pg_timezone_names, such as 'Europe/Amsterdam'.";
            Error::with_hint(format!("unknown time zone \"{name}\""), hint)
        })
    }
}

impl Zone for ServerZone {
    fn offset_at(&self, t: i64) -> Result<(i64, i64)> {
        let unix_time = t + UNIX_EPOCH_OFFSET;
        let (mut offset, mut change) = Default::default();
        // SAFETY: every pointer is to a live value. What holds after the change is not needed.
        let found = unsafe {
            let find = pg_sys::pg_next_dst_boundary;
            find(&unix_time, &mut offset, &mut 0, &mut change, &mut 0, &mut 0, self.0)
        };
        match found {
            0 => Ok((offset, i64::MAX)),
            1 => Ok((offset, change - UNIX_EPOCH_OFFSET)),
            _ => Err(Error::parameter(format!(
                "the time zone has no rule for Unix time {unix_time}"
            ))),
        }
    }
}
