//! How a Rust function's result gets to SQL.

use pgrx::pg_sys::Datum;

use super::argument::Internal;
use super::call::{Call, Outcome};
use crate::error::Result;

/// The type of a result, or of a field of one.
pub trait Returned<'call>: Sized {
    const SQL: &'static str;

    /// The value, in the server's current memory context.
    ///
    /// # Safety
    /// The result, or its field, has the type that [`Self::SQL`] names.
    unsafe fn give(self, call: Call<'call>) -> Outcome;
}

impl<'call, T: Returned<'call>> Returned<'call> for Option<T> {
    const SQL: &'static str = T::SQL;

    #[inline]
    unsafe fn give(self, call: Call<'call>) -> Outcome {
        // SAFETY: as the caller promises.
        self.map_or(Ok(None), |value| unsafe { value.give(call) })
    }
}

impl<'call, T: Returned<'call>> Returned<'call> for Result<T> {
    const SQL: &'static str = T::SQL;

    #[inline]
    unsafe fn give(self, call: Call<'call>) -> Outcome {
        // SAFETY: as the caller promises.
        unsafe { self?.give(call) }
    }
}

/// Makes a type a result. The body turns it into an [`Outcome`] of that SQL
/// type, and may be `unsafe`.
macro_rules! returned {
    ($sql:expr => $type:ty, |$value:pat_param, $call:pat_param| $body:expr) => {
        impl<'call> $crate::pg::server::calls::Returned<'call> for $type {
            const SQL: &'static str = $sql;

            #[inline]
            unsafe fn give(
                self,
                $call: $crate::pg::server::calls::Call<'call>,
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
