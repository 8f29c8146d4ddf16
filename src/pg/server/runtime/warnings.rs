//! Warnings, of which a statement raises only a few of each kind.

use std::cell::Cell;

use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::{PgLogLevel, PgSqlErrorCode as Code, pg_sys};

use super::context::place_in;
use super::report::report;
use crate::build::Warning;

const WARNINGS_PER_KIND: u8 = 5;

thread_local! {
    /// When the statement that last warned started, and its warnings by kind.
    static RAISED: Cell<Option<(i64, [u8; Warning::KINDS])>> = const { Cell::new(None) };
}

/// Resets the count when it is dropped.
#[derive(Default)]
struct Statement;

impl Drop for Statement {
    fn drop(&mut self) {
        RAISED.set(None);
    }
}

pub fn warn(warnings: &[Warning]) {
    for warning in warnings {
        let number = count(warning);
        if number > WARNINGS_PER_KIND {
            continue;
        }
        let mut report =
            report(Code::ERRCODE_WARNING, &warning.to_string(), warning.hint().as_deref());
        if number == WARNINGS_PER_KIND {
            report = report.set_detail("This statement shows no further warnings of this kind.");
        }
        // SAFETY: a warning checks for interrupts, and so may raise an error.
        unsafe { pg_guard_ffi_boundary(|| report.report(PgLogLevel::WARNING)) };
    }
}

/// Counts a warning, and returns its number among its kind in this statement.
///
/// Statements that arrive in one message share their start time, but each has
/// its own portal.
fn count(warning: &Warning) -> u8 {
    // SAFETY: the active portal, if there is one, lives while it runs.
    let (now, portal) = unsafe {
        let now = pg_sys::GetCurrentStatementStartTimestamp();
        (now, pg_sys::ActivePortal.as_ref())
    };
    let mut counts = [0; Warning::KINDS];
    match (RAISED.get(), portal) {
        (Some((then, raised)), _) if then == now => counts = raised,
        // SAFETY: the portal's context is live.
        (_, Some(portal)) => _ = unsafe { place_in::<Statement>(portal.portalContext) },
        _ => {}
    }
    counts[warning.kind()] = counts[warning.kind()].saturating_add(1);
    RAISED.set(Some((now, counts)));
    counts[warning.kind()]
}
