//! The call of an event trigger at the start of `DROP SCHEMA`.

use std::ptr::null_mut;

use pgrx::pg_sys::{self, DropBehavior, Node, NodeTag, ObjectType, Oid};

use crate::error::Error;
use crate::pg::server::calls::{argument, returned};
use crate::pg::server::runtime::node::{cast, items};

/// The schemas that the command is about to drop, and that may be those of fleets. They are locked,
/// as the command itself would do first. The caller's right to drop them is still unchecked.
pub struct Doomed(pub Vec<Oid>);

// SAFETY: the tags say what the nodes are. The objects of `DROP SCHEMA` are names, for which no
// relation is opened.
argument!("[]" => Doomed, |call| unsafe {
    let event = call.context::<pg_sys::EventTriggerData>(NodeTag::T_EventTriggerData);
    let event = event.ok_or(Error::Misuse("function called by no event trigger"))?;
    let (kind, mode) = (ObjectType::OBJECT_SCHEMA, pg_sys::AccessExclusiveLock as _);
    let drop = cast::<pg_sys::DropStmt>(event.parsetree, NodeTag::T_DropStmt)
        .filter(|drop| drop.removeType == kind && drop.behavior == DropBehavior::DROP_CASCADE);
    let names = items::<Node>(drop.map_or(null_mut(), |drop| drop.objects));
    let find = |name| pg_sys::get_object_address(kind, name, &mut null_mut(), mode, true).objectId;
    let is_fleet = |&id: &Oid| pg_sys::get_relname_relid(c"mapping".as_ptr(), id) != Oid::INVALID;
    Ok(Some(Self(names.into_iter().map(find).filter(is_fleet).collect())))
});

/// The result of an event trigger, which the server ignores.
pub struct Proceed;

returned!("event_trigger" => Proceed, |Proceed, _| Ok(Some(pg_sys::Datum::null())));
