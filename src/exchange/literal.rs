//! Validation for both text and binary input. An aggregate skips a dirty row, but in a literal the
//! same fix is an error.

use crate::build::{assemble, put_in_order};
use crate::calendar::{Micros, Utc};
use crate::error::{Error, Result};
use crate::geometry::{Fix, Span};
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

/// Builds a trajectory from the usable fixes of its path and its strays, each in any order.
/// `refuse` makes the error for a fault at a time.
pub fn build_literal(
    [mut path, mut strays]: [Vec<Fix>; 2],
    settings: Settings,
    refuse: impl FnOnce(Micros, String) -> Error,
) -> Result<Vec<u8>> {
    for fixes in [&mut path, &mut strays] {
        let (count, conflicts) = put_in_order(fixes)?;
        if let Some(t) = conflicts.first {
            return Err(refuse(t, format!("different positions at {}", Utc(t))));
        }
        fixes.truncate(count);
    }
    for &Fix { t, .. } in &strays {
        let fault = if settings.max_speed.is_none() {
            "a stray needs the setting MAX_SPEED".into()
        } else if path.is_empty() {
            "all fixes are strays".into()
        } else if path.binary_search_by_key(&t, |fix| fix.t).is_ok() {
            format!("a stray and another fix are both at {}", Utc(t))
        } else {
            continue;
        };
        return Err(refuse(t, fault));
    }
    let times = path.iter().chain(&strays).map(|fix| fix.t);
    Span::history(times.clone().min().unwrap_or(0), times.max().unwrap_or(0))?;
    assemble(&path, &strays, settings)
}
