//! How a Rust function's result gets to SQL.

use pgrx::pg_sys::Datum;

use super::call::{Call, Outcome};
use super::signature::Sql;
use crate::error::Result;

/// Where a value goes.
#[derive(Clone, Copy)]
pub struct Target<'call> {
    pub(in crate::pg::server) call: Call<'call>,
    /// Whether it is a field of the result. Only the last field may be a row.
    pub(in crate::pg::server) is_field: bool,
}

impl Target<'_> {
    #[inline]
    pub fn field(self) -> Self {
        Self { is_field: true, ..self }
    }
}

/// The type of a result, or of a field of one.
pub trait Returned<'call>: Sized {
    const SQL: Sql;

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
            const SQL: Sql = T::SQL;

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
        impl<'call> $crate::pg::server::calls::returned::Returned<'call> for $type {
            const SQL: $crate::pg::server::calls::signature::Sql =
                $crate::pg::server::calls::signature::Sql::Is($sql);

            #[inline]
            unsafe fn give(
                self,
                $target: $crate::pg::server::calls::returned::Target<'call>,
            ) -> $crate::pg::server::calls::call::Outcome {
                let $value = self;
                $body
            }
        }
    };
}
pub(crate) use returned;

returned!("void" <= (), |(), _| Ok(Some(Datum::null())));
