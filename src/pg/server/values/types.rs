//! The built-in types, as they go into and come out of functions and queries.

use pgrx::datum::{Range, TimestampWithTimeZone};
use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::{FromDatum, IntoDatum};

use super::datum::{boxed, elements, varlena, with_content};
use super::text::{string, with_encoded};
use crate::calendar::{DAY, FINITE, Micros};
use crate::error::{Error, Result, collect, copied};
use crate::geometry::{Fix, Point, Rect, Span};
use crate::pg::server::calls::{argument, required, returned};

pub trait Field: Sized {
    /// `None` if it cannot be read from that type.
    ///
    /// # Safety
    /// The datum has the base type `kind`.
    unsafe fn read(kind: Oid, datum: Datum) -> Result<Option<Self>>;
}

/// Lets types be a function's arguments, and a query's fields.
macro_rules! readable {
    ($($type:ty: $sql:literal $kind:ident, |$datum:ident| $body:expr;)+) => {$(
        // SAFETY: the datum has the declared type.
        argument!($sql => $type, |datum, _| unsafe { Self::read(pg_sys::$kind, datum) });

        impl Field for $type {
            #[inline]
            #[allow(unused_unsafe)]
            unsafe fn read(kind: Oid, $datum: Datum) -> Result<Option<Self>> {
                // SAFETY: the datum has the type that the body is written for.
                Ok(if kind == pg_sys::$kind { Some(unsafe { $body }) } else { None })
            }
        }
    )+};
}

readable! {
    bool: "bool" BOOLOID, |datum| datum.value() & 0xff != 0;
    i32: "int4" INT4OID, |datum| datum.value() as i32;
    i64: "int8" INT8OID, |datum| datum.value() as i64;
    f64: "float8" FLOAT8OID, |datum| f64::from_bits(datum.value() as u64);
    Oid: "oid" OIDOID, |datum| Oid::from(datum.value() as u32);
    Time: "timestamptz" TIMESTAMPTZOID, |datum| Time(datum.value() as i64);
    Interval: "interval" INTERVALOID, |datum| Interval(*datum.cast_mut_ptr());
    Elapsed: "interval" INTERVALOID, |datum| {
        Elapsed(Interval(*datum.cast_mut_ptr()).length("a duration")?)
    };
    String: "text" TEXTOID, |datum| string(datum)?;
    Vec<u8>: "bytea" BYTEAOID, |datum| with_content(datum, copied)?;
    Point: "point" POINTOID, |datum| {
        let pg_sys::Point { x, y } = *datum.cast_mut_ptr();
        Point { x, y }
    };
    Rect: "box" BOXOID, |datum| {
        let pg_sys::BOX { high, low } = *datum.cast_mut_ptr();
        Rect::from([low.x, low.y, high.x, high.y])
    };
}

/// # Safety
/// The datum has the type that `kind` gives.
pub unsafe trait Parameter {
    fn kind(&self) -> Oid;

    /// The type where there is no value to ask. It is invalid if values differ in type.
    fn usual_kind() -> Oid
    where
        Self: Sized,
    {
        Oid::INVALID
    }

    /// In the server's current memory context. `None` is NULL.
    fn datum(&self) -> Option<Datum>;
}

// SAFETY: a NULL may have any type.
unsafe impl<P: Parameter> Parameter for Option<P> {
    fn kind(&self) -> Oid {
        self.as_ref().map_or_else(P::usual_kind, P::kind)
    }

    fn usual_kind() -> Oid {
        P::usual_kind()
    }

    fn datum(&self) -> Option<Datum> {
        self.as_ref()?.datum()
    }
}

/// Lets types be a function's results, and a query's parameters.
macro_rules! writable {
    ($($type:ty: $sql:literal $kind:ident, |$value:pat_param| $body:expr;)+) => {$(
        returned!($sql => $type, |value, _| Ok(value.datum()));

        // SAFETY: the body is written for that type.
        unsafe impl Parameter for $type {
            fn kind(&self) -> Oid {
                pg_sys::$kind
            }

            fn usual_kind() -> Oid {
                pg_sys::$kind
            }

            #[inline]
            fn datum(&self) -> Option<Datum> {
                let $value = *self;
                Some($body)
            }
        }
    )+};
}

writable! {
    bool: "bool" BOOLOID, |value| value.into();
    i32: "int4" INT4OID, |value| value.into();
    i64: "int8" INT8OID, |value| value.into();
    f64: "float8" FLOAT8OID, |value| value.to_bits().into();
    Oid: "oid" OIDOID, |value| value.into();
    Time: "timestamptz" TIMESTAMPTZOID, |Time(t)| t.into();
    Local: "timestamp" TIMESTAMPOID, |Local(t)| t.into();
    During: "tstzrange" TSTZRANGEOID, |During(span)| {
        let [start, end] = [span.start, span.end].map(|t| t.try_into().ok());
        Range::<TimestampWithTimeZone>::new(start, end).into_datum()?
    };
    Elapsed: "interval" INTERVALOID, |Elapsed(time)| {
        boxed(pg_sys::Interval { time, day: 0, month: 0 })
    };
    &str: "text" TEXTOID, |text| with_encoded(text, varlena);
    &[u8]: "bytea" BYTEAOID, |bytes| varlena(bytes);
    Point: "point" POINTOID, |Point { x, y }| boxed(pg_sys::Point { x, y });
    Rect: "box" BOXOID, |Rect { min, max }| {
        let [low, high] = [min, max].map(|Point { x, y }| pg_sys::Point { x, y });
        boxed(pg_sys::BOX { high, low })
    };
}

// The elements that are not NULL.
// SAFETY: the datum is an array of `int8`, which is passed by value.
argument!("_int8" => Vec<i64>, |datum, _| {
    collect(unsafe { elements(datum) }.flatten().map(|item| Ok(item.value() as i64))).map(Some)
});

/// A `timestamp` without a zone.
pub struct Local(pub i64);

/// A `timestamptz`, which may be infinite.
#[derive(Clone, Copy)]
pub struct Time(pub Micros);

impl Time {
    /// For the end of a search. It is infinite past the times that the server can read as text.
    pub fn bound(t: Micros) -> Self {
        Self(match t {
            _ if t < FINITE.start => Micros::MIN,
            _ if t >= FINITE.end => Micros::MAX,
            _ => t,
        })
    }
}

// A window is the two arguments `t0` and `t1`.
// SAFETY: they have these types.
argument!("timestamptz,timestamptz" => Span, |call| {
    let times = unsafe { Time::take(call)?.zip(Time::take(call)?) };
    times.map(|(Time(t0), Time(t1))| Self::window(t0, t1)).transpose()
});

/// `t0` and `t1`, each of which may be NULL. In an overload without them, they are infinite.
pub struct Bounds(pub [Option<Micros>; 2]);

argument!("[timestamptz],[timestamptz]" => Bounds, |call| {
    Ok(Some(Self([Micros::MIN, Micros::MAX].map(|infinity| match call.peek() {
        Some(_) => call.datum().map(|t| t.value() as Micros),
        None => Some(infinity),
    }))))
});

// A fix is the three arguments `t`, `x` and `y`.
// SAFETY: they have these types.
argument!("timestamptz,float8,float8" => Fix, |call| {
    let all = unsafe { Time::take(call)?.zip(f64::take(call)?).zip(f64::take(call)?) };
    Ok(all.map(|((Time(t), x), y)| Self { t, x, y }))
});

/// An `interval` as a user gave it.
#[derive(Clone, Copy)]
pub struct Interval(pub(in crate::pg::server) pg_sys::Interval);

impl Interval {
    /// The length of an argument that must not be NULL.
    pub fn required(interval: Option<Self>, name: &str) -> Result<Micros> {
        required(interval, name)?.length(name)
    }

    /// The length of an argument that may be NULL.
    pub fn optional(interval: Option<Self>, name: &'static str) -> Result<Option<Micros>> {
        interval.map(|interval| interval.length(name)).transpose()
    }

    /// Its length, with days of 24 hours. Errors call it `name`.
    #[inline]
    pub fn length(self, name: &str) -> Result<Micros> {
        let pg_sys::Interval { time, day, month } = self.0;
        if month != 0 {
            return Err(Error::with_hint(
                match month {
                    i32::MAX | i32::MIN => format!("{name} must be finite"),
                    _ => format!("{name} must have a fixed length, but has {month} month(s)"),
                },
                "Give it in days or hours, as in '30 days'.",
            ));
        }
        let length = Micros::from(day).checked_mul(DAY).and_then(|days| days.checked_add(time));
        length.ok_or_else(|| Error::parameter(format!("{name} of {day} days is out of range")))
    }
}

/// Elapsed time, as an `interval` with no day part.
#[derive(Clone, Copy)]
pub struct Elapsed(pub Micros);

/// A `tstzrange` with both bounds closed. As an argument, open bounds count as
/// closed and an empty range as NULL.
pub struct During(pub Span);

impl During {
    /// For a search, as [`Time::bound`] is.
    pub fn bound(span: Span) -> Self {
        Self(Span::new(Time::bound(span.start).0, Time::bound(span.end).0))
    }
}

argument!("tstzrange" => During, |datum, _| {
    // SAFETY: the datum is a range, whose bounds are passed as an `int8` is.
    let bounds = unsafe { Range::<i64>::from_datum(datum, false) }.and_then(Range::into_inner);
    Ok(bounds.map(|(lower, upper)| {
        During(Span::new(*lower.get().unwrap_or(&i64::MIN), *upper.get().unwrap_or(&i64::MAX)))
    }))
});
