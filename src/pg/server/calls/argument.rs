//! How a Rust function gets its arguments from SQL.

use pgrx::pg_sys::Datum;

use super::call::Call;
use super::signature::Sql;
use crate::error::{Error, Result};

/// The arguments of a call that have not been taken yet.
pub struct Arguments<'call> {
    pub(in crate::pg::server) call: Call<'call>,
    pub(in crate::pg::server) position: usize,
    /// Fetches an argument of a window function, whose arguments are not in the call. Each value
    /// lasts until the next is fetched.
    pub(in crate::pg::server) fetch: Option<&'call dyn Fn(usize) -> Option<Datum>>,
}

impl Arguments<'_> {
    #[inline]
    pub(in crate::pg::server) fn next(&mut self) -> Option<Datum> {
        self.position += 1;
        match self.fetch {
            None => self.call.datum(self.position - 1),
            Some(fetch) => fetch(self.position - 1),
        }
    }
}

/// A type that a parameter can have. If the argument is NULL and the type is not an `Option`, the
/// function is not run, and gives NULL or no rows.
pub trait Argument<'call>: Sized {
    /// The SQL types of the arguments that it takes.
    const SQL: Sql;

    /// Takes as many arguments as [`Self::SQL`] names. `None` is NULL.
    ///
    /// # Safety
    /// The next arguments have those types.
    unsafe fn take(arguments: &mut Arguments<'call>) -> Result<Option<Self>>;
}

/// `None` for NULL, and in an overload without the argument.
impl<'call, T: Argument<'call>> Argument<'call> for Option<T> {
    const SQL: Sql = Sql::Joined(&[Sql::Is("["), T::SQL, Sql::Is("]")]);

    #[inline(always)]
    unsafe fn take(arguments: &mut Arguments<'call>) -> Result<Option<Self>> {
        // SAFETY: as the caller promises.
        unsafe { T::take(arguments).map(Some) }
    }
}

/// Five arguments that belong together, and are NULL if any of them is.
impl<'call, A, B, C, D, E> Argument<'call> for (A, B, C, D, E)
where
    A: Argument<'call>,
    B: Argument<'call>,
    C: Argument<'call>,
    D: Argument<'call>,
    E: Argument<'call>,
{
    const SQL: Sql = Sql::Joined(&[
        A::SQL,
        Sql::AND,
        B::SQL,
        Sql::AND,
        C::SQL,
        Sql::AND,
        D::SQL,
        Sql::AND,
        E::SQL,
    ]);

    #[inline]
    unsafe fn take(all: &mut Arguments<'call>) -> Result<Option<Self>> {
        // SAFETY: as the caller promises.
        match unsafe { (A::take(all)?, B::take(all)?, C::take(all)?, D::take(all)?, E::take(all)?) }
        {
            (Some(a), Some(b), Some(c), Some(d), Some(e)) => Ok(Some((a, b, c, d, e))),
            _ => Ok(None),
        }
    }
}

/// An argument for which leaving it out differs from passing NULL.
pub struct Omissible<T>(Option<Option<T>>);

impl<T> Omissible<T> {
    /// The argument, or `default` in an overload without it.
    pub fn or(self, default: T) -> Option<T> {
        self.0.unwrap_or(Some(default))
    }
}

impl<'call, T: Argument<'call>> Argument<'call> for Omissible<T> {
    const SQL: Sql = Option::<T>::SQL;

    unsafe fn take(arguments: &mut Arguments<'call>) -> Result<Option<Self>> {
        let is_given = arguments.position < arguments.call.count();
        // SAFETY: as the caller promises.
        let value = unsafe { T::take(arguments)? };
        Ok(Some(Self(is_given.then_some(value))))
    }
}

/// Refuses NULL for an argument.
#[inline]
pub fn required<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| Error::parameter(format!("{name} must not be null")))
}

/// Lets a type be a parameter that takes one SQL argument. The body turns a datum of that SQL type,
/// which is not NULL, into a `Result<Option<Self>>`. It may be `unsafe`.
macro_rules! argument {
    ($sql:literal => $type:ty, |$datum:ident, $call:pat_param| $body:expr) => {
        impl<'call> $crate::pg::server::calls::argument::Argument<'call> for $type {
            const SQL: $crate::pg::server::calls::signature::Sql =
                $crate::pg::server::calls::signature::Sql::Is($sql);

            #[inline(always)]
            unsafe fn take(
                arguments: &mut $crate::pg::server::calls::argument::Arguments<'call>,
            ) -> $crate::error::Result<Option<Self>> {
                let (Some($datum), $call) = (arguments.next(), arguments.call) else {
                    return Ok(None);
                };
                $body
            }
        }
    };
}
pub(crate) use argument;
