//! Values of any type, and arrays, as the parameters of a query.

use std::slice::from_raw_parts;

use pgrx::PgMemoryContexts::CurrentMemoryContext;
use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::varlena::varsize_any;

use super::catalog::{TrajectoryType, base_types};
use crate::error::{Error, Result, copied};
use crate::pg::server::calls::argument;
use crate::pg::server::values::datum::{array, varlena, with_content};
use crate::pg::server::values::types::Parameter;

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

// SAFETY: the content was copied from a value of that type.
unsafe impl Parameter for Opaque {
    fn kind(&self) -> Oid {
        self.kind
    }

    fn datum(&self) -> Option<Datum> {
        Some(match self.content.as_ref()? {
            Content::ByValue(bits) => (*bits).into(),
            Content::Variable(bytes) => varlena(bytes),
            // SAFETY: `palloc` gives that much room, aligned for every type.
            Content::Fixed(bytes) => unsafe {
                CurrentMemoryContext.copy_ptr_into(bytes.as_ptr().cast_mut(), bytes.len()).into()
            },
        })
    }
}

/// A value of any type, which SQL passes as `ROW(value)`. A parameter of the type `anyelement`
/// would lose the call to another function of that name that has the exact type.
pub struct Wrapped(pub Opaque);

// SAFETY: the datum is a row, whose header names its type, and so that of its field.
argument!("record" => Wrapped, |datum, _| unsafe {
    let row: pg_sys::HeapTupleHeader = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast();
    let header = (*row).t_choice.t_datum;
    let columns = pg_sys::lookup_rowtype_tupdesc_copy(header.datum_typeid, header.datum_typmod);
    let [kind] = base_types(columns)[..] else {
        return Err(Error::Misuse("function called with a row that has not one field"));
    };
    let mut is_null = false;
    let field = pg_sys::GetAttributeByNum(row, 1, &mut is_null);
    let value = Opaque::copy(kind, (!is_null).then_some(field))?;
    pg_sys::FreeTupleDesc(columns);
    Ok(Some(Wrapped(value)))
});

/// An array. One of [`Opaque`] values needs an element, from which it has its type.
pub struct Array<P>(pub Vec<P>);

// SAFETY: the array is made of elements of one type.
unsafe impl<P: Parameter> Parameter for Array<P> {
    fn kind(&self) -> Oid {
        // SAFETY: it looks up a type.
        unsafe { pg_sys::get_array_type(self.0.first().map_or_else(P::usual_kind, P::kind)) }
    }

    fn datum(&self) -> Option<Datum> {
        let kind = self.0.first().map_or_else(P::usual_kind, P::kind);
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
        // A refresh asks for each row's id, so the usual types are spared the lookup.
        match kind {
            pg_sys::INT4OID => return Self { length: 4, is_by_value: true },
            pg_sys::INT8OID => return Self { length: 8, is_by_value: true },
            pg_sys::TEXTOID | pg_sys::VARCHAROID => return Self { length: -1, is_by_value: false },
            _ => {}
        }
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
        let start = datum.cast_mut_ptr::<u8>();
        // SAFETY: as the caller promises.
        unsafe {
            match self {
                Self { is_by_value: true, .. } => {
                    from_raw_parts((&raw const *datum).cast(), size_of::<Datum>())
                }
                Self { length: -1, .. } => from_raw_parts(start, varsize_any(start.cast())),
                Self { length, .. } => from_raw_parts(start, length as usize),
            }
        }
    }
}
