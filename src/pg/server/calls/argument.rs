//! How a Rust function gets its arguments from SQL.

use pgrx::pg_sys::Datum;

use super::call::Call;
use super::signature::join;
use crate::error::{Error, Result};

/// A type that a parameter can have. If the argument is NULL and the type is not an `Option`, the
/// function is not run, and gives NULL or no rows.
pub trait Argument<'call>: Sized {
    /// The SQL types of the arguments that it takes.
    const SQL: &'static str;

    /// Takes as many arguments as [`Self::SQL`] names. `None` is NULL.
    ///
    /// # Safety
    /// The next arguments have those types.
    unsafe fn take(call: &mut Call<'call>) -> Result<Option<Self>>;
}

/// `None` for NULL, and in an overload without the argument.
impl<'call, T: Argument<'call>> Argument<'call> for Option<T> {
    const SQL: &'static str = join(&["[", T::SQL, "]"]).as_str();

    #[inline(always)]
    unsafe fn take(call: &mut Call<'call>) -> Result<Option<Self>> {
        // SAFETY: as the caller promises.
        unsafe { T::take(call).map(Some) }
    }
}

/// Refuses NULL for an argument.
#[inline]
pub fn required<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| Error::parameter(format!("{name} must not be null")))
}

/// Lets a type be a parameter. The body gives a `Result<Option<Self>>`, and may be `unsafe`. It
/// gets either the call, to take its arguments itself, or also one datum, which is not NULL.
macro_rules! argument {
    ($sql:literal => $type:ty, |$datum:ident, $call:pat_param| $body:expr) => {
        argument!($sql => $type, |call| match (call.datum(), *call) {
            (Some($datum), $call) => $body,
            (None, _) => Ok(None),
        });
    };
    ($sql:literal => $type:ty, |$call:ident| $body:expr) => {
        impl<'call> $crate::pg::server::calls::Argument<'call> for $type {
            const SQL: &'static str = $sql;

            #[inline(always)]
            unsafe fn take(
                $call: &mut $crate::pg::server::calls::Call<'call>,
            ) -> $crate::error::Result<Option<Self>> {
                $body
            }
        }
    };
}
pub(crate) use argument;

/// An address that the server passes. Only the function's declaration says what is there.
pub struct Internal(pub Datum);

argument!("internal" => Internal, |datum, _| Ok(Some(Internal(datum))));
