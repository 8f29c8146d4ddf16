//! Time zones, from the server's own rules.

use std::ffi::CString;

use pgrx::pg_sys;

use crate::calendar::UNIX_EPOCH_OFFSET;
use crate::error::{Error, Result};
use crate::query::Zone;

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
