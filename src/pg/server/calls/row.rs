//! Rows as results.

use std::cell::Cell;

use pgrx::PgMemoryContexts;
use pgrx::pg_sys::{self, Datum, TupleDesc};

use super::call::Call;
use super::signature::{join, returned};
use crate::error::{Error, Result};

const MOST_COLUMNS: usize = 16;

/// The description of the result, and of the row nested in it.
#[derive(Default)]
struct RowTypes([Cell<TupleDesc>; 2]);

/// The row's composite type. It comes from the call's own catalog entry, and
/// so does not depend on `search_path`.
#[cold]
fn row_type(call: Call) -> Result<TupleDesc> {
    let mut found = std::ptr::null_mut();
    // SAFETY: the call is in progress, and the copy lives as long as the call site
    // that keeps it. The lookup raises an error if the field is no composite.
    unsafe {
        pg_sys::get_call_result_type(call.info, std::ptr::null_mut(), &mut found);
        if found.is_null() {
            return Err(Error::Misuse("function called in a context that cannot accept a row"));
        }
        if call.is_field {
            let last = pg_sys::SPI_gettypeid(found, (*found).natts);
            found = pg_sys::lookup_rowtype_tupdesc_copy(last, -1);
        }
        let mut context = PgMemoryContexts::For(call.function().fn_mcxt);
        Ok(context.switch_to(|_| pg_sys::BlessTupleDesc(pg_sys::CreateTupleDescCopy(found))))
    }
}

/// A type that `row!` has made a row.
pub trait Composite {
    /// As `x float8,y float8,`.
    const LIST: &'static str;

    /// # Safety
    /// The result has these columns.
    unsafe fn fields(self, call: Call) -> Result<impl Iterator<Item = Option<Datum>>>;
}

// SAFETY: the result has these columns, each gets one value, and none of the values is toasted.
returned!(join(&["(", T::LIST, ")"]).as_str() => T where [T: Composite], |row, call| unsafe {
    let known = &call.kept::<RowTypes>().0[usize::from(call.is_field)];
    if known.get().is_null() {
        known.set(row_type(call)?);
    }
    let (mut values, mut nulls) = ([Datum::null(); MOST_COLUMNS], [true; MOST_COLUMNS]);
    let count = row.fields(call.field())?.fold(0, |at, field| {
        (values[at], nulls[at]) = (field.unwrap_or(Datum::null()), field.is_none());
        at + 1
    });
    if (*known.get()).natts as usize != count {
        return Err(Error::Misuse("the fields of the result type have been altered"));
    }
    let tuple = pg_sys::heap_form_tuple(known.get(), values.as_mut_ptr(), nulls.as_mut_ptr());
    Ok(Some((*tuple).t_data.into()))
});

/// Makes types results that are rows. The pattern names what the columns are made from, and
/// `struct` declares a type that holds several such things. The columns have the names, types and
/// order of the function's `OUT` parameters, or of its composite type. A test compares them.
/// `..Other = value` at the end adds the columns of another row.
macro_rules! row {
    ($($visible:vis struct $name:ident($($type:ty),+) = |$($part:pat_param),+| $columns:tt)+) => {$(
        $visible struct $name($(pub $type),+);
        row!($name = |$name($($part),+)| $columns);
    )+};
    ($name:ty = |$whole:pat_param| {
        $($field:ident: $type:ty = $value:expr,)+ $(..$other:ty = $rest:expr,)?
    }) => {
        #[allow(unsafe_code)]
        const _: () = {
            use $crate::error::Result;
            use $crate::pg::server::calls::{Call, Composite, Datum, Returned, join};

            impl Composite for $name {
                const LIST: &'static str =
                    join(&[$(stringify!($field), " ", <$type>::SQL, ",",)+ $(<$other>::LIST)?]).as_str();

                #[inline(always)]
                unsafe fn fields(self, call: Call) -> Result<impl Iterator<Item = Option<Datum>>> {
                    let $whole = self;
                    $(let rest: $other = $rest;)?
                    let ($($field,)+): ($($type,)+) = ($($value,)+);
                    // SAFETY: as the caller promises.
                    let own = unsafe { [$($field.give(call)?),+] };
                    Ok(own.into_iter()$(.chain(unsafe { <$other>::fields(rest, call) }?))?)
                }
            }
        };
    };
}
pub(crate) use row;
