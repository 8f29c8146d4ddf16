//! How a Rust function's result gets to SQL.

use super::call::{Call, Outcome};
use crate::error::Result;

/// Where a value goes.
#[derive(Clone, Copy)]
pub struct Target<'call> {
    pub(super) call: Call<'call>,
    /// Whether it is a field of the result. Only the last field may be a row.
    pub(super) is_field: bool,
}

/// The type of a result, or of a field of one.
pub trait Returned<'call>: Sized {
    /// The SQL type, with `|` between choices. A row's fields are in brackets.
    fn sql() -> String;

    /// The value, in the server's current memory context.
    ///
    /// # Safety
    /// The target has the type that [`Self::sql`] names.
    unsafe fn give(self, target: Target<'call>) -> Outcome;

    /// The next row, if the call only continues a set.
    ///
    /// # Safety
    /// As for [`Self::give`].
    #[inline]
    unsafe fn resume(_: Call<'call>) -> Option<Outcome> {
        None
    }
}

/// Passes on what a wrapper holds.
macro_rules! wrapper {
    ($wrapper:ident, $content:expr) => {
        impl<'call, T: Returned<'call>> Returned<'call> for $wrapper<T> {
            fn sql() -> String {
                T::sql()
            }

            #[inline]
            unsafe fn give(self, target: Target<'call>) -> Outcome {
                let content: fn(Self) -> Result<Option<T>> = $content;
                // SAFETY: as the caller promises.
                content(self)?.map_or(Ok(None), |value| unsafe { value.give(target) })
            }

            #[inline]
            unsafe fn resume(call: Call<'call>) -> Option<Outcome> {
                // SAFETY: as the caller promises.
                unsafe { T::resume(call) }
            }
        }
    };
}
wrapper!(Option, Ok);
wrapper!(Result, |result| result.map(Some));

/// Makes a type a result. The body turns it into an [`Outcome`] of that SQL
/// type, and may be `unsafe`.
macro_rules! returned {
    ($sql:literal <= $type:ty, |$value:pat_param, $target:pat_param| $body:expr) => {
        impl<'call> $crate::pg::server::returned::Returned<'call> for $type {
            fn sql() -> String {
                $sql.into()
            }

            #[inline]
            unsafe fn give(
                self,
                $target: $crate::pg::server::returned::Target<'call>,
            ) -> $crate::pg::server::call::Outcome {
                let $value = self;
                $body
            }
        }
    };
}
pub(super) use returned;
