//! Reading and making the server's values that are passed by reference.

use pgrx::pg_sys::{self, Datum};
use pgrx::varlena::{varatt_is_1b_e, varatt_is_4b_c, varlena_to_byte_slice};

use crate::pg::server::runtime::report::poll;

/// A copy in the current memory context.
#[inline]
pub fn boxed<T: Copy>(value: T) -> Datum {
    // SAFETY: `palloc` gives room that is aligned for every type of the server's.
    unsafe {
        let slot = pg_sys::palloc(size_of::<T>()).cast::<T>();
        slot.write(value);
        slot.into()
    }
}

/// A varlena in the current memory context.
pub fn varlena(content: &[u8]) -> Datum {
    // SAFETY: it reads no more than the content, and refuses a gigabyte.
    unsafe {
        pg_sys::cstring_to_text_with_len(content.as_ptr().cast(), content.len().min(1 << 30) as i32)
            .into()
    }
}

/// The content of a varlena that is neither compressed nor stored elsewhere.
///
/// # Safety
/// `value` is a varlena that lives for `'a`.
#[inline]
pub unsafe fn in_place<'a>(value: Datum) -> Option<&'a [u8]> {
    let value: *const pg_sys::varlena = value.cast_mut_ptr();
    // SAFETY: as the caller promises.
    unsafe {
        (!varatt_is_1b_e(value) && !varatt_is_4b_c(value)).then(|| varlena_to_byte_slice(value))
    }
}

/// Calls `see` with the whole content of any varlena.
///
/// # Safety
/// `value` is a varlena.
#[inline]
pub unsafe fn with_content<R>(value: Datum, see: impl FnOnce(&[u8]) -> R) -> R {
    // SAFETY: as the caller promises. Detoasting such a value gives a copy of our own.
    unsafe {
        if let Some(content) = in_place(value) {
            return see(content);
        }
        let copy = pg_sys::detoast_attr(value.cast_mut_ptr());
        let result = see(varlena_to_byte_slice(copy));
        pg_sys::pfree(copy.cast());
        result
    }
}

/// # Safety
/// `numeric` is a numeric.
pub unsafe fn float(numeric: Datum) -> Option<f64> {
    // SAFETY: as the caller promises. The function would not free the copy that it unpacks.
    unsafe {
        let plain = pg_sys::pg_detoast_datum(numeric.cast_mut_ptr());
        let float =
            pgrx::direct_function_call(pg_sys::numeric_float8_no_overflow, &[Some(plain.into())]);
        if plain != numeric.cast_mut_ptr() {
            pg_sys::pfree(plain.cast());
        }
        float
    }
}

/// The elements of an array of any dimensions. `None` is NULL.
///
/// # Safety
/// `array` is an array, and the current memory context outlives the iterator.
pub unsafe fn elements(array: Datum) -> impl Iterator<Item = Option<Datum>> {
    let (mut value, mut is_null) = (Datum::null(), false);
    // SAFETY: as the caller promises.
    unsafe {
        let array = pg_sys::pg_detoast_datum(array.cast_mut_ptr()).cast();
        let rest = pg_sys::array_create_iterator(array, 0, std::ptr::null_mut());
        std::iter::from_fn(move || {
            poll();
            pg_sys::array_iterate(rest, &mut value, &mut is_null)
                .then_some((!is_null).then_some(value))
        })
    }
}

/// An array in the current memory context. `None` is NULL.
///
/// # Safety
/// The items have the type `kind`.
pub unsafe fn array(kind: pg_sys::Oid, items: impl Iterator<Item = Option<Datum>>) -> Datum {
    let (mut values, mut nulls): (Vec<_>, Vec<_>) =
        items.map(|item| (item.unwrap_or(Datum::null()), item.is_none())).unzip();
    // The server refuses far shorter arrays than this.
    let mut count = i32::try_from(values.len()).unwrap_or(i32::MAX);
    let (mut length, mut by_value, mut align): (i16, _, _) = Default::default();
    // SAFETY: both lists have `count` elements of that type, and the server copies them.
    unsafe {
        pg_sys::get_typlenbyvalalign(kind, &mut length, &mut by_value, &mut align);
        let (values, nulls, length) = (values.as_mut_ptr(), nulls.as_mut_ptr(), length.into());
        pg_sys::construct_md_array(
            values, nulls, 1, &mut count, &mut 1, kind, length, by_value, align,
        )
        .into()
    }
}
