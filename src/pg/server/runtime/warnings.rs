//! Notices and warnings. Of a build's warnings, a statement raises only a few of each kind.

use std::cell::{Cell, RefCell};
use std::mem::{Discriminant, discriminant};

use pgrx::pg_sys::panic::ErrorReport;
use pgrx::{PgLogLevel, PgSqlErrorCode as Code, pg_sys};

use super::context::{after_statement, statement_start};
use super::report::report;
use crate::build::Warning;

const WARNINGS_PER_KIND: usize = 5;

thread_local! {
    /// When the statement that last warned started, and the kind of each of its warnings.
    static STARTED: Cell<Option<i64>> = const { Cell::new(None) };
    static RAISED: RefCell<Vec<Discriminant<Warning>>> = const { RefCell::new(Vec::new()) };
}

pub fn warn(warnings: &[Warning]) {
    for warning in warnings {
        let (now, kind) = (Some(statement_start()), discriminant(warning));
        if STARTED.replace(now) != now {
            RAISED.take();
            after_statement(|| STARTED.set(None));
        }
        let earlier = RAISED.with_borrow(|raised| raised.iter().filter(|&&k| k == kind).count());
        if earlier == WARNINGS_PER_KIND {
            continue;
        }
        RAISED.with_borrow_mut(|raised| raised.push(kind));
        let mut report =
            report(Code::ERRCODE_WARNING, &warning.to_string(), warning.hint().as_deref());
        if earlier + 1 == WARNINGS_PER_KIND {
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
