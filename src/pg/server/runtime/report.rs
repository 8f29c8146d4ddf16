//! Errors, warnings and notices, and cancellation.

use std::cell::RefCell;
use std::mem::{Discriminant, discriminant};

use pgrx::pg_sys::panic::{CaughtError, ErrorReport, ErrorReportWithLevel};
use pgrx::{PgLogLevel, PgSqlErrorCode as Code, pg_sys};

use super::allocator::{RESERVE_BYTES, restock};
use super::context::{free_after_statement, statement};
use crate::build::Warning;
use crate::error::{Error, Refusal};

/// Messages quote what users gave.
const LONGEST_MESSAGE: usize = 500;
/// One about a file may list its columns.
const LONGEST_LIST: usize = 4000;
/// In one statement.
const WARNINGS_PER_KIND: usize = 5;

/// pgrx captures a backtrace for every panic, and the server's errors and ours
/// are panics too. Formatting one takes memory and a lock, so running out of
/// memory could hang the backend. Only a bug gets one.
pub fn capture_no_backtrace_for_expected_errors() {
    let capture = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let cause = panic.payload();
        if !(cause.is::<CaughtError>()
            || cause.is::<ErrorReport>()
            || cause.is::<ErrorReportWithLevel>())
        {
            capture(panic);
        }
    }));
}

pub fn poll_memory() {
    if !restock() {
        raise(Error::OutOfMemory(RESERVE_BYTES));
    }
}

/// Stops the statement if it was cancelled, has timed out or is out of memory.
pub fn poll() {
    poll_memory();
    // SAFETY: a signal handler sets the flag, so each poll must read it anew.
    unsafe {
        if (&raw const pg_sys::InterruptPending).read_volatile() != 0 {
            pg_sys::ProcessInterrupts();
        }
    }
}

fn code(error: &Error) -> Code {
    match error {
        Error::Text { .. } => Code::ERRCODE_INVALID_TEXT_REPRESENTATION,
        Error::Binary(_) => Code::ERRCODE_INVALID_BINARY_REPRESENTATION,
        Error::TooManyFixes | Error::TooLargeForJson(_) => Code::ERRCODE_PROGRAM_LIMIT_EXCEEDED,
        Error::Refused { why, .. } => match why {
            Refusal::Argument => Code::ERRCODE_INVALID_PARAMETER_VALUE,
            Refusal::Syntax => Code::ERRCODE_INVALID_TEXT_REPRESENTATION,
            Refusal::BadFile => Code::ERRCODE_BAD_COPY_FILE_FORMAT,
            Refusal::Limit => Code::ERRCODE_PROGRAM_LIMIT_EXCEEDED,
            Refusal::State => Code::ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
            Refusal::Rights => Code::ERRCODE_INSUFFICIENT_PRIVILEGE,
            Refusal::Isolation => Code::ERRCODE_INVALID_TRANSACTION_STATE,
            Refusal::Failure => Code::ERRCODE_DATA_EXCEPTION,
        },
        Error::Busy(_) => Code::ERRCODE_LOCK_NOT_AVAILABLE,
        Error::NewerFormat(_) | Error::Misuse(_) => Code::ERRCODE_FEATURE_NOT_SUPPORTED,
        Error::File(_) => Code::ERRCODE_IO_ERROR,
        Error::Damaged(_) => Code::ERRCODE_DATA_CORRUPTED,
        Error::OutOfMemory(_) => Code::ERRCODE_OUT_OF_MEMORY,
    }
}

#[cold]
fn raise(error: Error) -> ! {
    std::panic::panic_any(report(code(&error), &error.to_string(), error.hint()))
}

/// Raises a function's error. From version 16 on, callers of an input function, such as
/// `pg_input_is_valid` and `COPY`, may ask to be told of it instead. They then get NULL.
///
/// # Safety
/// `_call` is the call in progress.
#[cold]
pub unsafe fn refuse(_call: pg_sys::FunctionCallInfo, error: Error) -> Option<pg_sys::Datum> {
    #[cfg(not(any(feature = "pg14", feature = "pg15")))]
    // SAFETY: it fills in the context as `nodes/miscnodes.h` says, in the current memory context.
    unsafe {
        use pg_sys::{AsPgCStr, ErrorSaveContext, NodeTag::T_ErrorSaveContext};

        let soft = super::node::cast::<ErrorSaveContext>((*_call).context, T_ErrorSaveContext);
        if let Some(soft) = soft.filter(|_| !matches!(error, Error::OutOfMemory(_))) {
            soft.error_occurred = true;
            if soft.details_wanted {
                let report = report(code(&error), &error.to_string(), error.hint());
                let mut data = pgrx::PgBox::<pg_sys::ErrorData>::alloc0();
                (data.elevel, data.sqlerrcode) = (pgrx::PgLogLevel::ERROR as _, code(&error) as _);
                (data.message, data.hint) =
                    (report.message().as_pg_cstr(), report.hint().as_pg_cstr());
                soft.error_data = data.into_pg();
            }
            return None;
        }
    }
    raise(error)
}

fn report(code: Code, message: &str, hint: Option<&str>) -> ErrorReport {
    let longest =
        if code == Code::ERRCODE_BAD_COPY_FILE_FORMAT { LONGEST_LIST } else { LONGEST_MESSAGE };
    // SAFETY: it reads a setting.
    let is_utf8 = unsafe { pg_sys::GetDatabaseEncoding() } == pg_sys::pg_enc::PG_UTF8 as i32;
    let printable = |c: char| match c {
        _ if c.is_control() => ' ',
        _ if c.is_ascii() || is_utf8 => c,
        _ => '?',
    };
    let cut = message.chars().nth(longest).map_or("", |_| "...");
    let message: String = message.chars().take(longest).map(printable).collect();
    let report = ErrorReport::new(code, message + cut, "hotspot");
    match hint {
        Some(hint) => report.set_hint(String::from_iter(hint.chars().map(printable))),
        None => report,
    }
}

pub fn warn(warnings: &[Warning]) {
    for warning in warnings {
        free_after_statement();
        let (statement, kind) = (statement(), discriminant(warning));
        let raised = statement.get::<RefCell<Vec<Discriminant<Warning>>>>();
        let earlier = raised.borrow().iter().filter(|&&other| other == kind).count();
        if earlier == WARNINGS_PER_KIND {
            continue;
        }
        raised.borrow_mut().push(kind);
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
