//! A call from SQL, and its arguments by position.

use std::borrow::Cow;
use std::ffi::CStr;
use std::rc::Rc;

use pgrx::pg_sys::{self, Datum, FunctionCallInfo};
use pgrx::varlena::{varatt_is_1b_e, varatt_is_4b_c, varlena_to_byte_slice};

use super::open_values::OpenValues;
use super::report::{misuse, raise};
use super::site::Site;
use super::toast::{self, Pointer};
use super::{Outcome, dialect, or_null};
use crate::calendar::Micros;
use crate::error::{Error, Result};
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span};

pub struct Call(pub(super) FunctionCallInfo);

/// Each getter gives `None` for NULL, and for an argument that this overload lacks.
impl Call {
    /// # Safety
    /// `info` is the call in progress, of a function declared as `body` expects.
    #[inline]
    pub unsafe fn run(info: FunctionCallInfo, body: impl FnOnce(&Self) -> Outcome) -> Datum {
        // SAFETY: this frame has nothing to drop when the guard raises an error.
        unsafe {
            pg_sys::panic::pgrx_extern_c_guard(|| {
                let result = body(&Self(info)).unwrap_or_else(|error| raise(error));
                (*info).isnull = result.is_none();
                result.unwrap_or(Datum::null())
            })
        }
    }

    #[inline]
    pub fn count(&self) -> usize {
        // SAFETY: the call is in progress.
        unsafe { (*self.0).nargs as usize }
    }

    #[inline]
    pub fn datum(&self, position: usize) -> Option<Datum> {
        // SAFETY: the call has `count` arguments.
        let argument = unsafe { (*self.0).args.as_slice(self.count()).get(position)? };
        (!argument.isnull).then_some(argument.value)
    }

    /// A `timestamptz` or a `bigint`.
    #[inline]
    pub fn int8(&self, position: usize) -> Option<i64> {
        self.datum(position).map(|datum| datum.value() as i64)
    }

    pub fn int4(&self, position: usize) -> Option<i32> {
        self.datum(position).map(|datum| datum.value() as i32)
    }

    pub fn boolean(&self, position: usize) -> Option<bool> {
        self.datum(position).map(|datum| datum.value() != 0)
    }

    #[inline]
    pub fn float(&self, position: usize) -> Option<f64> {
        self.datum(position).map(|datum| f64::from_bits(datum.value() as u64))
    }

    /// An interval of fixed length. Errors call it `name`.
    #[inline]
    pub fn duration(&self, position: usize, name: &str) -> Result<Option<Micros>> {
        let interval = self.pointee::<pg_sys::Interval>(position);
        interval.map(|interval| dialect::fixed_length(interval, name)).transpose()
    }

    pub fn area(&self, position: usize) -> Option<Rect> {
        let pg_sys::BOX { high, low } = *self.pointee(position)?;
        let [min, max] = [low, high].map(|pg_sys::Point { x, y }| Point { x, y });
        Some(Rect { min, max })
    }

    /// The window of the two times from `position` on.
    #[inline]
    pub fn window(&self, position: usize) -> Result<Option<Span>> {
        Span::window(or_null!(self.int8(position)), or_null!(self.int8(position + 1))).map(Some)
    }

    /// A `tstzrange` that is not empty, with open bounds taken as closed.
    pub fn range(&self, position: usize) -> Option<Span> {
        let (mut lower, mut upper, mut empty) = Default::default();
        // SAFETY: the argument is a `tstzrange`, whose bounds are passed by value.
        unsafe {
            let range = pg_sys::pg_detoast_datum(self.datum(position)?.cast_mut_ptr());
            let kind = super::datum::time_range_type();
            pg_sys::range_deserialize(kind, range.cast(), &mut lower, &mut upper, &mut empty);
        }
        let time = |bound: pg_sys::RangeBound, unbounded| match bound.infinite {
            true => unbounded,
            false => bound.val.value() as Micros,
        };
        (!empty).then(|| Span::new(time(lower, Micros::MIN), time(upper, Micros::MAX)))
    }

    #[inline]
    pub fn bytes(&self, position: usize) -> Option<&[u8]> {
        let mut value: *mut pg_sys::varlena = self.datum(position)?.cast_mut_ptr();
        // SAFETY: the argument is a varlena, and a detoasted copy outlives the call.
        unsafe {
            if varatt_is_1b_e(value) || varatt_is_4b_c(value) {
                value = pg_sys::pg_detoast_datum_packed(value);
            }
            Some(varlena_to_byte_slice(value))
        }
    }

    #[inline]
    pub fn text(&self, position: usize) -> Option<Cow<'_, str>> {
        self.bytes(position).map(dialect::decoded)
    }

    pub fn cstring(&self, position: usize) -> Option<Cow<'_, str>> {
        // SAFETY: the argument is a `cstring`.
        let text = unsafe { CStr::from_ptr(self.datum(position)?.cast_mut_ptr()) };
        Some(dialect::decoded(text.to_bytes()))
    }

    /// Takes all that is left of a receive function's message.
    pub fn message(&self, position: usize) -> Option<&[u8]> {
        // SAFETY: the argument is a `StringInfo`, whose cursor is within its length.
        unsafe {
            let buffer = &mut *self.datum(position)?.cast_mut_ptr::<pg_sys::StringInfoData>();
            let start = std::mem::replace(&mut buffer.cursor, buffer.len) as usize;
            Some(&std::slice::from_raw_parts(buffer.data.cast(), buffer.len as usize)[start..])
        }
    }

    /// A trajectory whose pages stay cached for the statement. It must not be
    /// kept beyond the call, or beyond the last row of a set.
    #[inline]
    pub fn trajectory(&self, position: usize) -> Result<Option<Rc<Trajectory<'static>>>> {
        let value = or_null!(self.datum(position));
        // SAFETY: the argument is a varlena, which the executor keeps that long.
        let (pointer, open) = unsafe { (Pointer::of(value), || toast::open(value)) };
        Ok(Some(match pointer {
            Some(pointer) => {
                self.site().values.get_or_init(OpenValues::shared).get(pointer, open)?
            }
            None => Rc::new(open()?),
        }))
    }

    /// A trajectory that is read just once: its header, or all of it.
    pub fn uncached(&self, position: usize) -> Result<Option<Trajectory<'_>>> {
        // SAFETY: the argument is a varlena that outlives the call.
        unsafe { toast::open(or_null!(self.datum(position))).map(Some) }
    }

    #[inline]
    pub fn function(&self) -> *mut pg_sys::FmgrInfo {
        // SAFETY: the call is in progress.
        match unsafe { (*self.0).flinfo } {
            missing if missing.is_null() => misuse("function called without its catalog entry"),
            function => function,
        }
    }

    #[inline]
    pub fn site(&self) -> &Site {
        // SAFETY: only sites use the `fn_extra` of this library's functions.
        unsafe { Site::of(&mut *self.function()) }
    }

    /// The memory context for the state of the aggregate that is calling.
    pub fn aggregate_context(&self) -> pg_sys::MemoryContext {
        let mut context = std::ptr::null_mut();
        // SAFETY: the call is in progress.
        if unsafe { pg_sys::AggCheckCallContext(self.0, &mut context) } == 0 {
            misuse("aggregate support function called outside an aggregate");
        }
        context
    }

    #[inline]
    fn pointee<T>(&self, position: usize) -> Option<&T> {
        // SAFETY: the argument is a `T`, passed by reference.
        self.datum(position).map(|datum| unsafe { &*datum.cast_mut_ptr() })
    }
}

/// The declared type of a function's argument.
pub fn argument_type(function: pg_sys::Oid, position: usize) -> pg_sys::Oid {
    let (mut types, mut count) = (std::ptr::null_mut(), 0);
    // SAFETY: the server fills in an array of `count` types.
    unsafe {
        pg_sys::get_func_signature(function, &mut types, &mut count);
        std::slice::from_raw_parts(types, count as usize)[position]
    }
}

/// An argument for which NULL has no meaning.
#[inline]
pub fn required<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| Error::parameter(format!("{name} must not be null")))
}
