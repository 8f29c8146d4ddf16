//! What a fleet tells of its source: the mapping in `status`, and `verify`.

use super::effort::ROWS_IN_A_STEP;
use super::handle::Fleet;
use super::keeping::window;
use super::source::{Mapping, Source, When};
use super::step::Keeper;
use super::store::{Lock, Object};
use crate::error::{Result, push};
use crate::fleet::{Change, Runs, Spans, USABLE};
use crate::geometry::Span;
use crate::pg::server::database::{Anchor, Opaque, Relation, Row};
use crate::pg::server::{Set, Time, export, poll, row};

export!(hotspot_fleet_mapping, hotspot_fleet_differences);

row! {
    struct Mapped(Mapping) = |mapping| {
        source: Relation = mapping.relation,
        id: String = mapping.id.clone(),
        t: String = mapping.t.clone(),
        x: String = mapping.x.clone(),
        y: String = mapping.y.clone(),
        filter: Option<String> = mapping.filter().map(Into::into),
    }

    struct Difference(String, Span) = |id, span| {
        id: String = id,
        start_time: Time = Time(span.start),
        end_time: Time = Time(span.end),
    }
}

fn hotspot_fleet_mapping<'call>(anchor: Anchor) -> Result<Set<'call, Mapped>> {
    Ok(Set::of(Mapping::of(&Fleet::for_reading(anchor)?)?.map(Mapped)))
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
        let which = (None, When::In(window));
        let read = |row: &mut Row| Ok((row.get()?, row.get::<String>()?, row.nullable::<i32>()?));
        let ids = source.with_query("all_ids", which, &[], |query| query.all(read))?;
        for (id, name, number) in ids {
            // No object has a negative number, so that stands for an empty track.
            let runs = fleet.by_key(|| differences(keeper, id, number.unwrap_or(-1), window))?;
            for (span, _) in runs.all {
                push(&mut found, Difference(name.clone(), span))?;
            }
        }
        Ok(())
    })?;
    Ok(Set::of(found))
}

/// Where the source has a fix that the fleet lacks, or lacks one that is neither archived nor kept.
fn differences(keeper: Keeper, id: Opaque, number: i32, mut window: Span) -> Result<Runs> {
    let Keeper { fleet, arguments, source } = keeper;
    let object = Object::one(fleet, &source.ids, number, Lock::IGNORE)?;
    let erasable = &Spans::of([window]).without(&keeper.safe_times(vec![number])?[0]);
    let mut runs = Runs::default();
    while window.start <= window.end {
        let rows = source.rows(&id, window, ROWS_IN_A_STEP.1)?;
        let change = Change { span: rows.span, fixes: &rows.fixes, erasable };
        object.upkeep(&arguments.setup).differences(change, &mut runs)?;
        poll();
        window.start = rows.span.end + 1;
    }
    Ok(runs)
}
