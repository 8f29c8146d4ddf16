//! Notices and warnings. Of a build's warnings, a statement raises only a few of each kind.

use std::cell::Cell;

use pgrx::pg_sys::panic::ErrorReport;
use pgrx::{PgLogLevel, PgSqlErrorCode as Code, pg_sys};

use super::context::{after_statement, statement_start};
use super::report::report;
use crate::build::Warning;

const WARNINGS_PER_KIND: u8 = 5;

thread_local! {
    /// When the statement that last warned started, and its warnings by kind.
    static RAISED: Cell<Option<(i64, [u8; Warning::KINDS])>> = const { Cell::new(None) };
}

pub fn warn(warnings: &[Warning]) {
    for warning in warnings {
        let now = statement_start();
        let (_, mut counts) = RAISED.get().filter(|&(then, _)| then == now).unwrap_or_else(|| {
            after_statement(|| RAISED.set(None));
            Default::default()
        });
        if counts[warning.kind()] == WARNINGS_PER_KIND {
            continue;
        }
        counts[warning.kind()] += 1;
        RAISED.set(Some((now, counts)));
        let mut report =
            report(Code::ERRCODE_WARNING, &warning.to_string(), warning.hint().as_deref());
        if counts[warning.kind()] == WARNINGS_PER_KIND {
            report = report.set_detail("This statement shows no further warnings of this kind.");
        }
        tell(PgLogLevel::WARNING, report);
    }
}

pub fn notice(message: &str, hint: Option<&str>) {
    tell(PgLogLevel::NOTICE, report(Code::ERRCODE_SUCCESSFUL_COMPLETION, message, hint));
}

pub fn warning(message: &str, hint: Option<&str>) {
    tell(PgLogLevel::WARNING, report(Code::ERRCODE_WARNING, message, hint));
}

fn tell(level: PgLogLevel, report: ErrorReport) {
    // SAFETY: a message checks for interrupts, and so may raise an error.
    unsafe { pg_sys::ffi::pg_guard_ffi_boundary(|| report.report(level)) };
}
