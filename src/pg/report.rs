//! Errors, warnings and cancellation.

use std::cell::Cell;
use std::ffi::c_void;

use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::panic::ErrorReport;
use pgrx::{PgLogLevel, PgSqlErrorCode as Code, pg_sys};

use super::Outcome;
use super::call::Call;
use super::site::on_reset;
use crate::build::Warning;
use crate::error::Error;

const WARNINGS_PER_KIND: u8 = 5;
/// Messages quote what users gave, which may be a gigabyte.
const LONGEST_MESSAGE: usize = 500;

thread_local! {
    /// When the statement that last warned started, and its warnings by kind.
    static RAISED: Cell<Option<(i64, [u8; Warning::KINDS])>> = const { Cell::new(None) };
}

/// Stops the statement if it was cancelled or has timed out.
pub fn poll() {
    // SAFETY: a signal handler sets the flag, so each poll must read it anew.
    unsafe {
        if (&raw const pg_sys::InterruptPending).read_volatile() != 0 {
            pg_sys::ProcessInterrupts();
        }
    }
}

fn code(error: &Error) -> Code {
    match error {
        Error::Parameter { .. } => Code::ERRCODE_INVALID_PARAMETER_VALUE,
        Error::Text { .. } => Code::ERRCODE_INVALID_TEXT_REPRESENTATION,
        Error::Binary(_) => Code::ERRCODE_INVALID_BINARY_REPRESENTATION,
        Error::TooManyFixes | Error::TooLong | Error::TooLargeForJson(_) => {
            Code::ERRCODE_PROGRAM_LIMIT_EXCEEDED
        }
        Error::NewerFormat(_) => Code::ERRCODE_FEATURE_NOT_SUPPORTED,
        Error::Damaged(_) => Code::ERRCODE_DATA_CORRUPTED,
        Error::OutOfMemory(_) => Code::ERRCODE_OUT_OF_MEMORY,
    }
}

#[cold]
pub fn raise(error: Error) -> ! {
    std::panic::panic_any(report(code(&error), &error.to_string(), error.hint()))
}

/// Refuses an input function's text. From version 16 on, callers such as
/// `pg_input_is_valid` and `COPY` may ask to be told without an error.
#[cfg(not(any(feature = "pg14", feature = "pg15")))]
pub fn refuse_input(call: &Call, error: Error) -> Outcome {
    use std::ffi::{CString, c_char, c_int};

    unsafe extern "C-unwind" {
        fn errcode(code: c_int) -> c_int;
        fn errmsg(format: *const c_char, ...) -> c_int;
        fn errhint(format: *const c_char, ...) -> c_int;
    }
    let report = report(code(&error), &error.to_string(), error.hint());
    let message = CString::new(report.message()).unwrap_or_default();
    let hint = report.hint().and_then(|hint| CString::new(hint).ok());
    // SAFETY: this is the server's `errsave` macro, for a context of its kind.
    unsafe {
        let context = (*call.0).context;
        let is_soft =
            context.as_ref().is_some_and(|node| node.type_ == pg_sys::NodeTag::T_ErrorSaveContext);
        if !is_soft || matches!(error, Error::OutOfMemory(_)) {
            return Err(error);
        }
        if pg_sys::errsave_start(context, std::ptr::null()) {
            pg_guard_ffi_boundary(|| {
                errcode(code(&error) as c_int);
                errmsg(c"%s".as_ptr(), message.as_ptr());
                if let Some(hint) = &hint {
                    errhint(c"%s".as_ptr(), hint.as_ptr());
                }
            });
            pg_sys::errsave_finish(
                context,
                c"report.rs".as_ptr(),
                line!() as c_int,
                c"hotspot".as_ptr(),
            );
        }
    }
    Ok(None)
}

#[cfg(any(feature = "pg14", feature = "pg15"))]
pub fn refuse_input(_: &Call, error: Error) -> Outcome {
    Err(error)
}

/// Refuses a call that the executor never makes for the functions as installed.
#[cold]
pub fn misuse(message: &str) -> ! {
    std::panic::panic_any(report(Code::ERRCODE_FEATURE_NOT_SUPPORTED, message, None))
}

pub fn warn(warnings: &[Warning]) {
    for warning in warnings {
        let number = count(warning);
        if number > WARNINGS_PER_KIND {
            continue;
        }
        let mut report = report(Code::ERRCODE_WARNING, &warning.to_string(), warning.hint());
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
    unsafe extern "C-unwind" fn forget(_: *mut c_void) {
        RAISED.set(None);
    }
    // SAFETY: the active portal, if there is one, lives while it runs.
    let (now, portal) = unsafe {
        let now = pg_sys::GetCurrentStatementStartTimestamp();
        (now, pg_sys::ActivePortal.as_ref())
    };
    let mut counts = [0; Warning::KINDS];
    match (RAISED.get(), portal) {
        (Some((then, raised)), _) if then == now => counts = raised,
        // SAFETY: `forget` ignores its argument.
        (_, Some(portal)) => unsafe {
            on_reset(portal.portalContext, forget, std::ptr::null_mut())
        },
        _ => {}
    }
    counts[warning.kind()] = counts[warning.kind()].saturating_add(1);
    RAISED.set(Some((now, counts)));
    counts[warning.kind()]
}

fn report(code: Code, message: &str, hint: Option<&str>) -> ErrorReport {
    // SAFETY: it reads a setting.
    let is_utf8 = unsafe { pg_sys::GetDatabaseEncoding() } == pg_sys::pg_enc::PG_UTF8 as i32;
    let printable = |c: char| match c {
        _ if c.is_control() => ' ',
        _ if c.is_ascii() || is_utf8 => c,
        _ => '?',
    };
    let cut = message.chars().nth(LONGEST_MESSAGE).map_or("", |_| "...");
    let message: String = message.chars().take(LONGEST_MESSAGE).map(printable).collect();
    let report = ErrorReport::new(code, message + cut, "hotspot");
    match hint {
        Some(hint) => report.set_hint(hint),
        None => report,
    }
}
