//! Reading and making the server's values that are passed by reference.

use std::marker::PhantomData;
use std::slice::from_raw_parts;

use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::varlena::{
    varatt_is_1b_e, varatt_is_4b_c, varlena_to_byte_slice, varsize_any, vartag_external,
};
use pgrx::{FromDatum, PgMemoryContexts, PgTupleDesc};

use crate::pg::server::calls::argument;
use crate::pg::server::runtime::poll;

/// A varlena in the current memory context.
pub fn varlena(content: &[u8]) -> Datum {
    // SAFETY: it reads no more than the content, and refuses a gigabyte.
    unsafe {
        pg_sys::cstring_to_text_with_len(content.as_ptr().cast(), content.len().min(1 << 30) as i32)
            .into()
    }
}

/// A value of variable length, which may be compressed or lie in a TOAST table.
#[derive(Clone, Copy)]
pub struct Varlena<'a>(*mut pg_sys::varlena, PhantomData<&'a ()>);

impl<'a> Varlena<'a> {
    /// # Safety
    /// `value` is a varlena that lives for `'a`.
    pub unsafe fn new(value: Datum) -> Self {
        Self(value.cast_mut_ptr(), PhantomData)
    }

    pub fn datum(self) -> Datum {
        self.0.into()
    }

    /// Its TOAST pointer, if it has one: a tag, and a `varatt_external`.
    pub fn pointer(self) -> Option<&'a [u8; 18]> {
        let on_disk = pg_sys::vartag_external::VARTAG_ONDISK as u8;
        // SAFETY: the tag says how long the pointer is.
        unsafe {
            (varatt_is_1b_e(self.0) && vartag_external(self.0) == on_disk).then(|| &*self.0.cast())
        }
    }

    /// Its content, unless that is compressed or stored elsewhere.
    pub fn in_place(self) -> Option<&'a [u8]> {
        // SAFETY: the header says what follows it.
        unsafe {
            let is_plain = !varatt_is_1b_e(self.0) && !varatt_is_4b_c(self.0);
            is_plain.then(|| varlena_to_byte_slice(self.0))
        }
    }

    /// Calls `see` with its whole content.
    #[inline(always)]
    pub fn read<R>(self, see: impl FnOnce(&[u8]) -> R) -> R {
        // SAFETY: the blob ends here.
        see(unsafe { self.blob(pg_sys::CurrentMemoryContext) }.bytes)
    }

    /// # Safety
    /// `context` outlives the blob.
    #[inline(always)]
    unsafe fn blob(self, context: pg_sys::MemoryContext) -> Blob<'a> {
        // SAFETY: detoasting a value that is not in place gives a copy of our own.
        self.in_place().map(|bytes| Blob { bytes, copy: None }).unwrap_or_else(|| unsafe {
            let copy = PgMemoryContexts::For(context).switch_to(|_| pg_sys::detoast_attr(self.0));
            Blob { bytes: varlena_to_byte_slice(copy), copy: Some(copy) }
        })
    }
}

/// The content of a varlena. As a `bytea` argument it may be large, and a set may go on reading it.
pub struct Blob<'a> {
    bytes: &'a [u8],
    /// The value that `bytes` lie in, if it had to be fetched or decompressed.
    copy: Option<*mut pg_sys::varlena>,
}

// SAFETY: the datum is a varlena that lives as long as the call. The current memory context
// ends with each row, but a set that holds the blob is dropped before the function's context is.
argument!("bytea" => Blob<'call>, |datum, call| unsafe {
    Ok(Some(Varlena::new(datum).blob(call.function().fn_mcxt)))
});

impl AsRef<[u8]> for Blob<'_> {
    fn as_ref(&self) -> &[u8] {
        self.bytes
    }
}

impl Drop for Blob<'_> {
    fn drop(&mut self) {
        // SAFETY: the copy is this value's own, and its context is live.
        self.copy.inspect(|copy| unsafe { pg_sys::pfree(copy.cast()) });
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
/// `array` is an array. An element is not used after the iterator has been dropped.
pub unsafe fn elements(array: Datum) -> impl Iterator<Item = Option<Datum>> {
    // SAFETY: as the caller promises.
    let array = unsafe { pgrx::Array::<Datum>::from_datum(array, false) };
    array.expect("it is not NULL").into_iter().inspect(|_| poll())
}

/// A column's type without any domain, and how its values are passed. A dropped one has no type.
#[derive(Clone, Copy)]
pub struct Layout {
    pub kind: Oid,
    pub length: i16,
    pub is_by_value: bool,
}

impl Layout {
    pub fn of(column: &pg_sys::FormData_pg_attribute) -> Self {
        // SAFETY: the lookup raises an error for an unknown type.
        let kind = (!column.attisdropped).then(|| unsafe { pg_sys::getBaseType(column.atttypid) });
        Self { kind: kind.unwrap_or_default(), length: column.attlen, is_by_value: column.attbyval }
    }

    /// # Safety
    /// `columns` is live.
    pub unsafe fn of_each(columns: pg_sys::TupleDesc) -> Vec<Self> {
        // SAFETY: as the caller promises.
        unsafe { PgTupleDesc::from_pg_unchecked(columns) }.iter().map(Self::of).collect()
    }

    /// A value's bytes as it is stored. Equal images are equal values.
    ///
    /// # Safety
    /// The datum is a table's value with this layout, and what it points to lives as long as it.
    pub unsafe fn image(self, datum: &Datum) -> &[u8] {
        let start = datum.cast_mut_ptr::<u8>();
        // SAFETY: as the caller promises.
        unsafe {
            match self.length {
                _ if self.is_by_value => {
                    from_raw_parts((&raw const *datum).cast(), size_of::<Datum>())
                }
                -1 => from_raw_parts(start, varsize_any(start.cast())),
                length => from_raw_parts(start, length as usize),
            }
        }
    }
}
