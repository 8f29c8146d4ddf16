//! The procedures `reread`, `forget` and `reconfigure`.

use super::handle::Fleet;
use super::ids::IdType;
use super::migration::rebuild;
use super::refresh::{Refresh, finish};
use super::save::save;
use super::source::Source;
use super::store::{Lock, Object};
use super::{migration, take};
use crate::calendar::Utc;
use crate::error::{Error, Refusal, Result};
use crate::fleet::{Change, Runs, Setup, Spans, USABLE};
use crate::geometry::Span;
use crate::pg::server::database::{Anchor, Opaque, Parameter, Planning, Wrapped, notice, warning};
use crate::pg::server::{Interval, Server, Text, Time, export, required};

export!(hotspot_fleet_reread, hotspot_fleet_erase, hotspot_fleet_reconfigure);

/// A window that has no defaults.
pub fn window(t0: Option<Time>, t1: Option<Time>) -> Result<Span> {
    Span::window(required(t0, "t0")?.0, required(t1, "t1")?.0)
}

fn hotspot_fleet_reread(anchor: Anchor, t0: Option<Time>, t1: Option<Time>) -> Result<()> {
    let window = window(t0, t1)?.cut(USABLE);
    migration::begin(anchor)?;
    let refresh = Refresh::committing(anchor);
    if window.is_some() {
        refresh.in_turn(|keeper| take::log_window(keeper.fleet, window))?;
    }
    refresh.run_and_report()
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
    let fleet = migration::begin(anchor)?;
    fleet.as_owner(|| {
        fleet.hold("exclude")?;
        let (arguments, ids) = (fleet.arguments()?, IdType::of_fleet(&fleet)?);
        let (times, setup) = (window.cut(USABLE), &arguments.setup);
        let each = |work: &mut dyn FnMut(Object, Change) -> Result<()>| {
            let Some(span) = times else { return Ok(()) };
            let change = Change { span, fixes: &[], erasable: &Spans::of([span]) };
            for number in numbers(&fleet, &ids, &id)? {
                fleet.by_key(|| work(Object::one(&fleet, &ids, number, Lock::WAIT)?, change))?;
            }
            Ok::<_, Error>(())
        };
        let version: i64 = fleet.query("last_version", &[]).one(|row| row.get())?;
        // They are counted first, since the refresh erases those outside the archive.
        let mut runs = Runs::default();
        each(&mut |object, all| object.upkeep(setup).differences(all, &mut runs))?;
        // The log holds ids and times too, so it is emptied first. A row that is committed after
        // that is either found by the check below, or is still in the log.
        if let Some(source) = Source::open(&fleet, &arguments)? {
            Refresh::in_one_transaction(anchor).run(None)?;
            require_no_rows(&source, (!everyone).then_some(&id), window)?;
        } else {
            let ticket = take::begin(&fleet, None, None)?;
            while take::some(&fleet, &ids, ticket)? {}
        }
        each(&mut |object, all| erase(object, all, setup))?;
        match runs.all.iter().map(|(_, count)| count).sum::<i64>() {
            0 => warning("forget has erased no fix", Some("Check the id and the window.")),
            1 => notice("forget has erased 1 fix", None),
            count => notice(&format!("forget has erased {count} fixes"), None),
        }
        if Source::open(&fleet, &arguments)?.is_some() {
            Refresh::in_one_transaction(anchor).run(None)?;
        }
        fleet.query("forget_takers", &[&version]).run()?;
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

/// The number of the object with that id, or for NULL those of all.
fn numbers(fleet: &Fleet, ids: &IdType, id: &Opaque) -> Result<Vec<i32>> {
    let parameters: &[&dyn Parameter] = &[id, &id.is_null()];
    fleet.query_with("numbers", &ids.blanks(), parameters, Planning::Always).all(|row| row.get())
}

fn erase(object: Object, mut change: Change, setup: &Setup) -> Result<()> {
    let Object { fleet, number, .. } = object;
    let times = change.span;
    while change.span.start <= times.end {
        change.span.start = object.upkeep(setup).apply(change)? + 1;
    }
    object.replace_skipped(times, &[]);
    save(fleet, &[object], setup)?;
    let parameters: &[&dyn Parameter] = &[&number, &Time(times.start), &Time(times.end)];
    fleet.query_with("remove_within", &[("table", "backlog")], parameters, Planning::Once).run()?;
    fleet.query("trim_kept", parameters).run()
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
    let fleet = migration::begin(anchor)?;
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
        let durations = [
            Interval::optional(min_duration, "min_duration")?.unwrap_or(old.rule.min_duration),
            Interval::optional(max_absence, "max_absence")?.unwrap_or(old.rule.max_absence),
        ];
        let assumed_after = Interval::optional(assumed_after, "assumed_after")?
            .map_or(old.assumed_after, |new| Some(new).filter(|&new| new != 0));
        let setup = Setup::new(settings.with_max_speed(max_speed), durations, assumed_after)?;
        fleet.store_setup("set_setup", &setup)?;
        let ids = IdType::of_fleet(&fleet)?;
        for number in numbers(&fleet, &ids, &Opaque::null(ids.kind))? {
            rebuild(&fleet, &ids, number, &old, &setup)?;
        }
        finish(&fleet, None)
    })
}
