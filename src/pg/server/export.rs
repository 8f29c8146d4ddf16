//! Offering ordinary Rust functions to the server.

pub use pgrx::pg_sys::{Datum, FunctionCallInfo, Pg_finfo_record};

use super::argument::{Argument, Arguments};
use super::call::{Call, Outcome};
use super::datum;
use super::guard::guarded;
use super::report::raise;
use super::returned::{Returned, Target};

/// A Rust function whose parameters and result have SQL types.
pub trait Function<'call, Parameters> {
    /// As `first,second -> result`.
    fn signature(&self) -> String;

    /// # Safety
    /// The call is of a function that was declared with that signature.
    unsafe fn invoke(self, call: Call<'call>) -> Outcome;
}

macro_rules! functions {
    () => {};
    ($first:ident $($rest:ident)*) => {
        functions!(@with $first $($rest)*);
        functions!($($rest)*);
    };
    (@with $($parameter:ident)+) => {
        impl<'call, F, R, $($parameter),+> Function<'call, ($($parameter,)+)> for F
        where
            F: FnOnce($($parameter),+) -> R,
            R: Returned<'call>,
            $($parameter: Argument<'call>),+
        {
            fn signature(&self) -> String {
                format!("{} -> {}", [$($parameter::sql()),+].join(","), R::sql())
            }

            #[inline]
            unsafe fn invoke(self, call: Call<'call>) -> Outcome {
                let mut arguments = Arguments { call, position: 0, fetch: None };
                // SAFETY: as the caller promises.
                unsafe {
                    if let Some(row) = R::resume(call) {
                        return row;
                    }
                    let result = self($(match $parameter::take(&mut arguments)? {
                        Some(value) => value,
                        None => return Ok(None),
                    }),+);
                    result.give(Target { call, is_field: false })
                }
            }
        }
    };
}
functions!(P1 P2 P3 P4 P5 P6 P7 P8);

/// Runs `body`, and raises its error or panic as the server's.
///
/// # Safety
/// `info` is the call in progress.
#[inline]
pub unsafe fn run(info: FunctionCallInfo, body: impl FnOnce(Call<'_>) -> Outcome) -> Datum {
    // SAFETY: this frame has nothing to drop when the guard raises an error.
    unsafe {
        guarded(|| {
            let result = body(Call::new(info)).unwrap_or_else(|error| raise(error));
            (*info).isnull = result.is_none();
            result.unwrap_or(Datum::null())
        })
    }
}

/// The function's signature as `text`.
pub fn describe<'call, P>(function: impl Function<'call, P>) -> Outcome {
    Ok(Some(datum::varlena(function.signature().as_bytes())))
}

/// Exports each function under its own name. Installed databases refer to these
/// names, so a released one never changes. `signature_of_NAME`, which no script
/// declares, lets a test compare the function with its catalog entry.
macro_rules! export {
    ($($name:ident),+ $(,)?) => {$(
        #[allow(unsafe_code)]
        const _: () = {
            use $crate::pg::server::export::{Function, describe};

            // SAFETY: the scripts declare the function with its signature.
            export!(@symbol stringify!($name), |call| unsafe { Function::invoke($name, call) });
            export!(@symbol concat!("signature_of_", stringify!($name)), |_| describe($name));
        };
    )+};
    (@symbol $symbol:expr, $body:expr) => {
        const _: () = {
            use $crate::pg::server::export::{Datum, FunctionCallInfo, Pg_finfo_record, run};

            #[unsafe(export_name = $symbol)]
            #[allow(unused_unsafe)]
            unsafe extern "C-unwind" fn entry(info: FunctionCallInfo) -> Datum {
                // SAFETY: the server passes the call in progress.
                unsafe { run(info, $body) }
            }

            #[unsafe(export_name = concat!("pg_finfo_", $symbol))]
            extern "C" fn convention() -> &'static Pg_finfo_record {
                &Pg_finfo_record { api_version: 1 }
            }
        };
    };
}
pub(crate) use export;
