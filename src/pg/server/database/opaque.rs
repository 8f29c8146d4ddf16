//! Values of a type that only the server understands, such as an object's id.

use pgrx::PgMemoryContexts::CurrentMemoryContext;
use pgrx::pg_sys::{self, Datum, GetSysCacheOid, Oid, SysCacheIdentifier};

use super::catalog::Anchor;
use crate::error::{Error, Result, copied};
use crate::pg::server::calls::argument;
use crate::pg::server::values::datum::{Layout, Varlena, varlena};
use crate::pg::server::values::types::{Field, Parameter};

/// A value or a NULL. It outlasts transactions. Two are compared by their bytes, so 1.0 is not 1.00.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Opaque {
    /// The base type, never a domain.
    kind: Oid,
    content: Option<Payload>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Payload {
    ByValue(usize),
    Fixed(Vec<u8>),
    Variable(Vec<u8>),
}

impl Field for Opaque {
    unsafe fn read(layout: Layout, datum: Datum) -> Result<Option<Self>> {
        // SAFETY: as the caller promises.
        let content = match layout.length {
            _ if layout.is_by_value => Payload::ByValue(datum.value()),
            -1 => Payload::Variable(unsafe { Varlena::new(datum) }.read(copied)?),
            0.. => Payload::Fixed(copied(unsafe { layout.image(&datum) })?),
            _ => return Err(Error::Misuse("a value has a type that no column can have")),
        };
        Ok(Some(Self { kind: layout.kind, content: Some(content) }))
    }
}

impl Opaque {
    pub fn null(kind: Oid) -> Self {
        Self { kind, content: None }
    }

    /// What makes a trajectory of its bytes. They are checked whenever they are read.
    pub fn trajectories(Anchor { extension, .. }: Anchor) -> Result<impl Fn(Vec<u8>) -> Self> {
        let (cache, column) = (SysCacheIdentifier::TYPENAMENSP, pg_sys::Anum_pg_type_oid);
        let [name, schema, none] = [c"trajectory".as_ptr().into(), extension.into(), 0.into()];
        // SAFETY: this cache is keyed by a name and a schema.
        match unsafe { GetSysCacheOid(cache as _, column as _, name, schema, none, none) } {
            Oid::INVALID => Err(Error::Misuse("the type trajectory has been renamed")),
            kind => Ok(move |bytes| Self { kind, content: Some(Payload::Variable(bytes)) }),
        }
    }

    pub fn is_null(&self) -> bool {
        self.content.is_none()
    }
}

// SAFETY: the content was copied from a value of that type.
unsafe impl Parameter for Opaque {
    fn pass(&self) -> (Oid, Option<Datum>) {
        let datum = self.content.as_ref().map(|content| match content {
            Payload::ByValue(bits) => (*bits).into(),
            Payload::Variable(bytes) => varlena(bytes),
            // SAFETY: `palloc` gives that much room, aligned for every type.
            Payload::Fixed(bytes) => unsafe {
                CurrentMemoryContext.copy_ptr_into(bytes.as_ptr().cast_mut(), bytes.len()).into()
            },
        });
        (self.kind, datum)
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
    let [layout] = Layout::of_each(columns)[..] else {
        return Err(Error::Misuse("function called with a row that has not one field"));
    };
    let mut is_null = false;
    let field = pg_sys::GetAttributeByNum(row, 1, &mut is_null);
    let value = if is_null { None } else { Opaque::read(layout, field)? };
    pg_sys::FreeTupleDesc(columns);
    Ok(Some(Wrapped(value.unwrap_or(Opaque::null(layout.kind)))))
});
