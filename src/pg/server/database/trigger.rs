//! The call of an `AFTER` trigger, and appending to a table from it.

use std::ptr::null_mut;

use pgrx::pg_sys::{self, AttrNumber, Datum, Node, NodeTag, Oid, TriggerData, TupleTableSlot};

use super::catalog::{Relation, owned};
use super::fields::{Field, deformed};
use super::parameters::{Layout, Opaque, Parameter};
use crate::error::{Error, Result};
use crate::pg::server::calls::argument::{Argument, Arguments};
use crate::pg::server::calls::call::Call;
use crate::pg::server::calls::returned::returned;
use crate::pg::server::calls::signature::Sql;
use crate::pg::server::calls::site::kept;

pub struct Fired<'call> {
    call: Call<'call>,
    data: &'call TriggerData,
}

impl<'call> Argument<'call> for Fired<'call> {
    const SQL: Sql = Sql::Is("[]");

    #[inline]
    unsafe fn take(arguments: &mut Arguments<'call>) -> Result<Option<Self>> {
        let call = arguments.call;
        // SAFETY: the call is in progress, and the tag says what the node is.
        let data = unsafe {
            let node = (*call.info()).context.as_ref();
            let node = node.filter(|node| node.type_ == NodeTag::T_TriggerData);
            node.map(|_| &*(*call.info()).context.cast::<TriggerData>())
        };
        let is_after = |data: &&TriggerData| {
            data.tg_event & pg_sys::TRIGGER_EVENT_TIMINGMASK == pg_sys::TRIGGER_EVENT_AFTER
        };
        let data =
            data.filter(is_after).ok_or(Error::Misuse("function called by no AFTER trigger"));
        Ok(Some(Self { call, data: data? }))
    }
}

/// The result of an `AFTER` trigger, which the server ignores.
pub struct Done;

returned!("trigger" <= Done, |Done, _| Ok(Some(Datum::null())));

/// A column of the relation that a trigger fired on.
#[derive(Clone, Copy)]
pub struct Attribute {
    relation: Oid,
    index: usize,
    kind: Oid,
    layout: Layout,
}

impl Attribute {
    /// Its type, without any domain.
    pub fn kind(&self) -> Oid {
        self.kind
    }
}

impl<'call> Fired<'call> {
    /// A value that lasts while this statement fires this trigger on this relation.
    #[inline]
    pub fn kept<T: Default + 'static>(&self) -> Result<&'call T> {
        kept(self.call)
    }

    pub fn relation(&self) -> Relation {
        // SAFETY: the relation is open during the call.
        Relation(unsafe { (*self.data.tg_relation).rd_id })
    }

    /// The relation in a condition of the form `WHEN ('name'::regclass IS NOT NULL)`.
    pub fn named_relation(&self) -> Option<Relation> {
        // SAFETY: the condition is the text of a node or null, and a tag says what a node is.
        unsafe {
            let test =
                pg_sys::stringToNode((*self.data.tg_trigger).tgqual.as_ref()?).cast::<Node>();
            let test = ((*test).type_ == NodeTag::T_NullTest)
                .then_some(test.cast::<pg_sys::NullTest>())?;
            let name = (*test).arg.cast::<Node>();
            let name =
                ((*name).type_ == NodeTag::T_Const).then(|| &*name.cast::<pg_sys::Const>())?;
            let is_relation = name.consttype == pg_sys::REGCLASSOID && !name.constisnull;
            is_relation.then(|| Relation(Oid::from(name.constvalue.value() as u32)))
        }
    }

    pub fn first_argument(&self) -> Result<Option<String>> {
        // SAFETY: the trigger has that many C strings.
        unsafe {
            let trigger = &*self.data.tg_trigger;
            (trigger.tgnargs > 0).then(|| owned(*trigger.tgargs)).transpose()
        }
    }

    /// The stored column that has the name of column `number` of `other`.
    pub fn attribute(&self, other: Relation, number: AttrNumber) -> Option<Attribute> {
        let relation = self.relation().0;
        // SAFETY: the lookups give null or no number for an unknown column.
        unsafe {
            let name = pg_sys::get_attname(other.0, number, true).as_ref()?;
            let own = Some(pg_sys::get_attnum(relation, name)).filter(|&own| own > 0)?;
            let kind = pg_sys::getBaseType(pg_sys::get_atttype(relation, own));
            let is_stored = pg_sys::get_attgenerated(relation, own) as u8 != b'v';
            is_stored.then(|| Attribute {
                relation,
                index: own as usize - 1,
                kind,
                layout: Layout::of(kind),
            })
        }
    }

    /// The row before and after the change. A trigger for a whole statement has neither.
    #[inline]
    pub fn rows(&self) -> (Option<Changed<'call>>, Option<Changed<'call>>) {
        let (event, data) = (self.data.tg_event, self.data);
        let (old, new) = match event & pg_sys::TRIGGER_EVENT_OPMASK {
            _ if event & pg_sys::TRIGGER_EVENT_ROW == 0 => (null_mut(), null_mut()),
            pg_sys::TRIGGER_EVENT_INSERT => (null_mut(), data.tg_trigslot),
            pg_sys::TRIGGER_EVENT_UPDATE => (data.tg_trigslot, data.tg_newslot),
            _ => (data.tg_trigslot, null_mut()),
        };
        let relation = self.relation().0;
        let row = |slot: *mut TupleTableSlot| {
            (!slot.is_null()).then_some(Changed { slot, relation, _call: self.call })
        };
        (row(old), row(new))
    }
}

/// A row of the relation that a trigger fired on.
#[derive(Clone, Copy)]
pub struct Changed<'call> {
    slot: *mut TupleTableSlot,
    relation: Oid,
    _call: Call<'call>,
}

impl<'call> Changed<'call> {
    #[inline]
    fn datum(self, column: &Attribute) -> Option<&'call Datum> {
        assert!(column.relation == self.relation, "a column of another relation");
        // SAFETY: the slot holds a row of that relation during the call.
        let (values, nulls) = unsafe { deformed(self.slot, column.index + 1) };
        (!nulls[column.index]).then(|| &values[column.index])
    }

    /// A field's bytes as they are stored, or `None` for NULL.
    #[inline]
    pub fn image(self, column: &Attribute) -> Option<&'call [u8]> {
        // SAFETY: the datum has the column's layout.
        self.datum(column).map(|datum| unsafe { column.layout.image(datum) })
    }

    /// `None` for NULL, and if the column has another type.
    #[inline]
    pub fn get<T: Field>(self, column: &Attribute) -> Result<Option<T>> {
        // SAFETY: the datum has the column's type.
        self.datum(column).map_or(Ok(None), |&datum| unsafe { T::read(column.kind, datum) })
    }

    pub fn copy(self, column: &Attribute) -> Result<Opaque> {
        // SAFETY: as above.
        unsafe { Opaque::copy(column.kind, self.datum(column).copied()) }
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
        let types = Vec::from_iter(row.iter().map(|field| field.kind()));
        let fields = Vec::from_iter(row.iter().map(|field| field.datum()));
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
            let kinds = (1..=(*open.rd_att).natts).map(|i| pg_sys::SPI_gettypeid(open.rd_att, i));
            // A dropped column has no type.
            let kinds = kinds
                .map(|kind| if kind == Oid::INVALID { kind } else { pg_sys::getBaseType(kind) });
            let fits = (*open.rd_rel).relkind as u8 == pg_sys::RELKIND_RELATION
                && open.rd_tableam == pg_sys::GetHeapamTableAmRoutine()
                && pg_sys::RelationGetIndexList(table).is_null()
                && kinds.eq(types.iter().copied());
            if fits {
                work(table);
            }
            pg_sys::relation_close(table, pg_sys::NoLock as _);
            fits
        }
    }
}
