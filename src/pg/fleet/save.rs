//! Writing what has changed of a batch of objects.

use super::arrays::{Columns, make_room};
use super::handle::{Fleet, RULES};
use super::store::{Object, save_chunks};
use super::timeline::save_rows;
use crate::error::Result;
use crate::fleet::Setup;
use crate::pg::server::Time;

/// The objects are used up.
pub fn save(fleet: &Fleet, objects: &[Object], setup: &Setup) -> Result<()> {
    objects.iter().try_for_each(|object| object.upkeep(setup).finish())?;
    save_chunks(fleet, objects.iter().map(|object| (object.number, object.chunks.take())))?;
    let strays = objects.iter().map(|object| (object.number, object.strays.take()));
    Columns::of(&make_room(fleet, ("strays", "t"), strays)?)
        .with("object", |&(object, _)| object)
        .with("t", |(_, fix)| Time(fix.t))
        .with("x", |(_, fix)| fix.x)
        .with("y", |(_, fix)| fix.y)
        .insert(fleet, "strays")?;
    let skipped = objects.iter().map(|object| (object.number, object.skipped.take()));
    let times = make_room(fleet, ("skipped", "t"), skipped)?;
    let rows = times.iter().flat_map(|(object, same)| same.iter().map(|row| (*object, row)));
    Columns::of(&Vec::from_iter(rows))
        .with("object", |&(object, _)| object)
        .with("t", |(_, row)| Time(row.t))
        .with("problem", |(_, row)| row.problem)
        .with("rows", |(_, row)| row.rows as i64)
        .insert(fleet, "skipped")?;
    save_progress(fleet, objects)?;
    save_rows(fleet, objects, setup.is_lonlat())
}

fn save_progress(fleet: &Fleet, objects: &[Object]) -> Result<()> {
    let changed = objects.iter().filter(|object| *object.progress.borrow() != object.stored);
    let all = Vec::from_iter(changed.map(|object| (object, object.progress.borrow())));
    let moved = all.iter().filter(|(object, now)| now.checkpoint != object.stored.checkpoint);
    Columns::of(&Vec::from_iter(moved))
        .with("object", |(object, _)| object.number)
        .with("state", |(_, now)| postcard::to_stdvec(now.checkpoint.as_ref()?).ok())
        .run(fleet, "save_checkpoints", &[], |_| Ok(()))?;
    Columns::of(&all)
        .with("number", |(object, _)| object.number)
        .with("rules", |_| RULES)
        .with("fixes", |(_, now)| now.fixes as i64)
        .with("settled", |(_, now)| now.settled.map(Time))
        .with("first_time", |(_, now)| Some(Time(now.latest?.first_time)))
        .with("seen_at", |(_, now)| Some(Time(now.latest?.fix.t)))
        .with("x", |(_, now)| Some(now.latest?.fix.x))
        .with("y", |(_, now)| Some(now.latest?.fix.y))
        .with("kind", |(_, now)| Some(now.latest?.kind.name()))
        .with("since", |(_, now)| Some(Time(now.latest?.since)))
        .with("arrived_at", |(_, now)| Some(Time(now.latest?.arrived_at)))
        .with("stop_from", |(_, now)| now.latest?.stop_from.map(Time))
        .with("gap_from", |(_, now)| now.latest?.gap_from.map(Time))
        .with("silent_from", |(_, now)| now.latest?.silent_from.map(Time))
        .with("assumed", |(_, now)| now.latest.map_or(0, |latest| latest.assumed[0]))
        .with("assumed_if_stopped", |(_, now)| now.latest.map_or(0, |latest| latest.assumed[1]))
        .run(fleet, "save_objects", &[], |_| Ok(()))
}
