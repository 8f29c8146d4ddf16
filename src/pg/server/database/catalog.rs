//! Names, owners and locks of relations, as the catalog has them now.

use std::ffi::{CStr, CString, c_char};

use pgrx::PgList;
use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::{self, Datum, GetSysCacheOid, List, Oid, SysCacheIdentifier};

use crate::error::{Error, Result, collect};
use crate::pg::server::calls::{Call, argument, returned};
use crate::pg::server::runtime::cast;
use crate::pg::server::values::datum::elements;
use crate::pg::server::values::text::{decoded, with_encoded};

/// A `regclass` argument, with the extension's schema and whether the call may commit.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub relation: Relation,
    /// The schema of the function that was called, and so of the extension.
    pub(super) extension: Oid,
    /// Whether this is a call of a procedure that may end the transaction.
    pub(super) can_commit: bool,
}

argument!("regclass" => Anchor, |datum, call| {
    Ok(Some(Anchor::of_call(call, Relation(Oid::from(datum.value() as u32)))))
});

argument!("_regclass" => Vec<Anchor>, |datum, call| {
    // SAFETY: the datum is an array of OIDs.
    let oids = unsafe { elements(datum) }.flatten().map(|oid| Oid::from(oid.value() as u32));
    collect(oids.map(|oid| Ok(Anchor::of_call(call, Relation(oid))))).map(Some)
});

impl Anchor {
    pub(super) fn of_call(call: Call, relation: Relation) -> Self {
        // SAFETY: the function exists, and a node's tag says what it is.
        unsafe {
            let context = call.context::<pg_sys::CallContext>(pg_sys::NodeTag::T_CallContext);
            let can_commit = context.is_some_and(|context| !context.atomic);
            let extension = pg_sys::get_func_namespace(call.function().fn_oid);
            Self { relation, extension, can_commit }
        }
    }

    pub fn can_commit(&self) -> bool {
        self.can_commit
    }

    /// The name of the extension's schema, quoted.
    pub fn extension_schema(&self) -> Result<String> {
        schema_name(self.extension)
    }
}

/// It may have been dropped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Relation(pub Oid);

returned!("regclass" => Relation, |Relation(oid), _| Ok(Some(oid.into())));

impl Relation {
    /// The value of an expression that is a `regclass` constant.
    ///
    /// # Safety
    /// `node` is a node or null.
    pub(super) unsafe fn named_by(node: *mut pg_sys::Node) -> Option<Self> {
        // SAFETY: as the caller promises.
        let name = unsafe { cast::<pg_sys::Const>(node, pg_sys::NodeTag::T_Const)? };
        let is_relation = name.consttype == pg_sys::REGCLASSOID && !name.constisnull;
        is_relation.then(|| Self(Oid::from(name.constvalue.value() as u32)))
    }

    fn schema(self) -> Oid {
        // SAFETY: the lookup gives no schema for an unknown relation.
        unsafe { pg_sys::get_rel_namespace(self.0) }
    }

    /// Quoted.
    pub fn schema_name(self) -> Result<String> {
        schema_name(self.schema())
    }

    /// Quoted, and without its schema.
    pub fn name(self) -> Result<String> {
        // SAFETY: the lookup gives a C string or null.
        quote_name(&unsafe { owned(pg_sys::get_rel_name(self.0))? })
    }

    pub fn full_name(self) -> Result<String> {
        Ok(format!("{}.{}", self.schema_name()?, self.name()?))
    }

    /// As in `pg_class.relkind`.
    pub fn kind(self) -> u8 {
        // SAFETY: the lookup gives 0 for an unknown relation.
        unsafe { pg_sys::get_rel_relkind(self.0) as u8 }
    }

    pub fn owner(self) -> Option<Oid> {
        let (cache, column) = (SysCacheIdentifier::RELOID, pg_sys::Anum_pg_class_relowner);
        let (key, none) = (self.0.into(), Datum::null());
        // SAFETY: this cache is keyed by an OID, and that column holds one.
        let owner = unsafe { GetSysCacheOid(cache as _, column as _, key, none, none, none) };
        (owner != Oid::INVALID).then_some(owner)
    }

    /// The relation of that name that has the same schema and the same owner.
    pub fn sibling(self, name: &CStr) -> Option<Self> {
        // SAFETY: the name is a C string.
        let other = Self(unsafe { pg_sys::get_relname_relid(name.as_ptr(), self.schema()) });
        other.owner().filter(|&owner| Some(owner) == self.owner()).map(|_| other)
    }

    /// Whether it is `other`, or a partition or a child of it at any depth.
    pub fn belongs_to(self, other: Self) -> bool {
        // SAFETY: it gives a list of OIDs, by following each table's first parent.
        self == other
            || unsafe { oids(|| get_partition_ancestors(self.0)) }.contains(&other.0)
            || other.family().contains(&self.0)
    }

    /// What the server knows of a column's type, without any domain. It has the `=`, the `<` and
    /// the hash of the type's default classes, or no OID for those that it lacks.
    pub fn column_type(self, column: pg_sys::AttrNumber) -> pg_sys::TypeCacheEntry {
        let wanted =
            pg_sys::TYPECACHE_EQ_OPR | pg_sys::TYPECACHE_LT_OPR | pg_sys::TYPECACHE_HASH_PROC;
        // SAFETY: the lookups raise an error for an unknown column.
        unsafe {
            let kind = pg_sys::getBaseType(pg_sys::get_atttype(self.0, column));
            *pg_sys::lookup_type_cache(kind, wanted as _)
        }
    }

    /// It and its partitions and children at any depth, none of which it locks.
    pub fn family(self) -> Vec<Oid> {
        // SAFETY: it gives a list of OIDs, and the counts are optional.
        unsafe { oids(|| find_all_inheritors(self.0, 0, std::ptr::null_mut())) }
    }
}

unsafe extern "C-unwind" {
    fn get_partition_ancestors(relation: Oid) -> *mut List;
    fn find_all_inheritors(parent: Oid, mode: i32, counts: *mut *mut List) -> *mut List;
}

/// # Safety
/// `list` only calls the server, which gives a list of OIDs.
unsafe fn oids(list: impl FnOnce() -> *mut List) -> Vec<Oid> {
    // SAFETY: as the caller promises.
    unsafe { PgList::<Oid>::from_pg(pg_guard_ffi_boundary(list)).iter_oid().collect() }
}

fn schema_name(schema: Oid) -> Result<String> {
    // SAFETY: the lookup gives a C string or null.
    quote_name(&unsafe { owned(pg_sys::get_namespace_name(schema))? })
}

/// # Safety
/// `text` is a C string in the database's encoding, or null from a lookup that has found nothing.
pub(super) unsafe fn owned(text: *const c_char) -> Result<String> {
    if text.is_null() {
        return Err(Error::parameter("the relation does not exist"));
    }
    // SAFETY: as the caller promises.
    decoded(unsafe { CStr::from_ptr(text) }.to_bytes()).map(Into::into)
}

/// The text in the database's encoding.
pub fn c_string(text: &str) -> CString {
    // The conversion has refused any zero byte.
    with_encoded(text, |bytes| CString::new(bytes).unwrap_or_default())
}

/// The name as SQL has to spell it.
pub fn quote_name(name: &str) -> Result<String> {
    let name = c_string(name);
    // SAFETY: it takes a C string, and gives that or another.
    unsafe { owned(pg_sys::quote_identifier(name.as_ptr())) }
}

/// The text as a constant of SQL.
pub fn quote_text(text: &str) -> Result<String> {
    // SAFETY: it takes a C string, and gives one.
    unsafe { owned(pg_sys::quote_literal_cstr(c_string(text).as_ptr())) }
}
