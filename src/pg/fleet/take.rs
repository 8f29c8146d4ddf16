//! The first part of a refresh: moving the logged changes to the backlog.

use pgrx::pg_sys::{BOOLOID, TIMESTAMPTZOID};

use super::handle::{Arguments, Fleet};
use super::ids::IdType;
use super::source::{Source, Times, Which};
use crate::error::{Refusal, Result};
use crate::fleet::{Reading, USABLE};
use crate::geometry::Span;
use crate::pg::server::Time;
use crate::pg::server::database::{
    Log, Opaque, Parameter, Planning, Relation, Row, now, with_settings,
};

/// It bounds the memory of one statement.
const CHANGES_AT_A_TIME: i64 = 50_000;

/// Has the next refresh read a window anew, or with `None` the rows without a usable time.
pub fn log_window(fleet: &Fleet, window: Option<Span>) -> Result<()> {
    let [first, last] = [window.map(|span| Time(span.start)), window.map(|span| Time(span.end))];
    fleet.query("log_window", &[&first, &last]).run()
}

/// Starts a refresh, and gives its ticket. It is this session's turn, as for `some`.
pub fn begin(fleet: &Fleet, source: Option<&Source>) -> Result<i64> {
    let ticket: i64 = fleet.query("next_ticket", &[]).one(|row| row.get())?;
    fleet.query("take_no_longer_ahead", &[&Time(now() + Reading::LEAD), &ticket]).run()?;
    source.map_or(Ok(()), |source| spell_out_windows(fleet, source)).map(|()| ticket)
}

/// Turns the entries that are about all objects into entries for each.
fn spell_out_windows(fleet: &Fleet, source: &Source) -> Result<()> {
    let windows = fleet.query("take_windows", &[]).all(|row| {
        Ok(row.nullable()?.zip(row.nullable()?).map(|(Time(t0), Time(t1))| Span::new(t0, t1)))
    })?;
    let is_all = windows.contains(&Some(USABLE));
    for window in if is_all { vec![Some(USABLE)] } else { windows } {
        let times = if is_all { Times::Any } else { window.map_or(Times::None, Times::In) };
        let [first, last] =
            [window.map(|span| Time(span.start)), window.map(|span| Time(span.end))];
        let more: &[&dyn Parameter] = &[&first, &last, &(is_all || window.is_none())];
        let log =
            |name, id| source.with_query(name, Which { id, times }, more, |query| query.run());
        if is_all && source.can_list_ids()? {
            // That leaves the rows without an id, and the objects that only the fleet still has.
            log("log_listed", None)?;
            log("log_everyone", Some(&Opaque::null(source.ids.kind)))?;
        } else {
            log("log_everyone", None)?;
        }
    }
    Ok(())
}

/// Takes some changes, and says whether more may be left.
pub fn some(fleet: &Fleet, ids: &IdType, ticket: i64) -> Result<bool> {
    let parameters: &[&dyn Parameter] = &[&CHANGES_AT_A_TIME, &ticket];
    let query = fleet.query_with("take", &ids.blanks(), parameters, Planning::Always);
    // The planner expects ten changes. Either of these would take quadratic time for thousands.
    let plans = [(c"enable_seqscan", c"off"), (c"enable_nestloop", c"off")];
    Ok(with_settings(&plans, || query.one(|row| row.get::<i64>()))? == CHANGES_AT_A_TIME)
}

/// Refuses to go on if a change of the source could go unseen.
pub fn require_triggers(fleet: &Fleet, arguments: &Arguments, source: &Source) -> Result<()> {
    let (Some(view), true) = (fleet.relation(c"mapping"), arguments.follows) else { return Ok(()) };
    let (name, table) = (&fleet.schema, source.mapping.relation);
    let (count, disabled_on, remedy) = trigger_faults(fleet, view, table)?;
    let has_shape =
        |name, types: &[_]| fleet.relation(name).is_some_and(|log| Log(log).has_shape(types));
    let can_log =
        has_shape(c"changes", &[source.ids.kind, TIMESTAMPTZOID, TIMESTAMPTZOID, BOOLOID])
            && has_shape(c"rereads", &[TIMESTAMPTZOID; 2]);
    let attach =
        format!("Run CALL {name}.attach(), which mends the triggers and has the source read anew.");
    let (message, hint) = match (disabled_on, remedy) {
        _ if count < 2 => {
            (format!("a trigger of fleet {name} on {} is missing", table.full_name()?), attach)
        }
        (Some(on), _) => (format!("a trigger of fleet {name} on {on} is disabled"), attach),
        (_, Some(remedy)) => (
            format!("a trigger of fleet {name} would miss the changes that a subscription applies"),
            format!("As the table's owner, run: {remedy} Then reread the times that were missed."),
        ),
        _ if !can_log => (
            format!("the triggers of fleet {name} cannot write to its tables changes and rereads"),
            "They need the fleet's owner, their own columns, and no index. Put that back, \
             and reread the times that were missed."
                .into(),
        ),
        _ => return Ok(()),
    };
    Err(Refusal::State.with(message, hint))
}

/// How many triggers the view has on the table, where one is off, and the statement for one that
/// would miss what a subscription applies.
pub fn trigger_faults(
    fleet: &Fleet,
    view: Relation,
    table: Relation,
) -> Result<(i64, Option<String>, Option<String>)> {
    let read = |row: &mut Row| Ok((row.get()?, row.nullable()?, row.nullable()?));
    fleet.query("trigger_faults", &[&view.0, &table.0]).one(read)
}
