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
    let all = Vec::from_iter(changed.map(|object| {
        let progress = object.progress.borrow();
        let checkpoint = progress.checkpoint.as_ref().and_then(|it| postcard::to_stdvec(it).ok());
        (object.number, checkpoint, progress)
    }));
    Columns::of(&all)
        .with("number", |&(number, ..)| number)
        .with("checkpoint", |(_, checkpoint, _)| checkpoint.as_deref())
        .with("rules", |_| RULES)
        .with("fixes", |(.., now)| now.fixes as i64)
        .with("settled", |(.., now)| now.settled.map(Time))
        .with("first_time", |(.., now)| Some(Time(now.latest?.first_time)))
        .with("seen_at", |(.., now)| Some(Time(now.latest?.fix.t)))
        .with("x", |(.., now)| Some(now.latest?.fix.x))
        .with("y", |(.., now)| Some(now.latest?.fix.y))
        .with("kind", |(.., now)| Some(now.latest?.kind.name()))
        .with("since", |(.., now)| Some(Time(now.latest?.since)))
        .with("arrived_at", |(.., now)| Some(Time(now.latest?.arrived_at)))
        .with("stop_from", |(.., now)| now.latest?.stop_from.map(Time))
        .with("gap_from", |(.., now)| now.latest?.gap_from.map(Time))
        .with("silent_from", |(.., now)| now.latest?.silent_from.map(Time))
        .with("assumed", |(.., now)| now.latest.map_or(0, |latest| latest.assumed[0]))
        .with("assumed_if_stopped", |(.., now)| now.latest.map_or(0, |latest| latest.assumed[1]))
        .run(fleet, "save_objects", &[], |_| Ok(()))
}
