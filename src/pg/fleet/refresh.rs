//! A refresh, from its first transaction to its last. `docs/how-it-works.md` has the protocol.

use std::collections::VecDeque;

use super::effort::Effort;
use super::group::Group;
use super::handle::{Arguments, Fleet};
use super::migration;
use super::schema::Schema;
use super::source::Source;
use super::step::Visit;
use super::store::{Lock, Object};
use super::take;
use crate::calendar::{Micros, SECOND};
use crate::error::{Refusal, Result};
use crate::pg::server::database::{Anchor, Opaque, commit, notice, now, warning};
use crate::pg::server::{Time, export};

export!(hotspot_fleet_refresh);

const LONGEST_BATCH: Micros = SECOND / 4;
/// Each step is a subtransaction, and more than 64 of those slow other sessions down.
const STEPS_IN_A_BATCH: usize = 50;
const BETWEEN_REPORTS: Micros = 5 * SECOND;

fn hotspot_fleet_refresh(anchor: Anchor) -> Result<()> {
    migration::begin(anchor)?;
    let refresh = Refresh::committing(anchor);
    refresh.run()?;
    refresh.report_failures()
}

#[derive(Clone, Copy)]
pub struct Refresh {
    pub anchor: Anchor,
    commits: bool,
}

impl Refresh {
    /// It commits between its batches if the call may.
    pub fn committing(anchor: Anchor) -> Self {
        Self { anchor, commits: anchor.can_commit() }
    }

    pub fn in_one_transaction(anchor: Anchor) -> Self {
        Self { anchor, commits: false }
    }

    /// One transaction, or a part of the only one. It looks at the fleet anew, which another
    /// session may have renamed or changed since the last. `lock` is `turn` or `share`.
    fn batch<R>(
        &self,
        lock: &str,
        work: impl FnOnce(&Fleet, &Arguments, &Source) -> Result<R>,
    ) -> Result<R> {
        let fleet = Fleet::for_writing(self.anchor)?;
        let result = fleet.as_owner(|| {
            if lock == "share" { fleet.query(lock, &[]).run() } else { fleet.hold(lock) }?;
            let arguments = fleet.arguments()?;
            work(&fleet, &arguments, &Source::required(&fleet, &arguments)?)
        })?;
        if self.commits {
            commit(&self.anchor);
        }
        Ok(result)
    }

    /// Applies all that has been committed so far. What fails stays in the backlog.
    pub fn run(&self) -> Result<()> {
        let (ticket, mut has_more) = self.batch("turn", |fleet, arguments, source| {
            take::require_triggers(fleet, arguments, source)?;
            source.probe()?;
            if arguments.digest.is_none() && arguments.archived_before == Micros::MIN {
                take::log_window(fleet, Some(crate::fleet::USABLE))?;
            }
            let ticket = take::begin(fleet, Some(source))?;
            source.mapping.remember(fleet, arguments.t_in.as_deref(), arguments.follows)?;
            Schema::own(fleet, &source.ids, arguments.setup.settings.srid).define_within()?;
            Ok((ticket, take::some(fleet, &source.ids, ticket)?))
        })?;
        while has_more {
            has_more =
                self.batch("turn", |fleet, _, source| take::some(fleet, &source.ids, ticket))?;
        }
        self.drain(Effort::new(ticket))?;
        self.batch("turn", |fleet, _, _| finish(fleet, Some(now())))
    }

    /// Works through the objects that have a backlog, round after round. One that another session
    /// is working on goes to the end of the line, and is waited for there.
    fn drain(&self, mut effort: Effort) -> Result<()> {
        let (mut due, mut reported) = (VecDeque::new(), now());
        loop {
            let is_done = self.batch("share", |fleet, arguments, source| {
                if due.is_empty() {
                    let list =
                        fleet.query("due_objects", &[&effort.ticket]).all(|row| row.get())?;
                    due.extend(list.into_iter().map(|number| (number, Lock::Skip)));
                    effort.begin_round(due.len());
                }
                if now() - reported >= BETWEEN_REPORTS && !due.is_empty() {
                    let (name, rows, left) = (&fleet.schema, effort.rows, due.len());
                    notice(&format!("fleet {name}: {rows} fixes read, {left} objects to go"), None);
                    reported = now();
                }
                let is_done = due.is_empty();
                fleet.by_index(|| visit(fleet, arguments, source, &mut due, &mut effort))?;
                Ok(is_done)
            })?;
            if is_done {
                return Ok(());
            }
        }
    }

    /// Raises an error if an object has failed. In a transaction block, where that would undo the
    /// work on the others, it warns.
    pub fn report_failures(&self) -> Result<()> {
        match failure(&Fleet::for_writing(self.anchor)?)? {
            Some((message, hint)) if self.commits => Err(Refusal::Failure.with(message, hint)),
            found => {
                found.inspect(|(message, hint)| warning(message, Some(hint)));
                Ok(())
            }
        }
    }
}

/// Works on objects from the front of `due` for one batch.
fn visit(
    fleet: &Fleet,
    arguments: &Arguments,
    source: &Source,
    due: &mut VecDeque<(i32, Lock)>,
    effort: &mut Effort,
) -> Result<()> {
    let (start, first_step, mut holds_locks) = (now(), effort.steps, false);
    let is_time_to_commit = |effort: &Effort| {
        effort.steps - first_step >= STEPS_IN_A_BATCH || now() - start >= LONGEST_BATCH
    };
    while let Some(&(number, lock)) = due.front() {
        // Waiting for one object while holding another could deadlock.
        if holds_locks && (lock == Lock::Wait || is_time_to_commit(effort)) {
            break;
        }
        let object = Object { fleet, number, lonlat: arguments.setup.is_lonlat() };
        let Some((id, progress)) = object.load(lock)? else {
            due.pop_front();
            due.extend((lock == Lock::Skip).then_some((number, Lock::Wait)));
            continue;
        };
        holds_locks = true;
        let id = id.unwrap_or_else(|| Opaque::null(source.ids.kind));
        if (Visit { object, id, source, arguments }).work(progress, effort, is_time_to_commit)? {
            due.pop_front();
        }
        Group { fleet, arguments, source }.work(due, effort)?;
    }
    Ok(())
}

/// Removes the objects of which nothing is left, and notes the time of a refresh.
pub fn finish(fleet: &Fleet, refreshed_at: Option<Micros>) -> Result<()> {
    fleet.query("finish", &[&refreshed_at.map(Time)]).run()
}

/// A message and a hint, if any object has failed.
pub fn failure(fleet: &Fleet) -> Result<Option<(String, String)>> {
    let read = || {
        fleet.query("failures", &[]).one(|row| Ok((row.get::<i64>()?, row.nullable::<String>()?)))
    };
    let ((count, error), name) = (fleet.as_owner(read)?, &fleet.schema);
    let objects = if count == 1 { "object" } else { "objects" };
    Ok(error.map(|error| {
        (
            format!("fleet {name} could not be refreshed for {count} {objects}: {error}"),
            format!("{name}.problems shows where. All other changes are applied."),
        )
    }))
}
