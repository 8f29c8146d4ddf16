//! Rows as results.

use std::cell::Cell;

use pgrx::PgMemoryContexts;
use pgrx::pg_sys::{self, Datum, TupleDesc};

use super::call::{Call, Outcome};
use crate::error::{Error, Result};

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

/// # Safety
/// The fields have the types of the row's, and none is toasted.
pub unsafe fn form<const N: usize>(call: Call, fields: [Option<Datum>; N]) -> Outcome {
    let known = &call.kept::<RowTypes>().0[usize::from(call.is_field)];
    if known.get().is_null() {
        known.set(row_type(call)?);
    }
    let mut nulls = fields.map(|field| field.is_none());
    let mut values = fields.map(|field| field.unwrap_or(Datum::null()));
    // SAFETY: there is one value for each field.
    unsafe {
        if (*known.get()).natts as usize != N {
            return Err(Error::Misuse("the fields of the result type have been altered"));
        }
        let tuple = pg_sys::heap_form_tuple(known.get(), values.as_mut_ptr(), nulls.as_mut_ptr());
        Ok(Some((*tuple).t_data.into()))
    }
}

/// Makes types results that are rows. The pattern names what the columns are made from, and
/// `struct` declares a type that holds several such things. The columns have the names, types and
/// order of the function's `OUT` parameters, or of its composite type. A test compares them.
macro_rules! row {
    ($($visible:vis struct $name:ident($($type:ty),+) = |$($part:pat_param),+| $columns:tt)+) => {$(
        $visible struct $name($(pub $type),+);
        row!($name = |$name($($part),+)| $columns);
    )+};
    ($name:ty = |$whole:pat_param| { $($field:ident: $type:ty = $value:expr,)+ }) => {
        #[allow(unsafe_code)]
        const _: () = {
            use $crate::pg::server::calls::{Returned, form, join, returned};

            const SQL: &str =
                join(&["(", $(stringify!($field), " ", <$type as Returned>::SQL, ",",)+ ")"]).as_str();

            returned!(SQL => $name, |$whole, call| {
                let ($($field,)+): ($($type,)+) = ($($value,)+);
                // SAFETY: the result has these columns, and every value is fresh.
                unsafe { form(call, [$($field.give(call.field())?),+]) }
            });
        };
    };
}
pub(crate) use row;
