//! The built-in types, as they go into and come out of functions and queries.

use pgrx::datum::{Range, TimestampWithTimeZone};
use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::{FromDatum, IntoDatum};

use super::datum::{Layout, Varlena, elements, varlena};
use super::text::{string, with_encoded};
use crate::calendar::{DAY, FINITE, Micros};
use crate::error::{Error, Result, collect, copied, require_room};
use crate::geometry::{Fix, Point, Rect, Span};
use crate::pg::server::calls::{argument, derived, required, returned};

/// A type that a field of a row can be read as.
pub trait Field: Sized {
    /// `None` if it cannot be read from that type.
    ///
    /// # Safety
    /// The datum has that layout.
    unsafe fn read(layout: Layout, datum: Datum) -> Result<Option<Self>>;
}

/// A value that a query or a table can be given.
///
/// # Safety
/// The datum has the type that comes with it.
pub unsafe trait Parameter {
    /// Its type, and its datum in the server's current memory context. `None` is NULL.
    fn pass(&self) -> (Oid, Option<Datum>);

    /// The type where there is no value to ask. It is invalid if values differ in type.
    fn usual_kind() -> Oid
    where
        Self: Sized,
    {
        Oid::INVALID
    }
}

// SAFETY: a NULL may have any type.
unsafe impl<P: Parameter> Parameter for Option<P> {
    fn pass(&self) -> (Oid, Option<Datum>) {
        self.as_ref().map_or((P::usual_kind(), None), P::pass)
    }

    fn usual_kind() -> Oid {
        P::usual_kind()
    }
}

/// `from` lets a type be a function's argument and a query's field. `to` lets it be a function's
/// result and a query's parameter.
macro_rules! built_in {
    ($(
        $type:ty: $sql:literal $kind:ident
        $(, from |$datum:ident| $read:expr)? $(, to |$value:pat_param| $write:expr)?;
    )+) => {$(
        $(
            argument!($sql => $type, |$datum, _| Ok(Some($read)));

            impl Field for $type {
                unsafe fn read(layout: Layout, $datum: Datum) -> Result<Option<Self>> {
                    Ok(if layout.kind == pg_sys::$kind { Some($read) } else { None })
                }
            }
        )?
        $(
            returned!($sql => $type, |value, _| Ok(value.pass().1));

            unsafe impl Parameter for $type {
                fn pass(&self) -> (Oid, Option<Datum>) {
                    let $value = self;
                    (pg_sys::$kind, $write.into_datum())
                }

                fn usual_kind() -> Oid {
                    pg_sys::$kind
                }
            }
        )?
    )+};
}

// SAFETY: each line reads and makes a datum of the SQL type that it names.
built_in! {
    bool: "bool" BOOLOID, from |datum| datum.value() & 0xff != 0, to |value| value;
    i32: "int4" INT4OID, from |datum| datum.value() as i32, to |value| value;
    i64: "int8" INT8OID, from |datum| datum.value() as i64, to |value| value;
    f64: "float8" FLOAT8OID, from |datum| f64::from_bits(datum.value() as u64), to |value| value;
    Oid: "oid" OIDOID, from |datum| Oid::from(datum.value() as u32), to |oid| Datum::from(*oid);
    Time: "timestamptz" TIMESTAMPTZOID, from |datum| Time(datum.value() as i64), to |Time(t)| t;
    Local: "timestamp" TIMESTAMPOID, to |Local(t)| t;
    During: "tstzrange" TSTZRANGEOID, to |During(span)| {
        Range::<TimestampWithTimeZone>::new(span.start.try_into().ok(), span.end.try_into().ok())
    };
    Interval: "interval" INTERVALOID, from |datum| Interval(unsafe { *datum.cast_mut_ptr() });
    Elapsed: "interval" INTERVALOID,
        from |datum| Elapsed(Interval(unsafe { *datum.cast_mut_ptr() }).length("a duration")?),
        to |Elapsed(time)| pgrx::datum::Interval::new(0, 0, *time).ok();
    &str: "text" TEXTOID, to |text| with_encoded(text, varlena);
    String: "text" TEXTOID,
        from |datum| string(unsafe { Varlena::new(datum) })?,
        to |text| with_encoded(text, varlena);
    &[u8]: "bytea" BYTEAOID, to |bytes| varlena(bytes);
    Vec<u8>: "bytea" BYTEAOID,
        from |datum| unsafe { Varlena::new(datum) }.read(copied)?,
        to |bytes| varlena(bytes);
    Point: "point" POINTOID, from |datum| {
        let pg_sys::Point { x, y } = unsafe { *datum.cast_mut_ptr() };
        Point { x, y }
    }, to |&Point { x, y }| pg_sys::Point { x, y };
    Rect: "box" BOXOID, from |datum| {
        let pg_sys::BOX { high, low } = unsafe { *datum.cast_mut_ptr() };
        Rect::from([low.x, low.y, high.x, high.y])
    }, to |&Rect { min, max }| {
        let [low, high] = [min, max].map(|Point { x, y }| pg_sys::Point { x, y });
        pg_sys::BOX { high, low }
    };
}

/// An array. One of values that differ in type needs an element, from which it has its own type.
pub struct Array<P>(pub Vec<P>);

// SAFETY: the array is made of elements of one type.
unsafe impl<P: Parameter> Parameter for Array<P> {
    fn pass(&self) -> (Oid, Option<Datum>) {
        let mut kind = P::usual_kind();
        let items = self.0.iter().map(P::pass).enumerate().map(|(number, (own, item))| {
            assert!(std::mem::replace(&mut kind, own) == own || number == 0);
            (item.unwrap_or(Datum::null()), item.is_none())
        });
        let (mut values, mut nulls): (Vec<_>, Vec<_>) = items.unzip();
        // The server refuses far shorter arrays than this.
        let mut count = i32::try_from(values.len()).unwrap_or(i32::MAX);
        let (mut length, mut by_value, mut align): (i16, _, _) = Default::default();
        // SAFETY: both lists have `count` elements of that type, and the server copies them.
        unsafe {
            pg_sys::get_typlenbyvalalign(kind, &mut length, &mut by_value, &mut align);
            let (values, nulls, length) = (values.as_mut_ptr(), nulls.as_mut_ptr(), length.into());
            let array = pg_sys::construct_md_array(
                values, nulls, 1, &mut count, &mut 1, kind, length, by_value, align,
            );
            (pg_sys::get_array_type(kind), Some(array.into()))
        }
    }
}

/// The items of a `text[]`. Those of an argument may come from any number of dimensions.
pub struct Texts(pub Vec<Option<String>>);

// SAFETY: the datum is an array of text.
argument!("_text" => Texts, |datum, _| unsafe {
    let read = |item: Option<Datum>| item.map(|text| string(Varlena::new(text))).transpose();
    Ok(Some(Texts(collect(elements(datum).map(read))?)))
});

returned!("_text" => Texts, |Texts(items), _| {
    require_room(2 * size_of::<Datum>() * items.len()).map(|()| Array(items).pass().1)
});

// The elements that are not NULL.
// SAFETY: the datum is an array of `int8`, or of times, which are passed in the same way.
argument!("_int8|_timestamptz" => Vec<i64>, |datum, _| {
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

derived!(Span, |t0: Time, t1: Time| Span::window(t0.0, t1.0));
derived!(Fix, |t: Time, x: f64, y: f64| Ok(Fix { t: t.0, x, y }));

/// `t0` and `t1`, each of which may be NULL. In an overload without them, they are infinite.
pub struct Bounds(pub [Option<Micros>; 2]);

argument!("[timestamptz],[timestamptz]" => Bounds, |call| {
    Ok(Some(Self([Micros::MIN, Micros::MAX].map(|infinity| match call.peek() {
        Some(_) => call.datum().map(|t| t.value() as Micros),
        None => Some(infinity),
    }))))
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
