//! Arrays of text as arguments and results.

use pgrx::pg_sys::{self, Datum};

use super::datum::{array, varlena, with_content};
use super::text::{decoded, with_encoded};
use crate::error::{collect, push_str, require_room};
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
    require_room(2 * size_of::<Datum>() * items.len())?;
    let datums = items.iter().map(|item| item.as_ref().map(|text| with_encoded(text, varlena)));
    // SAFETY: the items are text.
    Ok(Some(unsafe { array(pg_sys::TEXTOID, datums) }))
});
