//! Arrays of text as arguments and results.

use pgrx::pg_sys::{self, Datum};

use super::datum::{varlena, with_content};
use super::text::{decoded, with_encoded};
use crate::error::{Error, collect, push_str};
use crate::pg::server::calls::argument::argument;
use crate::pg::server::calls::returned::returned;
use crate::pg::server::runtime::report::poll;

/// The items of a `text[]`. Those of an argument may come from any number of dimensions.
pub struct Texts(pub Vec<Option<String>>);

/// `text` is a varlena that is aligned as an `int4`.
const LENGTH: i32 = -1;
const ALIGNMENT: std::ffi::c_char = b'i' as _;

argument!("_text" => Texts, |datum, _| {
    let (mut values, mut nulls, mut count) = (std::ptr::null_mut(), std::ptr::null_mut(), 0);
    // SAFETY: the datum is an array of text, and the server gives `count` values and flags.
    unsafe {
        let array = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast();
        pg_sys::deconstruct_array(array, pg_sys::TEXTOID, LENGTH, false, ALIGNMENT, &mut values, &mut nulls, &mut count);
        let items = collect((0..count as usize).map(|number| {
            poll();
            let mut text = String::new();
            if *nulls.add(number) {
                return Ok(None);
            }
            with_content(*values.add(number), |bytes| push_str(&mut text, &decoded(bytes)?))?;
            Ok(Some(text))
        }));
        items.map(|items| Some(Texts(items)))
    }
});

returned!("_text" <= Texts, |Texts(items), _| {
    let value = |item: &Option<String>| {
        item.as_ref().map_or(Datum::null(), |text| with_encoded(text, varlena))
    };
    let mut values = collect(items.iter().map(|item| Ok(value(item))))?;
    let mut nulls = collect(items.iter().map(|item| Ok(item.is_none())))?;
    let mut count =
        i32::try_from(items.len()).map_err(|_| Error::Misuse("the array is too long"))?;
    // SAFETY: there are `count` values and flags. The server makes an empty array of none.
    let array = unsafe {
        let (values, nulls) = (values.as_mut_ptr(), nulls.as_mut_ptr());
        pg_sys::construct_md_array(
            values,
            nulls,
            1,
            &mut count,
            &mut 1,
            pg_sys::TEXTOID,
            LENGTH,
            false,
            ALIGNMENT,
        )
    };
    Ok(Some(array.into()))
});
