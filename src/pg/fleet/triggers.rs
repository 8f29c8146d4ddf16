//! Seeing to it that every table of a source has the fleet's triggers.

use pgrx::pg_sys::{AccessExclusiveLock, BOOLOID, OIDOID, ShareRowExclusiveLock, TIMESTAMPTZOID};

use super::handle::on_catalog;
use super::leaves::about_tree;
use super::step::Keeper;
use crate::error::{Error, Refusal, Result};
use crate::pg::server::database::{
    Array, Doomed, Log, Parameter, Relation, attempt, briefly, once_briefly, quote_text,
    run_script, warning,
};
use crate::pg::server::export;

export!(hotspot_fleet_before_drop);

/// Makes the triggers on the source, and on the tables under it.
pub fn add(keeper @ Keeper { fleet, arguments, source }: Keeper) -> Result<()> {
    let (table, stem) = (source.mapping.relation, fleet.schema.trim_matches('"'));
    let parameters: &[&dyn Parameter] = &[&table.0, &stem];
    let names = fleet.query("trigger_names", parameters);
    let (row, truncate) = names.one(|row| Ok((row.get::<String>()?, row.get::<String>()?)))?;
    let view = quote_text(&format!("{}.mapping", fleet.schema))?;
    let t_in = arguments.t_in.as_deref().map(quote_text).transpose()?.unwrap_or_default();
    let name = table.full_name()?;
    let blanks = [
        ("source", name.as_str()),
        ("mapping", &view),
        ("t_in", &t_in),
        ("row_trigger", &row),
        ("truncate_trigger", &truncate),
    ];
    if fleet.query("has_timescaledb", &[]).one(|row| row.get())?
        && let Some(grants) =
            fleet.query("lacking_for_chunks", &[&table.0]).first(|row| row.get::<String>())?
    {
        return Err(Refusal::Rights.with(
            format!("the owner of {name} could not give a new chunk the fleet's trigger"),
            format!("An insert would then fail. Have this run first: {grants}"),
        ));
    }
    fleet.run_each("grant_for_chunks", &[&table.0, &fleet.schema])?;
    Relation::lock_each(table.family(), ShareRowExclusiveLock)?;
    run_script(&fleet.sql("triggers", &blanks))?;
    let always = fleet.sql("enable_always", &blanks);
    if let Err(reason) = attempt(|| run_script(&always))? {
        warning(
            &format!("the fleet will not see changes that replication applies: {reason}"),
            Some(&format!("If a subscription writes to the table, have its owner run: {always}")),
        );
    }
    repairs(keeper)?.iter().try_for_each(|(repair, _)| attempt(|| run_script(repair)).map(drop))
}

/// The statements that would put the triggers right, as far as the fleet's owner may, each with
/// whether it is urgent.
fn repairs(keeper: Keeper) -> Result<Vec<(String, bool)>> {
    about_tree(keeper, "repairs", &[], |query| query.all(|row| Ok((row.get()?, row.get()?))))
}

/// Makes one repair, if one is needed, and says whether it has. It does not wait for a writer.
pub fn mend_one(keeper @ Keeper { fleet, arguments, source }: Keeper) -> Result<Option<bool>> {
    if !arguments.follows {
        return Ok(None);
    }
    fleet.run_each("grant_for_chunks", &[&source.mapping.relation.0, &fleet.schema])?;
    let try_once = |(sql, _): &(String, bool)| match once_briefly(|| attempt(|| run_script(sql))) {
        Err(Error::Busy(_)) => Ok(false),
        outcome => Ok(outcome?.is_ok()),
    };
    // In a transaction block, the lock would hold up writers until the commit.
    repairs(keeper)?
        .iter()
        .find(|(_, is_urgent)| *is_urgent || fleet.anchor.can_commit())
        .map(try_once)
        .transpose()
}

/// Refuses to go on if a change of the source could go unseen.
pub fn require(keeper @ Keeper { fleet, arguments, source }: Keeper) -> Result<()> {
    if !arguments.follows {
        return Ok(());
    }
    let name = &fleet.schema;
    let [missing_on, disabled_on, remedy]: [Option<String>; 3] =
        about_tree(keeper, "trigger_faults", &[], |query| {
            query.one(|row| Ok([row.nullable()?, row.nullable()?, row.nullable()?]))
        })?;
    let has_shape =
        |name, types: &[_]| fleet.relation(name).is_some_and(|log| Log(log).has_shape(types));
    let can_log =
        has_shape(c"changes", &[source.ids.kind, TIMESTAMPTZOID, TIMESTAMPTZOID, BOOLOID])
            && has_shape(c"rereads", &[TIMESTAMPTZOID; 2])
            && has_shape(c"truncated", &[OIDOID]);
    let attach =
        format!("Run CALL {name}.attach(), which mends the triggers and has the source read anew.");
    let (message, hint) = match (missing_on, disabled_on, remedy) {
        (Some(on), ..) => (format!("a trigger of fleet {name} on {on} is missing"), attach),
        (_, Some(on), _) => (format!("a trigger of fleet {name} on {on} is disabled"), attach),
        (.., Some(remedy)) => (
            format!("a trigger of fleet {name} would miss the changes that a subscription applies"),
            format!("As the table's owner, run: {remedy}"),
        ),
        _ if !can_log => (
            format!(
                "the triggers of fleet {name} cannot write to its tables changes, rereads and truncated"
            ),
            "They need the fleet's owner, their own columns, and no index. Put that back, \
             and reread the times that were missed."
                .into(),
        ),
        _ => return Ok(()),
    };
    Err(Refusal::State.with(message, hint))
}

/// A drop locks a fleet's tables before those that have its triggers, and a writer does the
/// opposite. So the drop gets all those locks here, or lets go of them all and tries again.
fn hotspot_fleet_before_drop(Doomed(schemas, owners): Doomed) -> Result<()> {
    if schemas.is_empty() && owners.is_empty() {
        return Ok(());
    }
    let parameters: &[&dyn Parameter] = &[&Array(schemas), &Array(owners)];
    briefly(|| {
        let list = || on_catalog("locks_of_a_drop", parameters, |it| it.all(|row| row.get()));
        // A role that may not read the catalog can still drop what it owns.
        Relation::lock_each(attempt(list)?.unwrap_or_default(), AccessExclusiveLock)
    })
}
