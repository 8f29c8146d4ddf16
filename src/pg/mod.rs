//! The boundary with PostgreSQL, and the only `unsafe`.
//!
//! `functions/` holds what SQL calls. The other files make the server's
//! interfaces safe for it, on one condition: each function takes its arguments
//! as the types that the install script declares.
//!
//! pgrx turns the server's errors into panics and back, so destructors run.

mod answer;
mod buffer;
mod call;
mod datum;
mod dialect;
mod functions;
mod open_values;
mod report;
mod set;
mod site;
mod spatial;
mod toast;
mod zone;

::pgrx::pg_module_magic!();

/// What a SQL function gives: a value, NULL or an error.
type Outcome = crate::error::Result<Option<pgrx::pg_sys::Datum>>;

/// Exports each `fn(&Call) -> Outcome` to the server under its own name.
/// Installed databases refer to these names, so a released one never changes.
macro_rules! export {
    ($($name:ident),+ $(,)?) => {$(
        const _: () = {
            use ::pgrx::pg_sys;

            #[unsafe(export_name = stringify!($name))]
            unsafe extern "C-unwind" fn entry(info: pg_sys::FunctionCallInfo) -> pg_sys::Datum {
                // SAFETY: the server passes the call in progress.
                unsafe { $crate::pg::call::Call::run(info, $name) }
            }

            #[unsafe(export_name = concat!("pg_finfo_", stringify!($name)))]
            extern "C" fn convention() -> &'static pg_sys::Pg_finfo_record {
                &pg_sys::Pg_finfo_record { api_version: 1 }
            }
        };
    )+};
}
use export;

/// The value in an `Option`, or else the function gives NULL or no rows.
macro_rules! or_null {
    ($option:expr) => {
        match $option {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}
use or_null;
