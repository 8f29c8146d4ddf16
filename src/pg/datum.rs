//! Results as the server's values, in the current memory context.

use std::ffi::CString;

use pgrx::pg_sys::{self, Datum, Oid};

use super::call::Call;
use super::report::misuse;
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::{Point, Rect, Span};

pub fn float(value: f64) -> Datum {
    Datum::from(value.to_bits())
}

/// Elapsed time, with no day part.
pub fn interval(time: Micros) -> Datum {
    boxed(pg_sys::Interval { time, day: 0, month: 0 })
}

pub fn point(Point { x, y }: Point) -> Datum {
    boxed(pg_sys::Point { x, y })
}

pub fn area(Rect { min, max }: Rect) -> Datum {
    let [low, high] = [min, max].map(|Point { x, y }| pg_sys::Point { x, y });
    boxed(pg_sys::BOX { high, low })
}

fn boxed<T>(value: T) -> Datum {
    // SAFETY: `palloc` gives room that is aligned for every type of the server's.
    unsafe {
        let slot = pg_sys::palloc(size_of::<T>()).cast::<T>();
        slot.write(value);
        slot.into()
    }
}

/// A trajectory, a `bytea`, or `text` that is ASCII.
pub fn varlena(content: &[u8]) -> Datum {
    joined(&[content])
}

/// A varlena of `parts`, one after the other.
pub fn joined(parts: &[&[u8]]) -> Datum {
    let size = pg_sys::VARHDRSZ + parts.iter().map(|part| part.len()).sum::<usize>();
    // SAFETY: `palloc` refuses a size that the header could not hold.
    unsafe {
        let value = pg_sys::palloc(size).cast::<u8>();
        pgrx::varlena::set_varsize_4b(value.cast(), size as i32);
        let mut end = value.add(pg_sys::VARHDRSZ);
        for part in parts {
            end.copy_from_nonoverlapping(part.as_ptr(), part.len());
            end = end.add(part.len());
        }
        value.into()
    }
}

/// A `cstring` of the ASCII pieces that `write` gives to its argument.
pub fn cstring(write: impl FnOnce(&mut dyn FnMut(&str)) -> Result<()>) -> Result<Datum> {
    // SAFETY: the buffer is fresh, and appending copies the piece.
    unsafe {
        let buffer = pg_sys::makeStringInfo();
        write(&mut |piece| {
            pg_sys::appendBinaryStringInfo(buffer, piece.as_ptr().cast(), piece.len() as i32);
        })?;
        Ok((*buffer).data.into())
    }
}

pub fn jsonb(json: String) -> Datum {
    let json = CString::new(json).unwrap_or_default();
    let input = Oid::from(pg_sys::F_JSONB_IN);
    // SAFETY: an input function only reads the text.
    unsafe { pg_sys::OidInputFunctionCall(input, json.as_ptr().cast_mut(), Oid::INVALID, -1) }
}

pub fn time_range_type() -> *mut pg_sys::TypeCacheEntry {
    // SAFETY: the type is built in.
    unsafe { pg_sys::lookup_type_cache(pg_sys::TSTZRANGEOID, pg_sys::TYPECACHE_RANGE_INFO as i32) }
}

/// A `tstzrange` with both bounds closed.
pub fn range(span: Span) -> Datum {
    let bound = |t: Micros, lower| pg_sys::RangeBound {
        val: t.into(),
        infinite: false,
        inclusive: true,
        lower,
    };
    let (mut lower, mut upper) = (bound(span.start, true), bound(span.end, false));
    // SAFETY: the bounds are times, in order.
    Datum::from(unsafe {
        pg_sys::make_range(
            time_range_type(),
            &mut lower,
            &mut upper,
            false,
            #[cfg(not(any(feature = "pg14", feature = "pg15")))]
            std::ptr::null_mut(),
        )
    })
}

/// A composite type. It comes from the call's own catalog entry, and so does
/// not depend on `search_path`.
#[derive(Clone, Copy)]
pub struct RowType(pg_sys::TupleDesc);

impl RowType {
    #[inline]
    pub fn of_result(call: &Call) -> Self {
        Self::kept(call, 0, || {
            let mut description = std::ptr::null_mut();
            // SAFETY: the call is in progress.
            unsafe { pg_sys::get_call_result_type(call.0, std::ptr::null_mut(), &mut description) };
            description
        })
    }

    /// The type of the result's last field.
    pub fn nested_in_result(call: &Call) -> Self {
        let Self(outer) = Self::of_result(call);
        // SAFETY: the lookup raises an error if the field is no composite.
        Self::kept(call, 1, || unsafe {
            pg_sys::lookup_rowtype_tupdesc_copy(pg_sys::SPI_gettypeid(outer, (*outer).natts), -1)
        })
    }

    #[inline]
    fn kept(call: &Call, slot: usize, find: impl FnOnce() -> pg_sys::TupleDesc) -> Self {
        Self(*call.site().row_types[slot].get_or_init(|| {
            let found = find();
            if found.is_null() {
                misuse("function called in a context that cannot accept a row");
            }
            // SAFETY: the copy lives as long as the site that keeps it.
            unsafe {
                let previous = pg_sys::MemoryContextSwitchTo((*call.function()).fn_mcxt);
                let kept = pg_sys::BlessTupleDesc(pg_sys::CreateTupleDescCopy(found));
                pg_sys::MemoryContextSwitchTo(previous);
                kept
            }
        }))
    }

    /// A row of the type's fields in order, none of which is toasted.
    #[inline]
    pub fn row<const N: usize>(self, fields: [Option<Datum>; N]) -> Datum {
        let mut nulls = fields.map(|field| field.is_none());
        let mut values = fields.map(|field| field.unwrap_or(Datum::null()));
        // SAFETY: there is one value for each field.
        unsafe {
            if (*self.0).natts as usize != N {
                misuse("the fields of the result type have been altered");
            }
            let tuple = pg_sys::heap_form_tuple(self.0, values.as_mut_ptr(), nulls.as_mut_ptr());
            pg_sys::HeapTupleHeaderGetDatum((*tuple).t_data)
        }
    }
}
