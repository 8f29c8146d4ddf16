//! The SQL types that Rust types stand for, as parameters and as results.
//!
//! The library holds each function's signature as a line of text, under no symbol.
//! `tests/server/test_installing.py` finds the lines in the file, and compares them
//! with the catalog. They have the names of `pg_type`, in this notation:
//!
//! | | |
//! | --- | --- |
//! | `float8,text` | Two arguments |
//! | `geometry\|geography` | Either type |
//! | `[text]` | Arguments that an overload may lack |
//! | `(x float8,y float8,)` | A row: `OUT` parameters, or a composite type |
//! | `setof text` | A set |

use pgrx::pg_sys::Datum;

use super::call::{Call, Outcome};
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

pub fn required<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| Error::parameter(format!("{name} must not be null")))
}

/// Lets a type be a parameter. The body gives a `Result<Option<Self>>`, and may be `unsafe`. It
/// gets either the call, to take its arguments itself, or also one datum, which is not NULL.
macro_rules! argument {
    ($sql:expr => $type:ty, |$datum:ident, $call:pat_param| $body:expr) => {
        argument!($sql => $type, |call| match (call.datum(), *call) {
            (Some($datum), $call) => $body,
            (None, _) => Ok(None),
        });
    };
    ($sql:expr => $type:ty $(where [$($generics:tt)+])?, |$call:ident| $body:expr) => {
        impl<'call, $($($generics)+)?> $crate::pg::server::calls::Argument<'call> for $type {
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

/// Lets a type be a parameter that is made from other parameters. It is NULL if one of them is.
macro_rules! derived {
    ($type:ty, |$($part:ident: $part_type:ty),+| $body:expr) => {
        #[allow(unsafe_code)]
        const _: () = {
            use $crate::error::Result;
            use $crate::pg::server::calls::{Argument, Call, join};

            impl<'call> Argument<'call> for $type {
                const SQL: &'static str = join(&[$(",", <$part_type>::SQL),+]).as_str().split_at(1).1;

                #[inline(always)]
                unsafe fn take(call: &mut Call<'call>) -> Result<Option<Self>> {
                    // SAFETY: as the caller promises.
                    match unsafe { ($(<$part_type as Argument>::take(call)?,)+) } {
                        ($(Some($part),)+) => $body.map(Some),
                        _ => Ok(None),
                    }
                }
            }
        };
    };
}
pub(crate) use derived;

// `None` for NULL, and in an overload without the argument.
// SAFETY: the next arguments are those of a `T`.
argument!(join(&["[", T::SQL, "]"]).as_str() => Option<T> where [T: Argument<'call>], |call| {
    unsafe { T::take(call).map(Some) }
});

/// An address that the server passes. Only the function's declaration says what is there.
pub struct Internal(pub Datum);

argument!("internal" => Internal, |datum, _| Ok(Some(Internal(datum))));

/// The type of a result, or of a field of one.
pub trait Returned<'call>: Sized {
    const SQL: &'static str;

    /// The value, in the server's current memory context.
    ///
    /// # Safety
    /// The result, or its field, has the type that [`Self::SQL`] names.
    unsafe fn give(self, call: Call<'call>) -> Outcome;
}

/// Makes a type a result. The body turns it into an [`Outcome`] of that SQL
/// type, and may be `unsafe`.
macro_rules! returned {
    ($sql:expr => $type:ty $(where [$($generics:tt)+])?,
     |$value:pat_param, $call:pat_param| $body:expr) => {
        impl<'call, $($($generics)+)?> $crate::pg::server::calls::Returned<'call> for $type {
            const SQL: &'static str = $sql;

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

// SAFETY: the result of both has the type of a `T`.
returned!(T::SQL => Option<T> where [T: Returned<'call>], |value, call| {
    value.map_or(Ok(None), |value| unsafe { value.give(call) })
});
returned!(T::SQL => Result<T> where [T: Returned<'call>], |value, call| unsafe { value?.give(call) });

// The server ignores the result of an `AFTER` trigger, and that of an event trigger.
returned!("void|trigger|event_trigger" => (), |(), _| Ok(Some(Datum::null())));
returned!("internal" => Internal, |Internal(datum), _| Ok(Some(datum)));

/// Text, and how much of the room it takes. A longer one does not compile.
pub struct Joined([u8; 512], usize);

pub const fn join(mut parts: &[&str]) -> Joined {
    let (mut text, mut length) = ([0; _], 0);
    while let [part, rest @ ..] = parts {
        text.split_at_mut(length).1.split_at_mut(part.len()).0.copy_from_slice(part.as_bytes());
        (length, parts) = (length + part.len(), rest);
    }
    Joined(text, length)
}

impl Joined {
    pub const fn as_str(&self) -> &str {
        let Ok(text) = str::from_utf8(self.0.split_at(self.1).0) else { unreachable!() };
        text
    }
}
