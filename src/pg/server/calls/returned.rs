//! How a Rust function's result gets to SQL.

use pgrx::pg_sys::Datum;

use super::argument::Internal;
use super::call::{Call, Outcome};
use crate::error::Result;

/// Where a value goes.
#[derive(Clone, Copy)]
pub struct Target<'call> {
    pub call: Call<'call>,
    /// Whether it is a field of the result. Only the last field may be a row.
    pub is_field: bool,
}

/// The type of a result, or of a field of one.
pub trait Returned<'call>: Sized {
    const SQL: &'static str;

    /// The value, in the server's current memory context.
    ///
    /// # Safety
    /// The target has the type that [`Self::SQL`] names.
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

/// Lets a wrapper type be a result, by returning the value inside it.
macro_rules! wrapper {
    ($wrapper:ident, $content:expr) => {
        impl<'call, T: Returned<'call>> Returned<'call> for $wrapper<T> {
            const SQL: &'static str = T::SQL;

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
    ($sql:expr => $type:ty, |$value:pat_param, $target:pat_param| $body:expr) => {
        impl<'call> $crate::pg::server::calls::Returned<'call> for $type {
            const SQL: &'static str = $sql;

            #[inline]
            unsafe fn give(
                self,
                $target: $crate::pg::server::calls::Target<'call>,
            ) -> $crate::pg::server::calls::Outcome {
                let $value = self;
                $body
            }
        }
    };
}
pub(crate) use returned;

returned!("void" => (), |(), _| Ok(Some(Datum::null())));
returned!("internal" => Internal, |Internal(datum), _| Ok(Some(datum)));
