//! The calls of triggers, and appending to a table from one.

use std::marker::PhantomData;
use std::ptr::null_mut;

use pgrx::PgTupleDesc;
use pgrx::pg_sys::{
    self, AttrNumber, Datum, DropBehavior, Node, NodeTag, ObjectType, Oid, TriggerData,
    TupleTableSlot,
};

use super::catalog::{Relation, owned};
use super::fields::deformed;
use super::opaque::Opaque;
use crate::error::{Error, Result};
use crate::pg::server::calls::argument;
use crate::pg::server::runtime::{cast, items};
use crate::pg::server::values::datum::Layout;
use crate::pg::server::values::types::{Field, Parameter};

/// The call of an `AFTER` trigger.
pub struct Fired<'call>(&'call TriggerData);

argument!("[]" => Fired<'call>, |call| {
    // SAFETY: the tag says what the node is.
    let data = unsafe { call.context::<TriggerData>(NodeTag::T_TriggerData) };
    match data.map(|data| (data.tg_event & pg_sys::TRIGGER_EVENT_TIMINGMASK, data)) {
        Some((pg_sys::TRIGGER_EVENT_AFTER, data)) => Ok(Some(Self(data))),
        _ => Err(Error::Misuse("function called by no AFTER trigger")),
    }
});

/// A column of the relation that a trigger fired on.
#[derive(Clone, Copy)]
pub struct Attribute {
    relation: Oid,
    index: usize,
    layout: Layout,
}

impl Attribute {
    /// Its type, without any domain.
    pub fn kind(&self) -> Oid {
        self.layout.kind
    }
}

impl<'call> Fired<'call> {
    pub fn relation(&self) -> Relation {
        // SAFETY: the relation is open during the call.
        Relation(unsafe { (*self.0.tg_relation).rd_id })
    }

    /// The relation in a condition of the form `WHEN ('name'::regclass IS NOT NULL)`.
    pub fn named_relation(&self) -> Option<Relation> {
        // SAFETY: the condition is the text of a node or null, and a tag says what a node is.
        unsafe {
            let test = pg_sys::stringToNode((*self.0.tg_trigger).tgqual.as_ref()?);
            Relation::named_by(cast::<pg_sys::NullTest>(test, NodeTag::T_NullTest)?.arg.cast())
        }
    }

    pub fn first_argument(&self) -> Result<Option<String>> {
        // SAFETY: the trigger has that many C strings.
        unsafe {
            let trigger = &*self.0.tg_trigger;
            (trigger.tgnargs > 0).then(|| owned(*trigger.tgargs)).transpose()
        }
    }

    /// The stored column that has the name of column `number` of `other`.
    pub fn attribute(&self, other: Relation, number: AttrNumber) -> Option<Attribute> {
        let relation = self.relation().0;
        // SAFETY: the lookups give null or no number for an unknown column.
        unsafe {
            let name = pg_sys::get_attname(other.0, number, true).as_ref()?;
            let index = usize::try_from(pg_sys::get_attnum(relation, name) - 1).ok()?;
            let columns = PgTupleDesc::from_pg_unchecked((*self.0.tg_relation).rd_att);
            let column = columns.get(index).filter(|column| column.attgenerated as u8 != b'v')?;
            Some(Attribute { relation, index, layout: Layout::of(column) })
        }
    }

    /// The row before and after the change. A trigger for a whole statement has neither.
    pub fn rows(&self) -> (Option<Changed<'call>>, Option<Changed<'call>>) {
        let (event, data) = (self.0.tg_event, self.0);
        let (old, new) = match event & pg_sys::TRIGGER_EVENT_OPMASK {
            _ if event & pg_sys::TRIGGER_EVENT_ROW == 0 => (null_mut(), null_mut()),
            pg_sys::TRIGGER_EVENT_INSERT => (null_mut(), data.tg_trigslot),
            pg_sys::TRIGGER_EVENT_UPDATE => (data.tg_trigslot, data.tg_newslot),
            _ => (data.tg_trigslot, null_mut()),
        };
        let relation = self.relation().0;
        let row = |slot: *mut TupleTableSlot| {
            (!slot.is_null()).then_some(Changed { slot, relation, lifetime: PhantomData })
        };
        (row(old), row(new))
    }
}

/// A row of the relation that a trigger fired on.
#[derive(Clone, Copy)]
pub struct Changed<'call> {
    slot: *mut TupleTableSlot,
    relation: Oid,
    lifetime: PhantomData<&'call ()>,
}

impl<'call> Changed<'call> {
    fn datum(self, column: &Attribute) -> Option<&'call Datum> {
        assert!(column.relation == self.relation, "a column of another relation");
        // SAFETY: the slot holds a row of that relation during the call.
        let (values, nulls) = unsafe { deformed(self.slot, column.index + 1) };
        (!nulls[column.index]).then(|| &values[column.index])
    }

    /// A field's bytes as they are stored, or `None` for NULL.
    pub fn image(self, column: &Attribute) -> Option<&'call [u8]> {
        // SAFETY: the datum has the column's layout.
        self.datum(column).map(|datum| unsafe { column.layout.image(datum) })
    }

    /// `None` for NULL, and if the column has another type.
    pub fn get<T: Field>(self, column: &Attribute) -> Result<Option<T>> {
        // SAFETY: the datum has the column's type.
        self.datum(column).map_or(Ok(None), |&datum| unsafe { T::read(column.layout, datum) })
    }

    pub fn copy(self, column: &Attribute) -> Result<Opaque> {
        Ok(self.get(column)?.unwrap_or(Opaque::null(column.kind())))
    }
}

/// A plain table with no index. Rows are appended to it directly, so the writer needs no right on
/// it, and no trigger or other code of its owner runs.
#[derive(Clone, Copy)]
pub struct Log(pub Relation);

impl Log {
    /// Whether it is such a table, with columns of exactly these base types.
    pub fn has_shape(self, types: &[Oid]) -> bool {
        self.open(pg_sys::AccessShareLock, types, |_| ())
    }

    /// Appends a row. If the table's columns do not match `row`, it does nothing and returns false.
    pub fn append(self, row: &[&dyn Parameter]) -> bool {
        let (types, fields): (Vec<_>, Vec<_>) = row.iter().map(|field| field.pass()).unzip();
        let mut nulls = Vec::from_iter(fields.iter().map(Option::is_none));
        let mut values = Vec::from_iter(fields.iter().map(|field| field.unwrap_or(Datum::null())));
        // SAFETY: the table is a heap with these columns, and no index needs an entry.
        self.open(pg_sys::RowExclusiveLock, &types, |table| unsafe {
            let tuple =
                pg_sys::heap_form_tuple((*table).rd_att, values.as_mut_ptr(), nulls.as_mut_ptr());
            pg_sys::simple_heap_insert(table, tuple);
            pg_sys::heap_freetuple(tuple);
        })
    }

    fn open(self, mode: u32, types: &[Oid], work: impl FnOnce(pg_sys::Relation)) -> bool {
        // SAFETY: the relation is only read while it is open. Its lock stays until the commit.
        unsafe {
            let table = pg_sys::try_relation_open(self.0.0, mode as _);
            let Some(open) = table.as_ref() else { return false };
            let fits = (*open.rd_rel).relkind as u8 == pg_sys::RELKIND_RELATION
                && open.rd_tableam == pg_sys::GetHeapamTableAmRoutine()
                && pg_sys::RelationGetIndexList(table).is_null()
                && Layout::of_each(open.rd_att).iter().map(|column| &column.kind).eq(types);
            if fits {
                work(table);
            }
            pg_sys::relation_close(table, pg_sys::NoLock as _);
            fits
        }
    }
}

/// The schemas that `DROP SCHEMA` is about to drop, or the roles whose own `DROP OWNED` is. Such a
/// schema is locked, as the command would do first. The caller's right to drop it is unchecked.
pub struct Doomed(pub Vec<Oid>, pub Vec<Oid>);

// SAFETY: the tags say what the nodes are. The objects of `DROP SCHEMA` are names, for which no
// relation is opened.
argument!("[]" => Doomed, |call| unsafe {
    let event = call.context::<pg_sys::EventTriggerData>(NodeTag::T_EventTriggerData);
    let event = event.ok_or(Error::Misuse("function called by no event trigger"))?;
    let (kind, mode) = (ObjectType::OBJECT_SCHEMA, pg_sys::AccessExclusiveLock as _);
    let drop = cast::<pg_sys::DropStmt>(event.parsetree, NodeTag::T_DropStmt)
        .filter(|drop| drop.removeType == kind && drop.behavior == DropBehavior::DROP_CASCADE);
    let names = items::<Node>(drop.map_or(null_mut(), |drop| drop.objects)).into_iter();
    let find = |name| pg_sys::get_object_address(kind, name, &mut null_mut(), mode, true).objectId;
    let drop = cast::<pg_sys::DropOwnedStmt>(event.parsetree, NodeTag::T_DropOwnedStmt)
        .filter(|drop| drop.behavior == DropBehavior::DROP_CASCADE);
    let roles = items::<pg_sys::RoleSpec>(drop.map_or(null_mut(), |drop| drop.roles)).into_iter();
    let owners = roles.map(|role| pg_sys::get_rolespec_oid(role, false));
    Ok(Some(Self(names.map(find).collect(), owners.collect())))
});
