//! Making the policies on a fleet's table `objects` hold for all of the fleet.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::handle::Fleet;
use super::ids::IdType;
use crate::error::Result;
use crate::pg::server::database::{Anchor, Parameter, Placed, Relation, briefly, notice};
use crate::pg::server::export;

export!(hotspot_fleet_sees);

/// The tables besides `changes` that tell of objects.
const TABLES: [&str; 7] =
    ["backlog", "checkpoints", "chunks", "timeline_rows", "strays", "skipped", "kept"];
/// A place in a statement looks up this many objects one by one. Past that, it lists them all.
const MOST_LOOKUPS: usize = 8;

/// What one place in a statement has learnt of the objects.
struct Sight {
    /// `None` if no policy holds for the reader.
    fleet: Option<Fleet>,
    is_visible: FxHashMap<i32, bool>,
    has_all: bool,
}

/// Whether the current role may see the object. NULL stands for one that the fleet has not met.
fn hotspot_fleet_sees(objects: Placed<Anchor>, number: Option<i32>) -> Result<bool> {
    let sight = objects.get(|objects| {
        let fleet = objects.relation.is_under_policies().then(|| Fleet::for_reading(objects));
        let is_visible = FxHashMap::default();
        Ok(RefCell::new(Sight { fleet: fleet.transpose()?, is_visible, has_all: false }))
    })?;
    let Sight { fleet: Some(fleet), is_visible, has_all } = &mut *sight.borrow_mut() else {
        return Ok(true);
    };
    let Some(number) = number else { return Ok(false) };
    if !*has_all && !is_visible.contains_key(&number) {
        *has_all = is_visible.len() >= MOST_LOOKUPS;
        let name = if *has_all { "visible_objects" } else { "visible_object" };
        let found = fleet.query(name, &[&number]).all(|row| row.get::<i32>())?;
        is_visible.insert(number, false);
        is_visible.extend(found.into_iter().map(|number| (number, true)));
    }
    Ok(is_visible.get(&number) == Some(&true))
}

pub fn guard_tables(fleet: &Fleet, ids: &IdType) -> Result<()> {
    for table in TABLES {
        fleet.define("policy", &[("table", table), ("object", "object")])?;
    }
    guard_changes(fleet, ids)
}

/// It holds up the source's writers until the commit.
pub fn guard_changes(fleet: &Fleet, ids: &IdType) -> Result<()> {
    let object = fleet.sql("object_of_change", &ids.blanks());
    fleet.define("policy", &[("table", "changes"), ("object", &object)])
}

/// Gives all the fleet's tables row security if its source or `objects` has that. It says whether
/// that was new.
pub fn follow_source(fleet: &Fleet, source: Relation) -> Result<bool> {
    let name = fleet.schema.as_str();
    let is_inherited =
        fleet.query("has_row_security", &[&source.0]).one(|row| row.get::<bool>())?;
    let parameters: &[&dyn Parameter] = &[&name, &is_inherited];
    let is_wanted =
        is_inherited || fleet.relation(c"objects").is_some_and(Relation::has_row_security);
    if !is_wanted || !fleet.query("unguarded", parameters).has_row()? {
        return Ok(false);
    }
    briefly(|| fleet.keep_vacuum_out().and_then(|()| fleet.run_each("unguarded", parameters)))?;
    let message =
        format!("fleet {name} has row security, so other roles see nothing of it without a policy");
    let example =
        format!("CREATE POLICY own ON {name}.objects USING (id IN (SELECT id FROM my_devices));");
    notice(&message, Some(&format!("For example: {example}")));
    Ok(true)
}
