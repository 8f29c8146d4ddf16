//! Giving a fleet's ids another type.

use super::handle::Fleet;
use super::ids::IdType;
use super::schema::{Schema, with_same_rights};
use super::security::guard_changes;
use crate::error::{Refusal, Result};
use crate::pg::server::database::attempt;

/// The fleet's views and routines are made anew, with the rights they had.
pub fn retype(fleet: &Fleet, old: &IdType, new: &IdType, srid: i32) -> Result<()> {
    fleet.keep_vacuum_out()?;
    with_same_rights(fleet, || change_type(fleet, old, new, srid))
}

fn change_type(fleet: &Fleet, old: &IdType, new: &IdType, srid: i32) -> Result<()> {
    let message = |reason: &str| {
        format!("id cannot change from {} to {}: {reason}", old.declared, new.declared)
    };
    attempt(|| fleet.define("drop_questions", &[]))?.map_err(|reason| {
        Refusal::State.with(
            message(&reason),
            "The fleet's views and functions have to be made anew. Drop your own that use \
                 them, and any combined fleet with this part. Make those again after attach.",
        )
    })?;
    let refuse = |reason: &str| {
        Refusal::Argument.with(
            message(reason),
            "Use a type that every id of the fleet can be assigned to, and that keeps them apart. \
             Drop a policy on objects first, and make it again after attach.",
        )
    };
    attempt(|| fleet.define("retype_id", &new.blanks()))?.map_err(|reason| refuse(&reason))?;
    if fleet.query("has_equal_ids", &[]).one(|row| row.get())? {
        return Err(refuse("two objects would get the same id"));
    }
    fleet.define("id_index", &new.blanks())?;
    guard_changes(fleet, new)?;
    Schema::own(fleet, new, srid).define()
}
