//! The procedures `reread`, `archive`, `forget` and `reconfigure`.

use pgrx::pg_sys;

use super::handle::Fleet;
use super::ids::IdType;
use super::migration;
use super::refresh::{Refresh, failure, finish};
use super::source::Source;
use super::store::{Lock, Object};
use super::take;
use crate::calendar::{Micros, Utc};
use crate::error::{Error, Refusal, Result};
use crate::fleet::{self, Change, Setup, Store, USABLE};
use crate::geometry::Span;
use crate::pg::server::database::{Anchor, Opaque, Parameter, Planning, Wrapped, notice, now};
use crate::pg::server::{Interval, Server, Text, Time, export, poll, required};

export!(
    hotspot_fleet_reread,
    hotspot_fleet_archive,
    hotspot_fleet_erase,
    hotspot_fleet_reconfigure
);

/// A window that has no defaults.
pub fn window(t0: Option<Time>, t1: Option<Time>) -> Result<Span> {
    Span::window(required(t0, "t0")?.0, required(t1, "t1")?.0)
}

fn hotspot_fleet_reread(anchor: Anchor, t0: Option<Time>, t1: Option<Time>) -> Result<()> {
    let window = window(t0, t1)?;
    migration::begin(anchor)?;
    reread(Refresh::committing(anchor), |_| window)?;
    Refresh::committing(anchor).report_failures()
}

/// Refreshes, and reads a window again. `choose` gives that window, from the end of the archive.
fn reread(refresh: Refresh, choose: impl FnOnce(Micros) -> Span) -> Result<()> {
    let fleet = Fleet::for_writing(refresh.anchor)?;
    fleet.as_owner(|| {
        fleet.hold("turn")?;
        let window = choose(fleet.arguments()?.archived_before).cut(USABLE);
        window.map_or(Ok(()), |window| take::log_window(&fleet, Some(window)))
    })?;
    refresh.run()
}

fn hotspot_fleet_archive(anchor: Anchor, before: Option<Time>) -> Result<()> {
    let Time(before) = required(before, "before")?;
    if before > now() {
        return Err(Error::with_hint(
            format!("before ({}) lies in the future", Utc(before)),
            "Only the past can be archived. Give a time such as now() - interval '30 days'.",
        ));
    }
    migration::begin(anchor)?;
    let unarchived = |archived| Span::new(archived, before.saturating_sub(1));
    if anchor.can_commit() {
        reread(Refresh::committing(anchor), unarchived)?;
    }
    // A change that is logged but not yet committed must be applied before the archive grows. So
    // the last part waits for such writers. Like them, it locks the source first.
    let (fleet, rest) = (Fleet::for_writing(anchor)?, Refresh::in_one_transaction(anchor));
    fleet.as_owner(|| {
        fleet.exclude_and(&|| {
            let source = Source::required(&fleet, &fleet.arguments()?)?;
            source.mapping.relation.lock_all(pg_sys::AccessShareLock);
            fleet.query("hold_writers", &[]).run()
        })?;
        let arguments = fleet.arguments()?;
        if anchor.can_commit() { rest.run() } else { reread(rest, unarchived) }?;
        if let Some((message, _)) = failure(&fleet)? {
            let hint = format!("Nothing is archived. {}.problems shows where.", fleet.schema);
            return Err(Refusal::Failure.with(message, hint));
        }
        if before < arguments.archived_before {
            let kept = Utc(arguments.archived_before);
            notice(&format!("the archive of fleet {} already ends at {kept}", fleet.schema), None);
        }
        fleet.query("set_archived", &[&Time(before)]).run()
    })
}

fn hotspot_fleet_erase(
    anchor: Anchor,
    t0: Option<Time>,
    t1: Option<Time>,
    everyone: Option<bool>,
    Wrapped(id): Wrapped,
) -> Result<()> {
    let (window, everyone) = (window(t0, t1)?, required(everyone, "everyone")?);
    if everyone != id.is_null() {
        return Err(Error::with_hint(
            "forget needs either an id or everyone => true, and not both",
            "For one object, give its id. For all objects, write everyone => true.",
        ));
    }
    migration::begin(anchor)?;
    let fleet = Fleet::for_writing(anchor)?;
    fleet.as_owner(|| {
        fleet.hold("exclude")?;
        let (arguments, ids) = (fleet.arguments()?, IdType::of_fleet(&fleet)?);
        // The log holds ids and times too, so it is emptied first. A row that is committed after
        // that is either found by the check below, or is still in the log.
        if let Some(source) = Source::open(&fleet, &arguments)? {
            Refresh::in_one_transaction(anchor).run()?;
            require_no_rows(&source, (!everyone).then_some(&id), window)?;
        } else {
            let ticket = take::begin(&fleet, None)?;
            while take::some(&fleet, &ids, ticket)? {}
        }
        let Some(times) = window.cut(USABLE) else { return Ok(()) };
        for object in objects(&fleet, &ids, &id, &arguments.setup)? {
            erase(object, times, &arguments.setup)?;
            object.replace_skipped(times, &[])?;
            object.remove("forget_backlog", times)?;
        }
        finish(&fleet, None)
    })
}

fn require_no_rows(source: &Source, id: Option<&Opaque>, window: Span) -> Result<()> {
    let Some(window) = window.cut(USABLE) else { return Ok(()) };
    let Some(&t) = source.times("any_row", id, window, 1)?.first() else { return Ok(()) };
    let name = source.mapping.relation.full_name()?;
    Err(Refusal::State.with(
        format!("{name} still has rows in that window, such as one at {}", Utc(t)),
        "Delete those rows first, or a later refresh would bring them back.",
    ))
}

/// The object with that id, or for NULL all.
fn objects<'a>(
    fleet: &'a Fleet,
    ids: &IdType,
    id: &Opaque,
    setup: &Setup,
) -> Result<Vec<Object<'a>>> {
    let parameters: &[&dyn Parameter] = &[id, &id.is_null()];
    let query = fleet.query_with("numbers", &ids.blanks(), parameters, Planning::Always);
    query.all(|row| Ok(Object { fleet, number: row.get()?, lonlat: setup.is_lonlat() }))
}

fn erase(object: Object, mut span: Span, setup: &Setup) -> Result<()> {
    let Some((_, mut progress)) = object.load(Lock::Wait)? else { return Ok(()) };
    while span.start <= span.end {
        let change = Change { span, fixes: &[], erases_from: Micros::MIN };
        span.start = fleet::apply(&object, &mut progress, change, setup, poll)? + 1;
    }
    object.save(&progress)
}

/// It is one transaction, so that a reader sees the old answers until it has all the new ones.
fn hotspot_fleet_reconfigure(
    anchor: Anchor,
    settings: Option<Text>,
    max_speed: Option<f64>,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    assumed_after: Option<Interval>,
) -> Result<()> {
    migration::begin(anchor)?;
    let fleet = Fleet::for_writing(anchor)?;
    fleet.as_owner(|| {
        fleet.hold("exclude")?;
        let old = fleet.arguments()?.setup;
        let srid = old.settings.srid;
        let settings = settings
            .map_or(Ok(old.settings), |Text(text)| old.settings.changed_by(&text, &Server))?;
        if settings.srid != srid {
            return Err(Error::with_hint(
                format!("the SRID of a fleet cannot change from {srid} to {}", settings.srid),
                "Leave the SRID out of the settings, or create another fleet.",
            ));
        }
        let length =
            |given: Option<Interval>, name, old| given.map_or(Ok(old), |new| new.length(name));
        let durations = [
            length(min_duration, "min_duration", old.min_duration)?,
            length(max_absence, "max_absence", old.max_absence)?,
            length(assumed_after, "assumed_after", old.assumed_after)?,
        ];
        let setup = Setup::new(settings.with_max_speed(max_speed), durations)?;
        fleet.store_setup("set_setup", &setup)?;
        let ids = IdType::of_fleet(&fleet)?;
        let all = objects(&fleet, &ids, &Opaque::null(ids.kind), &old)?;
        fleet.by_index(|| all.into_iter().try_for_each(|object| rebuild(object, &old, &setup)))
    })
}

/// Makes an object's chunks and timeline anew from its own fixes.
pub fn rebuild(from: Object, old: &Setup, setup: &Setup) -> Result<()> {
    let Some((Some(_), progress)) = from.load(Lock::Wait)? else { return Ok(()) };
    let number = from.fleet.query("renumber", &[&from.number]).one(|row| row.get())?;
    let to = Object { number, ..from };
    to.save(&fleet::rebuild((&from, &progress, old), &to, setup, poll)?)?;
    from.remove_chunks(Span::ALWAYS)?;
    from.replace_strays(Span::ALWAYS, &[])?;
    from.replace_rows(Span::ALWAYS, &[])
}
