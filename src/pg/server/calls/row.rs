//! Rows as results.

use std::cell::OnceCell;

use pgrx::PgMemoryContexts;
use pgrx::pg_sys::{self, Datum, TupleDesc};

use super::call::Outcome;
use super::returned::Target;
use super::site::kept;
use crate::error::{Error, Result};

/// The description of the result, and of the row nested in it.
#[derive(Default)]
struct RowTypes([OnceCell<TupleDesc>; 2]);

/// The target's composite type. It comes from the call's own catalog entry, and
/// so does not depend on `search_path`.
#[inline]
fn row_type(target: Target) -> Result<TupleDesc> {
    let slot = &kept::<RowTypes>(target.call)?.0[usize::from(target.is_field)];
    match slot.get() {
        Some(known) => Ok(*known),
        None => look_up(target).map(|found| *slot.get_or_init(|| found)),
    }
}

fn look_up(target: Target) -> Result<TupleDesc> {
    let mut found = std::ptr::null_mut();
    // SAFETY: the call is in progress, and the copy lives as long as the site
    // that keeps it. The lookup raises an error if the field is no composite.
    unsafe {
        if target.is_field {
            let outer = row_type(Target { is_field: false, ..target })?;
            let last = pg_sys::SPI_gettypeid(outer, (*outer).natts);
            found = pg_sys::lookup_rowtype_tupdesc_copy(last, -1);
        } else {
            pg_sys::get_call_result_type(target.call.info(), std::ptr::null_mut(), &mut found);
        }
        if found.is_null() {
            return Err(Error::Misuse("function called in a context that cannot accept a row"));
        }
        let mut context = PgMemoryContexts::For((*target.call.function()?).fn_mcxt);
        Ok(context.switch_to(|_| pg_sys::BlessTupleDesc(pg_sys::CreateTupleDescCopy(found))))
    }
}

/// # Safety
/// The fields have the types of the target's, and none is toasted.
#[inline]
pub unsafe fn form<const N: usize>(target: Target, fields: [Option<Datum>; N]) -> Outcome {
    let description = row_type(target)?;
    let mut nulls = fields.map(|field| field.is_none());
    let mut values = fields.map(|field| field.unwrap_or(Datum::null()));
    // SAFETY: there is one value for each field.
    unsafe {
        if (*description).natts as usize != N {
            return Err(Error::Misuse("the fields of the result type have been altered"));
        }
        let tuple = pg_sys::heap_form_tuple(description, values.as_mut_ptr(), nulls.as_mut_ptr());
        Ok(Some((*tuple).t_data.into()))
    }
}

/// Declares structs that are returned as rows. Each holds what its columns are made from, and the
/// patterns after it name those parts. The columns have the names, types and order of the
/// function's `OUT` parameters, or of its composite type. A test compares them.
macro_rules! row {
    ($(
        $visible:vis struct $name:ident($($part_type:ty),+) = |$($part:pat_param),+| {
            $($field:ident: $type:ty = $value:expr,)+
        }
    )+) => {$(
        $visible struct $name($(pub $part_type),+);

        #[allow(unsafe_code)]
        const _: () = {
            use $crate::pg::server::calls::{Outcome, Returned, Target, form, join};

            impl<'call> Returned<'call> for $name {
                const SQL: &'static str =
                    join(&["(", $(stringify!($field), " ", <$type as Returned>::SQL, ",",)+ ")"]).as_str();

                #[inline]
                unsafe fn give(self, target: Target<'call>) -> Outcome {
                    let Self($($part),+) = self;
                    let ($($field,)+): ($($type,)+) = ($($value,)+);
                    let inner = Target { is_field: true, ..target };
                    // SAFETY: as the caller promises, and every value is fresh.
                    unsafe { form(target, [$($field.give(inner)?),+]) }
                }
            }
        };
    )+};
}
pub(crate) use row;
