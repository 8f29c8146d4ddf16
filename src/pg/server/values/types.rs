//! Numbers, times and shapes as arguments and results.

use pgrx::datum::UnboxDatum;
use pgrx::pg_sys;
use pgrx::{Array, FromDatum, IntoDatum};

use super::datum::boxed;
use crate::calendar::{DAY, FINITE, Micros};
use crate::error::{Error, Result, collect};
use crate::geometry::{Fix, Point, Rect, Span};
use crate::pg::server::calls::argument::{Argument, Arguments, argument};
use crate::pg::server::calls::returned::returned;
use crate::pg::server::calls::signature::Sql;

macro_rules! by_value {
    ($($sql:literal: $type:ty),+) => {$(
        // SAFETY: the datum has that type.
        argument!($sql => $type, |datum, _| Ok(unsafe { <$type>::from_datum(datum, false) }));
        returned!($sql <= $type, |value, _| Ok(value.into_datum()));
    )+};
}
by_value!("bool": bool, "int4": i32, "int8": i64, "float8": f64);

/// The elements of an array that are not NULL.
///
/// # Safety
/// The datum is an array of `T`.
pub(in crate::pg::server) unsafe fn elements<T>(datum: pg_sys::Datum) -> Result<Vec<T>>
where
    T: for<'a> UnboxDatum<As<'a> = T> + FromDatum + 'static,
{
    // SAFETY: as the caller promises.
    let array = unsafe { Array::<T>::from_datum(datum, false) };
    collect(array.iter().flat_map(Array::iter).flatten().map(Ok))
}

// SAFETY: the datum has that type.
argument!("_int8" => Vec<i64>, |datum, _| unsafe { elements(datum).map(Some) });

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

argument!("timestamptz" => Time, |datum, _| Ok(Some(Time(datum.value() as Micros))));
returned!("timestamptz" <= Time, |Time(t), _| Ok(Some(t.into())));

/// A window is the two arguments `t0` and `t1`.
impl<'call> Argument<'call> for Span {
    const SQL: Sql = Sql::Is("timestamptz,timestamptz");

    #[inline]
    unsafe fn take(arguments: &mut Arguments<'call>) -> Result<Option<Self>> {
        // SAFETY: as the caller promises.
        match unsafe { (Time::take(arguments)?, Time::take(arguments)?) } {
            (Some(Time(t0)), Some(Time(t1))) => Self::window(t0, t1).map(Some),
            _ => Ok(None),
        }
    }
}

/// A fix is the three arguments `t`, `x` and `y`.
impl<'call> Argument<'call> for Fix {
    const SQL: Sql = Sql::Is("timestamptz,float8,float8");

    #[inline]
    unsafe fn take(arguments: &mut Arguments<'call>) -> Result<Option<Self>> {
        // SAFETY: as the caller promises.
        match unsafe { (Time::take(arguments)?, f64::take(arguments)?, f64::take(arguments)?) } {
            (Some(Time(t)), Some(x), Some(y)) => Ok(Some(Self { t, x, y })),
            _ => Ok(None),
        }
    }
}

/// An `interval` as a user gave it.
#[derive(Clone, Copy)]
pub struct Interval(pub(in crate::pg::server) pg_sys::Interval);

// SAFETY: the datum points to an interval.
argument!("interval" => Interval, |datum, _| Ok(Some(Interval(unsafe { *datum.cast_mut_ptr() }))));

impl Interval {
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

returned!("interval" <= Elapsed, |Elapsed(time), _| {
    Ok(Some(boxed(pg_sys::Interval { time, day: 0, month: 0 })))
});

/// A `tstzrange` with both bounds closed. As an argument, open bounds count as
/// closed and an empty range as NULL.
pub struct During(pub Span);

impl During {
    /// For a search, as [`Time::bound`] is.
    pub fn bound(span: Span) -> Self {
        Self(Span::new(Time::bound(span.start).0, Time::bound(span.end).0))
    }

    pub(in crate::pg::server) fn range(&self) -> pg_sys::Datum {
        let bound = |t: Micros, lower| pg_sys::RangeBound {
            val: t.into(),
            infinite: false,
            inclusive: true,
            lower,
        };
        let (mut lower, mut upper) = (bound(self.0.start, true), bound(self.0.end, false));
        // SAFETY: the bounds are times. The server refuses them if they are out of order.
        let range = unsafe {
            pg_sys::make_range(
                time_range_type(),
                &mut lower,
                &mut upper,
                false,
                #[cfg(not(any(feature = "pg14", feature = "pg15")))]
                std::ptr::null_mut(),
            )
        };
        range.into()
    }
}

fn time_range_type() -> *mut pg_sys::TypeCacheEntry {
    // SAFETY: the type is built in.
    unsafe { pg_sys::lookup_type_cache(pg_sys::TSTZRANGEOID, pg_sys::TYPECACHE_RANGE_INFO as i32) }
}

argument!("tstzrange" => During, |datum, _| {
    let (mut lower, mut upper, mut empty) = Default::default();
    // SAFETY: the datum is a `tstzrange`, whose bounds are passed by value.
    unsafe {
        let range = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast();
        pg_sys::range_deserialize(time_range_type(), range, &mut lower, &mut upper, &mut empty);
    }
    let time = |bound: pg_sys::RangeBound, unbounded| match bound.infinite {
        true => unbounded,
        false => bound.val.value() as Micros,
    };
    Ok((!empty).then(|| During(Span::new(time(lower, Micros::MIN), time(upper, Micros::MAX)))))
});

returned!("tstzrange" <= During, |during, _| Ok(Some(during.range())));

returned!("point" <= Point, |Point { x, y }, _| Ok(Some(boxed(pg_sys::Point { x, y }))));

argument!("box" => Rect, |datum, _| {
    // SAFETY: the datum points to a box.
    let pg_sys::BOX { high, low } = unsafe { *datum.cast_mut_ptr() };
    Ok(Some(Rect::from([low.x, low.y, high.x, high.y])))
});

returned!("box" <= Rect, |Rect { min, max }, _| {
    let [low, high] = [min, max].map(|Point { x, y }| pg_sys::Point { x, y });
    Ok(Some(boxed(pg_sys::BOX { high, low })))
});
