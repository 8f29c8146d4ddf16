//! Rust values as the parameters of a query.

use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::varlena::varsize_any;

use super::catalog::TrajectoryType;
use crate::error::{Error, Result, copied};
use crate::geometry::{Point, Rect};
use crate::pg::server::calls::argument::argument;
use crate::pg::server::values::datum::{array, boxed, varlena, with_content};
use crate::pg::server::values::text::with_encoded;
use crate::pg::server::values::types::{During, Elapsed, Time};

mod sealed {
    /// Only this module can promise that a datum has its type.
    pub trait Sealed {}
}

pub trait Parameter: sealed::Sealed {
    fn kind(&self) -> Oid;

    /// In the server's current memory context. `None` is NULL.
    fn datum(&self) -> Option<Datum>;
}

macro_rules! parameters {
    ($($type:ty: $kind:ident, |$value:pat_param| $body:expr;)+) => {$(
        impl sealed::Sealed for $type {}
        impl sealed::Sealed for Option<$type> {}

        impl Parameter for $type {
            fn kind(&self) -> Oid {
                pg_sys::$kind
            }

            fn datum(&self) -> Option<Datum> {
                let $value = *self;
                Some($body)
            }
        }

        impl Parameter for Option<$type> {
            fn kind(&self) -> Oid {
                pg_sys::$kind
            }

            fn datum(&self) -> Option<Datum> {
                self.as_ref()?.datum()
            }
        }
    )+};
}

/// A `timestamp` without a zone.
pub struct Local(pub i64);

parameters! {
    bool: BOOLOID, |value| value.into();
    i32: INT4OID, |value| value.into();
    i64: INT8OID, |value| value.into();
    f64: FLOAT8OID, |value| value.to_bits().into();
    Oid: OIDOID, |value| value.into();
    Time: TIMESTAMPTZOID, |Time(t)| t.into();
    Local: TIMESTAMPOID, |Local(t)| t.into();
    During: TSTZRANGEOID, |During(span)| During(span).range();
    Elapsed: INTERVALOID, |Elapsed(time)| boxed(pg_sys::Interval { time, day: 0, month: 0 });
    &str: TEXTOID, |text| with_encoded(text, varlena);
    &[u8]: BYTEAOID, |bytes| varlena(bytes);
    Point: POINTOID, |Point { x, y }| boxed(pg_sys::Point { x, y });
    Rect: BOXOID, |Rect { min, max }| {
        let [low, high] = [min, max].map(|Point { x, y }| pg_sys::Point { x, y });
        boxed(pg_sys::BOX { high, low })
    };
}

/// A value or a NULL of a type that only the server understands, such as an object's id. It
/// outlasts transactions. Two are compared by their bytes, so 1.0 is not 1.00.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Opaque {
    /// The base type, never a domain.
    kind: Oid,
    content: Option<Content>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Content {
    ByValue(usize),
    Fixed(Vec<u8>),
    Variable(Vec<u8>),
}

impl Opaque {
    /// # Safety
    /// The datum has the base type `kind`, which a column can have.
    pub(super) unsafe fn copy(kind: Oid, datum: Option<Datum>) -> Result<Self> {
        let Some(datum) = datum else { return Ok(Self::null(kind)) };
        // SAFETY: as the caller promises.
        let content = unsafe {
            match Layout::of(kind) {
                Layout { is_by_value: true, .. } => Content::ByValue(datum.value()),
                Layout { length: -1, .. } => Content::Variable(with_content(datum, copied)?),
                layout @ Layout { length: 0.., .. } => {
                    Content::Fixed(copied(layout.image(&datum))?)
                }
                _ => return Err(Error::Misuse("a value has a type that no column can have")),
            }
        };
        Ok(Self { kind, content: Some(content) })
    }

    pub fn null(kind: Oid) -> Self {
        Self { kind, content: None }
    }

    /// The bytes of a trajectory. They are checked whenever they are read.
    pub fn trajectory(TrajectoryType(kind): TrajectoryType, bytes: Vec<u8>) -> Self {
        Self { kind, content: Some(Content::Variable(bytes)) }
    }

    pub fn is_null(&self) -> bool {
        self.content.is_none()
    }
}

impl sealed::Sealed for Opaque {}

impl Parameter for Opaque {
    fn kind(&self) -> Oid {
        self.kind
    }

    fn datum(&self) -> Option<Datum> {
        Some(match self.content.as_ref()? {
            Content::ByValue(bits) => (*bits).into(),
            Content::Variable(bytes) => varlena(bytes),
            // SAFETY: `palloc` gives that much room, aligned for every type.
            Content::Fixed(bytes) => unsafe {
                let copy = pg_sys::palloc(bytes.len()).cast::<u8>();
                copy.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
                copy.into()
            },
        })
    }
}

/// A value of any type, which SQL passes as `ROW(value)`. A parameter of the type `anyelement` would
/// lose the call to another function of that name that has the exact type.
pub struct Wrapped(pub Opaque);

// SAFETY: the datum is a row, whose header names its type, and so that of its field.
argument!("record" => Wrapped, |datum, _| unsafe {
    let row: pg_sys::HeapTupleHeader = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast();
    let header = (*row).t_choice.t_datum;
    let columns = pg_sys::lookup_rowtype_tupdesc_copy(header.datum_typeid, header.datum_typmod);
    if (*columns).natts != 1 {
        return Err(Error::Misuse("function called with a row that has not one field"));
    }
    let (kind, mut is_null) = (pg_sys::getBaseType(pg_sys::SPI_gettypeid(columns, 1)), false);
    let field = pg_sys::GetAttributeByNum(row, 1, &mut is_null);
    let value = Opaque::copy(kind, (!is_null).then_some(field))?;
    pg_sys::FreeTupleDesc(columns);
    Ok(Some(Wrapped(value)))
});

/// An array of at least one element, from which it has its type.
pub struct Array<P>(pub Vec<P>);

impl<P> sealed::Sealed for Array<P> {}

impl<P: Parameter> Parameter for Array<P> {
    fn kind(&self) -> Oid {
        // SAFETY: it looks up a type.
        unsafe { pg_sys::get_array_type(self.0[0].kind()) }
    }

    fn datum(&self) -> Option<Datum> {
        let kind = self.0[0].kind();
        assert!(self.0.iter().all(|element| element.kind() == kind));
        // SAFETY: each parameter gives a datum of its type.
        Some(unsafe { array(kind, self.0.iter().map(Parameter::datum)) })
    }
}

/// How the values of a type are passed.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    length: i16,
    is_by_value: bool,
}

impl Layout {
    pub fn of(kind: Oid) -> Self {
        let (mut length, mut is_by_value) = Default::default();
        // SAFETY: the lookup raises an error for an unknown type.
        unsafe { pg_sys::get_typlenbyval(kind, &mut length, &mut is_by_value) };
        Self { length, is_by_value }
    }

    /// A value's bytes as it is stored. Equal images are equal values.
    ///
    /// # Safety
    /// The datum is a column's value with this layout, and what it points to lives as long as it.
    #[inline]
    pub unsafe fn image(self, datum: &Datum) -> &[u8] {
        // SAFETY: as the caller promises.
        unsafe {
            let (start, length) = match self {
                Self { is_by_value: true, .. } => {
                    (std::ptr::from_ref(datum).cast(), size_of::<Datum>())
                }
                Self { length: -1, .. } => {
                    (datum.cast_mut_ptr::<u8>().cast_const(), varsize_any(datum.cast_mut_ptr()))
                }
                Self { length, .. } => (datum.cast_mut_ptr::<u8>().cast_const(), length as usize),
            };
            std::slice::from_raw_parts(start, length)
        }
    }
}
