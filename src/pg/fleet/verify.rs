//! What a fleet tells of its source: the mapping in `status`, and `verify`.

use super::handle::Fleet;
use super::keeping::window;
use super::source::{Mapping, Source, Times, Which};
use super::step::Keeper;
use super::store::{Lock, Object};
use crate::error::{Result, push};
use crate::fleet::{self, Change, Progress, Runs, Spans, USABLE};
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
        let source = Source::required(&fleet, &arguments)?;
        let keeper = Keeper { fleet: &fleet, arguments: &arguments, source: &source };
        let Some(window) = window.cut(USABLE) else { return Ok(()) };
        let which = Which { id: None, times: Times::In(window) };
        let ids = source.with_query("all_ids", which, &[], |query| {
            query
                .all(|row| Ok((row.get::<Opaque>()?, row.get::<String>()?, row.nullable::<i32>()?)))
        })?;
        for (id, name, number) in ids {
            // No object has a negative number, so that stands for an empty track.
            let runs = fleet.by_key(|| differences(keeper, id, number.unwrap_or(-1), window))?;
            for (Span { start, end }, _) in runs.all {
                let (start_time, end_time) = (Time(start), Time(end));
                push(&mut found, Difference { id: name.clone(), start_time, end_time })?;
            }
        }
        Ok(())
    })?;
    Ok(Set::of(found))
}

/// Where the source has a fix that the fleet lacks, or lacks one that is neither archived nor kept.
fn differences(keeper: Keeper, id: Opaque, number: i32, mut window: Span) -> Result<Runs> {
    let Keeper { fleet, arguments, source } = keeper;
    let stored = Object::load(fleet, &source.ids, &[number], Lock::Ignore)?.pop();
    let object = Object::new(fleet, number, id, stored.map_or(Progress::default(), |it| it.stored));
    let erasable = &Spans::of([window]).without(&keeper.safe_times(vec![number])?[0]);
    let mut runs = Runs::default();
    while window.start <= window.end {
        let rows = source.rows(&object.id, window, ROWS_AT_A_TIME)?;
        let change = Change { span: rows.span, fixes: &rows.fixes, erasable };
        fleet::differences(&object, &object.stored, change, &arguments.setup, &mut runs)?;
        poll();
        window.start = rows.span.end + 1;
    }
    Ok(runs)
}
