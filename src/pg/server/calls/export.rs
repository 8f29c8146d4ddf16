//! Offering ordinary Rust functions to the server.

use super::call::{Call, Outcome};
use super::set;
use super::signature::{Argument, Returned, join};
use crate::pg::server::runtime::{free_after_statement, guarded, has_grown, poll_memory, refuse};

pub use pgrx::pg_sys::{Datum, FunctionCallInfo, Pg_finfo_record};

/// A Rust function whose parameters and result have SQL types.
pub trait Function<'call, Parameters> {
    /// As `first,second, -> result`.
    const SQL: &'static str;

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
    (@with $($parameter:ident)*) => {
        impl<'call, F, R, $($parameter),*> Function<'call, ($($parameter,)*)> for F
        where
            F: FnOnce($($parameter),*) -> R,
            R: Returned<'call>,
            $($parameter: Argument<'call>),*
        {
            const SQL: &'static str = join(&[$($parameter::SQL, ",",)* " -> ", R::SQL]).as_str();

            unsafe fn invoke(self, mut call: Call<'call>) -> Outcome {
                // SAFETY: as the caller promises.
                unsafe {
                    let result = self($(match $parameter::take(&mut call)? {
                        Some(value) => value,
                        None => return Ok(None),
                    }),*);
                    result.give(call)
                }
            }
        }
    };
}
functions!(P1 P2 P3 P4 P5 P6 P7 P8 P9 P10 P11 P12 P13 P14 P15 P16 P17 P18 P19 P20);

/// Runs `body`, and raises its error or panic as the server's.
///
/// # Safety
/// `info` is the call in progress.
pub unsafe fn run(info: FunctionCallInfo, body: impl FnOnce(Call<'_>) -> Outcome) -> Datum {
    // SAFETY: this frame has nothing to drop when the guard raises an error.
    unsafe {
        guarded(|| {
            poll_memory();
            let call = Call::new(info);
            let result = set::resume(call).unwrap_or_else(|| body(call));
            let result = result.unwrap_or_else(|error| refuse(info, error));
            if has_grown() {
                free_after_statement();
            }
            (*info).isnull = result.is_none();
            result.unwrap_or(Datum::null())
        })
    }
}

pub const fn signature<'call, P, F: Function<'call, P>>(_: &F) -> &'static str {
    F::SQL
}

/// Exports each function under its own name. A database that is not yet updated may call it with
/// the arguments of an earlier release, so a function whose arguments change type needs a new name.
macro_rules! export {
    ($($name:ident),+ $(,)?) => {$(
        #[allow(unsafe_code)]
        const _: () = {
            use $crate::pg::server::calls::{
                Datum, Function, FunctionCallInfo, Joined, Pg_finfo_record, join, run, signature,
            };

            #[unsafe(export_name = stringify!($name))]
            unsafe extern "C-unwind" fn entry(info: FunctionCallInfo) -> Datum {
                // SAFETY: the server passes the call in progress, and the scripts declare
                // the function with its signature.
                unsafe { run(info, |call| Function::invoke($name, call)) }
            }

            #[unsafe(export_name = concat!("pg_finfo_", stringify!($name)))]
            extern "C" fn convention() -> &'static Pg_finfo_record {
                &Pg_finfo_record { api_version: 1 }
            }

            #[used]
            static DECLARED: Joined =
                join(&["\nexport ", stringify!($name), ": ", signature(&$name), "\n"]);
        };
    )+};
}
pub(crate) use export;
