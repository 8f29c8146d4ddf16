//! The call of an event trigger at the start of `DROP SCHEMA`.

use std::ptr::null_mut;

use pgrx::PgList;
use pgrx::pg_sys::{self, DropBehavior, Node, NodeTag, ObjectType, Oid};

use crate::error::{Error, Result};
use crate::pg::server::calls::argument::{Argument, Arguments};
use crate::pg::server::calls::returned::returned;
use crate::pg::server::calls::signature::Sql;

/// The schemas that the command is about to drop with all their contents. They are locked, as the
/// command itself would do first. The caller's right to drop them is still unchecked.
pub struct Doomed(pub Vec<Oid>);

impl Argument<'_> for Doomed {
    const SQL: Sql = Sql::Is("[]");

    unsafe fn take(arguments: &mut Arguments) -> Result<Option<Self>> {
        // SAFETY: the call is in progress, and a tag says what a node is. The objects of
        // `DROP SCHEMA` are names, for which no relation is opened.
        unsafe {
            let node = (*arguments.call.info()).context;
            if node.as_ref().is_none_or(|node| node.type_ != NodeTag::T_EventTriggerData) {
                return Err(Error::Misuse("function called by no event trigger"));
            }
            let command = (*node.cast::<pg_sys::EventTriggerData>()).parsetree;
            let drop = command.as_ref().filter(|node| node.type_ == NodeTag::T_DropStmt);
            let drop = drop.map(|_| &*command.cast::<pg_sys::DropStmt>()).filter(|drop| {
                drop.removeType == ObjectType::OBJECT_SCHEMA
                    && drop.behavior == DropBehavior::DROP_CASCADE
            });
            let names = PgList::<Node>::from_pg(drop.map_or(null_mut(), |drop| drop.objects));
            let (kind, mode) = (ObjectType::OBJECT_SCHEMA, pg_sys::AccessExclusiveLock as _);
            let find = |name| pg_sys::get_object_address(kind, name, &mut null_mut(), mode, true);
            Ok(Some(Self(names.iter_ptr().map(|name| find(name).objectId).collect())))
        }
    }
}

/// The result of an event trigger, which the server ignores.
pub struct Proceed;

returned!("event_trigger" <= Proceed, |Proceed, _| Ok(Some(pg_sys::Datum::null())));
