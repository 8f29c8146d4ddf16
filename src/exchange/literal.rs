//! The one validator behind text and binary input. Unlike rows, a literal may
//! hold no fix that a build would leave out.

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

/// Builds from usable fixes in any order, of which there is at least one.
/// `refuse` makes the error for a time with two positions.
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
