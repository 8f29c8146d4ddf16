//! What a fleet tells of its source: the mapping in `status`, and `verify`.

use super::handle::Fleet;
use super::keeping::window;
use super::source::{Mapping, Source, Times, Which};
use super::store::{Lock, Object};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::fleet::{self, Change, Progress, Setup, USABLE};
use crate::geometry::Span;
use crate::pg::server::database::{Anchor, Opaque, Relation};
use crate::pg::server::{Set, Time, export, poll, row};

export!(hotspot_fleet_mapping, hotspot_fleet_differences);

const ROWS_AT_A_TIME: usize = 1 << 18;

row! {
    struct Mapped {
        source: Relation,
        id: String,
        t: String,
        x: String,
        y: String,
        filter: Option<String>,
    }

    struct Difference {
        id: String,
        start_time: Time,
        end_time: Time,
    }
}

fn hotspot_fleet_mapping<'call>(anchor: Anchor) -> Result<Set<'call, Mapped>> {
    Ok(Set::of(Mapping::of(&Fleet::for_reading(anchor)?)?.map(|mapping| {
        let filter = mapping.filter().map(Into::into);
        let Mapping { relation: source, id, t, x, y, .. } = mapping;
        Mapped { source, id, t, x, y, filter }
    })))
}

fn hotspot_fleet_differences<'call>(
    anchor: Anchor,
    t0: Option<Time>,
    t1: Option<Time>,
) -> Result<Set<'call, Difference>> {
    let (window, fleet, mut found) = (window(t0, t1)?, Fleet::for_reading(anchor)?, Vec::new());
    fleet.as_owner(|| {
        let arguments = fleet.arguments()?;
        let (source, setup) = (Source::required(&fleet, &arguments)?, &arguments.setup);
        let live = Span::new(arguments.archived_before.max(USABLE.start), USABLE.end);
        let Some(window) = window.cut(live) else { return Ok(()) };
        let which = Which { id: None, times: Times::In(window) };
        let ids = source.with_query("all_ids", which, &[], |query| {
            query
                .all(|row| Ok((row.get::<Opaque>()?, row.get::<String>()?, row.nullable::<i32>()?)))
        })?;
        fleet.by_index(|| {
            for (id, name, number) in ids {
                // No object has a negative number, so that stands for an empty track.
                let object = Object {
                    fleet: &fleet,
                    number: number.unwrap_or(-1),
                    lonlat: setup.is_lonlat(),
                };
                for Span { start, end } in differences(object, &id, &source, window, setup)? {
                    let (start_time, end_time) = (Time(start), Time(end));
                    push(&mut found, Difference { id: name.clone(), start_time, end_time })?;
                }
            }
            Ok(())
        })
    })?;
    Ok(Set::of(found))
}

/// The runs of times at which the source and the fleet have different fixes, or only one has any.
fn differences(
    object: Object,
    id: &Opaque,
    source: &Source,
    mut window: Span,
    setup: &Setup,
) -> Result<Vec<Span>> {
    let progress = object.load(Lock::Ignore)?.map_or(Progress::default(), |(_, progress)| progress);
    let (mut runs, mut differed) = (Vec::<Span>::new(), false);
    while window.start <= window.end {
        let rows = source.rows(id, window, ROWS_AT_A_TIME)?;
        let change = Change { span: rows.span, fixes: &rows.fixes, erases_from: Micros::MIN };
        let end = fleet::differences(&object, &progress, change, setup, |t, differs| {
            match runs.last_mut().filter(|_| differed) {
                Some(run) if differs => run.end = t,
                None if differs => push(&mut runs, Span::new(t, t))?,
                _ => {}
            }
            differed = differs;
            Ok(())
        })?;
        poll();
        window.start = end + 1;
    }
    Ok(runs)
}
