//! Validation for both text and binary input. An aggregate skips a dirty row, but in a literal the
//! same fix is an error.

use crate::Poll;
use crate::build::{build, put_in_order};
use crate::calendar::{Micros, Utc};
use crate::error::{Error, Result};
use crate::geometry::Fix;
use crate::settings::Settings;

/// Why a literal cannot hold `fix`, if it cannot.
pub fn fault_of(fix: &Fix, settings: &Settings) -> Option<String> {
    (!fix.is_usable(settings.is_lonlat())).then(|| match fix.is_finite() {
        true => {
            format!("longitude or latitude is out of range in {fix}, which may have them swapped")
        }
        false => format!("time or coordinate is not finite in {fix}"),
    })
}

/// Builds a trajectory from one or more usable fixes, in any order. `refuse` makes the error for a
/// time that has two positions.
pub fn build_literal(
    mut fixes: Vec<Fix>,
    settings: Settings,
    poll: Poll,
    refuse: impl FnOnce(Micros, String) -> Error,
) -> Result<Vec<u8>> {
    let (count, conflicts) = put_in_order(&mut fixes, poll)?;
    match conflicts.first {
        Some(t) => Err(refuse(t, format!("different positions at {}", Utc(t)))),
        None => build(&fixes[..count], settings, poll),
    }
}
