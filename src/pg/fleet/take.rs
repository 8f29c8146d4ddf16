//! The first part of a refresh: moving the logged changes to the backlog.

use super::batch::spelled;
use super::handle::Fleet;
use super::ids::IdType;
use super::leaves;
use super::source::When;
use super::step::Keeper;
use crate::error::Result;
use crate::fleet::{Cause, Reading, Spans, USABLE};
use crate::geometry::Span;
use crate::pg::server::Time;
use crate::pg::server::database::{Opaque, Parameter, Planning, now, with_settings};

/// It bounds the memory of one statement.
const CHANGES_AT_A_TIME: i64 = 50_000;

/// Has the next refresh read a window anew, or with `None` the rows without a usable time.
pub fn log_window(fleet: &Fleet, window: Option<Span>) -> Result<()> {
    let [first, last] = [window.map(|span| Time(span.start)), window.map(|span| Time(span.end))];
    fleet.query("log_window", &[&first, &last]).run()
}

/// Starts a refresh, and gives its ticket. It is this session's turn, as for `some`.
pub fn begin(fleet: &Fleet, keeper: Option<Keeper>, doubted: Option<Span>) -> Result<i64> {
    let ticket: i64 = fleet.query("next_ticket", &[]).one(|row| row.get())?;
    fleet.query("take_no_longer_ahead", &[&Time(now() + Reading::LEAD), &ticket]).run()?;
    let Some(keeper) = keeper else { return Ok(ticket) };
    let mut windows = leaves::notice(keeper)?;
    windows.extend(doubted.map(|span| (Cause::Doubt, span)));
    let rereads = fleet.query("take_windows", &[]).all(|row| row.nullable_span())?;
    windows.extend(rereads.iter().flatten().map(|&span| (Cause::Erased, span)));
    let times = |cause| Spans::of(windows.iter().filter(|it| it.0 == cause).map(|it| it.1));

    for cause in [Cause::Lost, Cause::Doubt] {
        for Span { start, end } in times(cause).iter() {
            let entry: &[&dyn Parameter] = &[&Time(start), &Time(end), &spelled(cause).1, &ticket];
            fleet.query("queue_everyone", entry).run()?;
        }
    }
    let erased = times(Cause::Erased);
    erased.iter().try_for_each(|window| spell_out(keeper, Some(window), true))?;
    let added = times(Cause::Doubt).without(&erased);
    added.iter().try_for_each(|window| spell_out(keeper, Some(window), false))?;
    // A table that has come or gone may have had rows without a usable time too.
    let has_timeless = rereads.contains(&None) || windows.iter().any(|it| it.1.end == USABLE.end);
    if has_timeless && !erased.iter().chain(added.iter()).any(|window| window == USABLE) {
        spell_out(keeper, None, true)?;
    }
    Ok(ticket)
}

/// Turns a window that is about all objects into a change of each.
fn spell_out(Keeper { source, .. }: Keeper, window: Option<Span>, erases: bool) -> Result<()> {
    let is_all = window == Some(USABLE);
    let times = if is_all { When::Any } else { window.map_or(When::None, When::In) };
    let [first, last] = [window.map(|span| Time(span.start)), window.map(|span| Time(span.end))];
    let more: &[&dyn Parameter] = &[&first, &last, &(is_all || window.is_none()), &erases];
    let log = |name, id| source.with_query(name, (id, times), more, |query| query.run());
    if is_all && source.indexes()?.contains(&true) {
        // That leaves the rows without an id, and the objects that only the fleet still has.
        log("log_listed", None)?;
        log("log_everyone", Some(&Opaque::null(source.ids.kind)))
    } else {
        log("log_everyone", None)
    }
}

/// Takes some changes, and says whether more may be left.
pub fn some(fleet: &Fleet, ids: &IdType, ticket: i64) -> Result<bool> {
    let parameters: &[&dyn Parameter] = &[&CHANGES_AT_A_TIME, &ticket];
    let query = fleet.query_with("take", &ids.blanks(), parameters, Planning::Always);
    // The planner expects ten changes. Either of these would take quadratic time for thousands.
    let plans = [(c"enable_seqscan", c"off"), (c"enable_nestloop", c"off")];
    Ok(with_settings(&plans, || query.one(|row| row.get::<i64>()))? == CHANGES_AT_A_TIME)
}
