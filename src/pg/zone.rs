//! Time zones, from the server's own rules.

use std::ffi::CString;

use pgrx::pg_sys;

use crate::calendar::UNIX_EPOCH_OFFSET;
use crate::error::{Error, Result};
use crate::query::Zone;

/// The server keeps a zone until the session ends.
pub struct ServerZone(*const pg_sys::pg_tz);

impl ServerZone {
    /// Takes the names that the `TimeZone` setting takes.
    pub fn named(name: &str) -> Result<Self> {
        let text = CString::new(name.trim()).ok().filter(|text| !text.is_empty());
        // SAFETY: it reads the name, and gives null for one that it does not know.
        match text.map(|text| unsafe { pg_sys::pg_tzset(text.as_ptr()) }) {
            Some(zone) if !zone.is_null() => Ok(Self(zone)),
            _ => Err(Error::with_hint(
                format!("unknown time zone \"{name}\""),
                "Use a name from pg_timezone_names, such as 'Europe/Amsterdam'.",
            )),
        }
    }
}

impl Zone for ServerZone {
    fn offset_at(&self, t: i64) -> Result<(i64, i64)> {
        let unix_time = t + UNIX_EPOCH_OFFSET;
        let (mut offset, mut change, mut next_offset, mut is_dst, mut next_is_dst) =
            Default::default();
        // SAFETY: every pointer is to a live value.
        let found = unsafe {
            pg_sys::pg_next_dst_boundary(
                &unix_time,
                &mut offset,
                &mut is_dst,
                &mut change,
                &mut next_offset,
                &mut next_is_dst,
                self.0,
            )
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
