//! Writing what has changed of a batch of objects.

use super::arrays::{column, write};
use super::handle::{Fleet, RULES};
use super::piece::save_chunks;
use super::store::Object;
use super::timeline::save_rows;
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::{Draft, Latest, Setup, finish};
use crate::pg::server::database::Parameter;
use crate::pg::server::{Time, poll};

/// The objects are used up.
pub fn save(fleet: &Fleet, objects: &[Object], setup: &Setup) -> Result<()> {
    for object in objects {
        finish(object, &mut object.progress.borrow_mut(), setup, poll)?;
    }
    save_chunks(fleet, &drafts(objects, |object| object.chunks.take()))?;
    write(fleet, ("strays", "t"), &drafts(objects, |object| object.strays.take()), |strays| {
        let columns: &[&dyn Parameter] = &[
            &column(strays, |&(object, _)| object)?,
            &column(strays, |(_, fix)| Time(fix.t))?,
            &column(strays, |(_, fix)| fix.x)?,
            &column(strays, |(_, fix)| fix.y)?,
        ];
        fleet.query("add_strays", columns).run()
    })?;
    write(fleet, ("skipped", "t"), &drafts(objects, |object| object.skipped.take()), |times| {
        let all =
            times.iter().flat_map(|(object, same)| same.iter().map(move |row| (*object, row)));
        let skipped = Vec::from_iter(all);
        let columns: &[&dyn Parameter] = &[
            &column(&skipped, |&(object, _)| object)?,
            &column(&skipped, |(_, row)| Time(row.t))?,
            &column(&skipped, |(_, row)| row.problem.name())?,
            &column(&skipped, |(_, row)| row.rows as i64)?,
        ];
        fleet.query("add_skipped", columns).run()
    })?;
    save_progress(fleet, objects)?;
    save_rows(fleet, objects, setup.is_lonlat())
}

fn drafts<T>(objects: &[Object], take: impl Fn(&Object) -> Draft<T>) -> Vec<(i32, Draft<T>)> {
    objects.iter().map(|object| (object.number, take(object))).collect()
}

fn save_progress(fleet: &Fleet, objects: &[Object]) -> Result<()> {
    let changed = objects.iter().filter(|object| *object.progress.borrow() != object.stored);
    let all = Vec::from_iter(changed.map(|object| (object.number, object.progress.borrow())));
    if all.is_empty() {
        return Ok(());
    }
    let latest = Vec::from_iter(all.iter().map(|(_, progress)| progress.latest));
    let time =
        |field: fn(Latest) -> Option<Micros>| column(&latest, |it| it.and_then(field).map(Time));
    let checkpoints =
        column(&all, |(_, progress)| postcard::to_stdvec(progress.checkpoint.as_ref()?).ok())?;
    let columns: &[&dyn Parameter] = &[
        &RULES,
        &column(&all, |&(number, _)| number)?,
        &column(&all, |(_, progress)| progress.fixes as i64)?,
        &time(|latest| Some(latest.first_time))?,
        &time(|latest| Some(latest.fix.t))?,
        &column(&latest, |latest| latest.map(|latest| latest.fix.x))?,
        &column(&latest, |latest| latest.map(|latest| latest.fix.y))?,
        &column(&latest, |latest| latest.map(|latest| latest.kind.name()))?,
        &time(|latest| Some(latest.since))?,
        &time(|latest| Some(latest.arrived_at))?,
        &time(|latest| latest.stop_from)?,
        &time(|latest| latest.gap_from)?,
        &column(&checkpoints.0, |bytes| bytes.as_deref())?,
        &column(&all, |(_, progress)| progress.settled.map(Time))?,
        &time(|latest| latest.silent_from)?,
    ];
    fleet.query("save_objects", columns).run()
}
