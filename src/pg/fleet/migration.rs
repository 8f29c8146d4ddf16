//! Taking a fleet of an earlier release to today's tables and rules.
//!
//! The tables, views and routines change in one transaction. Then the objects are rebuilt from
//! their own fixes, in batches that commit. A call that is cut off leaves the rest to the next.

use pgrx::pg_sys::Oid;

use super::handle::{Fleet, RULES};
use super::ids::IdType;
use super::save::save;
use super::schema::{Schema, with_same_rights};
use super::security::{follow_source, guard_tables};
use super::store::{Lock, Object};
use crate::calendar::{Micros, SECOND};
use crate::error::{Error, Refusal, Result};
use crate::fleet::{Draft, Progress, Setup, Store};
use crate::geometry::Span;
use crate::pg::server::database::{
    Anchor, Array, FIXED_SPELLING, Relation, Row, as_role, attempt, briefly, commit,
    is_read_committed, notice, now, run_script, with_settings,
};

const OBJECTS_AT_A_TIME: i64 = 256;

/// What each procedure starts with. It switches to `READ COMMITTED`, or refuses the call: at a
/// higher level, a statement could miss rows whose changes have already been taken from the log.
pub fn begin(anchor: Anchor) -> Result<Fleet> {
    if !is_read_committed() {
        commit(&anchor);
    }
    if !is_read_committed() {
        return Err(Refusal::Isolation.with(
            "a fleet can only be kept at the isolation level READ COMMITTED",
            "Call it after BEGIN ISOLATION LEVEL READ COMMITTED.",
        ));
    }
    let fleet = Fleet::for_writing(anchor)?;
    if fleet.needs_migration() {
        briefly(|| migrate(&fleet))?;
        commit(&anchor);
    }
    while rebuild_some(&Fleet::for_writing(anchor)?)? {
        commit(&anchor);
    }
    Fleet::for_writing(anchor)
}

fn migrate(fleet: &Fleet) -> Result<()> {
    let schema = fleet.schema.as_str();
    fleet.as_owner(|| fleet.keep_vacuum_out().and_then(|()| fleet.query("exclude", &[]).run()))?;
    if !fleet.needs_migration() {
        return Ok(());
    }
    let (ids, old_functions, dependents) = fleet.as_owner(|| {
        fleet.require_layout(fleet.query("last_layout", &[]).one(|row| row.get())?, 1)?;
        let ids = IdType::of_fleet(fleet)?;
        let relations = fleet.query("relations", &[&schema]).all(|row| row.get::<Oid>())?;
        let renames = fleet
            .query("changed_functions", &[&schema])
            .all(|row| Ok((row.get::<Oid>()?, row.get::<String>()?)))?;
        let old = Array(Vec::from_iter(renames.iter().map(|&(oid, _)| oid)));
        let read = |row: &mut Row| Ok((row.get::<String>()?, row.nullable()?.zip(row.nullable()?)));
        let dependents = fleet.query("users_of", &[&old]).all(read)?;
        fleet.define("from_layout_1", &[])?;
        fleet.define("since_layout_2", &[])?;
        let srid = fleet.arguments_under_any_rules()?.setup.settings.srid;
        with_same_rights(fleet, || {
            renames.iter().try_for_each(|(_, rename)| run_script(rename))?;
            Schema::own(fleet, &ids, srid).define_with_procedures()
        })?;
        let is_own = |relation: &Relation| relation.owner() == fleet.anchor.relation.owner();
        let all = relations.iter().copied().map(Relation);
        all.filter(is_own).for_each(Relation::remove_statistics);
        fleet.run_each("grants_for_new", &[&schema, &Array(relations)])?;
        Ok((ids, old, dependents))
    })?;
    dependents
        .into_iter()
        .try_for_each(|(name, definition)| define_again(fleet, &name, definition))?;
    fleet.as_owner(|| {
        fleet.run_each("drop_functions", &[&old_functions])?;
        guard_tables(fleet, &ids)?;
        follow_source(fleet, fleet.anchor.relation).map(drop)
    })
}

/// Makes a user's view or routine use the new function of the same name. `definition` has its owner
/// and its SQL, if it can be replaced. That owner, who wrote the SQL, runs it.
fn define_again(fleet: &Fleet, name: &str, definition: Option<(Oid, String)>) -> Result<()> {
    let schema = &fleet.schema;
    let refuse = |reason: &str| -> Error {
        Refusal::State.with(
            format!("fleet {schema} cannot be migrated, since {name} uses a function that changes: {reason}"),
            "Nothing is changed. Drop it, refresh the fleet, and create it again.",
        )
    };
    let (owner, sql) = definition.ok_or_else(|| refuse("it cannot be replaced"))?;
    let replace = || attempt(|| with_settings(FIXED_SPELLING, || run_script(&sql)));
    let outcome = as_role(owner, replace)
        .ok_or_else(|| refuse("only its owner or a superuser may replace it"))?;
    outcome?.map_err(|reason| refuse(&reason))
}

/// Rebuilds objects that other rules have made, for about a second. It says whether it did anything.
fn rebuild_some(fleet: &Fleet) -> Result<bool> {
    fleet.as_owner(|| {
        if fleet.arguments_under_any_rules()?.rules == RULES {
            return Ok(false);
        }
        fleet.hold("exclude")?;
        let setup = fleet.arguments_under_any_rules()?.setup;
        if fleet.query("row_of_layout_1", &[]).has_row()? {
            notice(&format!("fleet {} is being rebuilt for this release", fleet.schema), None);
            fleet.store_setup("set_setup", &setup.renewed()?)?;
            return Ok(true);
        }
        let (start, ids) = (now(), IdType::of_fleet(fleet)?);
        let numbers =
            fleet.query("outdated_objects", &[&RULES, &OBJECTS_AT_A_TIME]).all(|row| row.get())?;
        for &number in &numbers {
            rebuild(fleet, &ids, number, &setup, &setup)?;
            if now() - start >= SECOND {
                break;
            }
        }
        if numbers.is_empty() {
            fleet.query("set_rules", &[&RULES]).run()?;
            fleet.run_each("changed_arguments", &[])?;
        }
        Ok(true)
    })
}

/// Makes an object's chunks and timeline anew from its own fixes. Its rows keep their keys.
pub fn rebuild(fleet: &Fleet, ids: &IdType, number: i32, old: &Setup, setup: &Setup) -> Result<()> {
    fleet.by_key(|| {
        let found = Object::load(fleet, ids, &[number], Lock::WAIT)?.pop();
        let Some(from) = found.filter(|object| object.stored.fixes > 0) else { return Ok(()) };
        let number = fleet.query("renumber", &[&number]).one(|row| row.get())?;
        let to = Object::new(fleet, number, from.id.clone(), Progress::default());
        to.chunks.replace(Draft::knowing(Micros::MIN, Vec::new()));
        to.replace_rows(Span::ALWAYS, &[]);
        from.upkeep(old).copy_to(to.upkeep(setup))?;
        from.remove_chunks(Span::ALWAYS);
        from.replace_strays(Span::ALWAYS, &[]);
        save(fleet, &[from, to], setup)
    })
}
