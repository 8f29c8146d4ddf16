//! A refresh, from its first transaction to its last. `docs/how-it-works.md` has the protocol.

use std::collections::VecDeque;

use super::effort::Effort;
use super::handle::Fleet;
use super::schema::Schema;
use super::security::follow_source;
use super::source::Source;
use super::step::Keeper;
use super::store::{Lock, Object};
use super::{leaves, migration, take, triggers};
use crate::calendar::{Micros, SECOND};
use crate::error::{Refusal, Result};
use crate::geometry::Span;
use crate::pg::server::database::{Anchor, Row, attempt, commit, notice, now, warning};
use crate::pg::server::{Time, export};

export!(hotspot_fleet_refresh);

const BETWEEN_REPORTS: Micros = 5 * SECOND;

fn hotspot_fleet_refresh(anchor: Anchor) -> Result<()> {
    migration::begin(anchor)?;
    Refresh::committing(anchor).run_and_report()
}

#[derive(Clone, Copy)]
pub struct Refresh {
    pub anchor: Anchor,
    commits: bool,
    /// Whether it mends the source's triggers, which holds up writers until the commit.
    mends: bool,
}

/// The objects that have a backlog. One is suspect if it has failed, or was in a batch that has.
type Due = VecDeque<(i32, bool)>;

impl Refresh {
    /// It commits between its batches if the call may.
    pub fn committing(anchor: Anchor) -> Self {
        Self { anchor, commits: anchor.can_commit(), mends: true }
    }

    pub fn in_one_transaction(anchor: Anchor) -> Self {
        Self { anchor, commits: false, mends: false }
    }

    /// A batch in which no other session takes changes, or adds or removes objects.
    pub fn in_turn<R>(&self, work: impl FnOnce(Keeper) -> Result<R>) -> Result<R> {
        self.batch(|fleet| fleet.hold("turn"), work)
    }

    /// One transaction, or a part of the only one. It looks at the fleet anew, which another
    /// session may have renamed or changed since the last.
    fn batch<R>(
        &self,
        lock: fn(&Fleet) -> Result<()>,
        work: impl FnOnce(Keeper) -> Result<R>,
    ) -> Result<R> {
        let fleet = &Fleet::for_writing(self.anchor)?;
        let result = fleet.as_owner(|| {
            // Without commits it keeps the counter of versions while it goes on to other objects,
            // and so could deadlock with another refresh.
            if self.commits { lock(fleet) } else { fleet.hold("exclude") }?;
            let arguments = &fleet.arguments()?;
            work(Keeper { fleet, arguments, source: &Source::required(fleet, arguments)? })
        })?;
        if self.commits {
            commit(&self.anchor);
        }
        Ok(result)
    }

    /// Applies all that has been committed so far. What fails stays in the backlog. It also reads
    /// all rows of `doubted`, and erases nothing for that.
    pub fn run(&self, mut doubted: Option<Span>) -> Result<()> {
        loop {
            let (ticket, mut has_more) = self.begin(doubted.take())?;
            while has_more {
                has_more = self.in_turn(|it| take::some(it.fleet, &it.source.ids, ticket))?;
            }
            if self.drain(Effort::new(ticket))? {
                return self.in_turn(|keeper| finish(keeper.fleet, Some(now())));
            }
        }
    }

    /// Gives the ticket, and whether more changes are to be taken.
    fn begin(&self, doubted: Option<Span>) -> Result<(i64, bool)> {
        let mut mends = self.mends;
        loop {
            let begun = self.in_turn(|keeper @ Keeper { fleet, arguments, source }| {
                source.require_usable()?;
                if follow_source(fleet, source.mapping.relation)? {
                    return Ok(None);
                }
                if mends && let Some(is_mended) = triggers::mend_one(keeper)? {
                    mends = is_mended;
                    return Ok(None);
                }
                triggers::require(keeper)?;
                let ticket = take::begin(fleet, Some(keeper), doubted)?;
                source.mapping.remember(fleet, arguments.t_in.as_deref(), arguments.follows)?;
                Schema::own(fleet, &source.ids, arguments.setup.settings.srid).define_within()?;
                Ok(Some((ticket, take::some(fleet, &source.ids, ticket)?)))
            })?;
            if let Some(begun) = begun {
                return Ok(begun);
            }
        }
    }

    /// Works through the objects that have a backlog, round after round. It gives false if it has
    /// stopped because the source's tables have changed.
    fn drain(&self, mut effort: Effort) -> Result<bool> {
        let (mut due, mut reported) = (Due::new(), now());
        loop {
            let share = |fleet: &Fleet| fleet.query("share", &[]).run();
            let outcome = self.batch(share, |keeper @ Keeper { fleet, .. }| {
                if due.is_empty() {
                    let read = |row: &mut Row| Ok((row.get::<i32>()?, row.get::<bool>()?));
                    due.extend(fleet.query("due_objects", &[&effort.ticket]).all(read)?);
                    effort.begin_round(due.len());
                }
                if due.is_empty() {
                    return Ok(Some(true));
                }
                if now() - reported >= BETWEEN_REPORTS {
                    let (name, rows, left) = (&fleet.schema, effort.rows, due.len());
                    notice(&format!("fleet {name}: {rows} fixes read, {left} objects to go"), None);
                    reported = now();
                }
                let is_sound = fleet.by_key(|| work(keeper, &mut due, &mut effort))?;
                Ok((!is_sound && !leaves::are_as_noted(keeper)?).then_some(false))
            })?;
            if let Some(is_done) = outcome {
                return Ok(is_done);
            }
        }
    }

    /// Runs, and raises an error if an object has failed. In a transaction block, where that would
    /// undo the work on the others, it warns.
    pub fn run_and_report(&self) -> Result<()> {
        self.run(None)?;
        let fleet @ Fleet { schema, .. } = &Fleet::for_writing(self.anchor)?;
        if fleet.as_owner(|| fleet.query("only_skipped", &[]).has_row())? {
            let hint =
                format!("{schema}.problems shows why, and attach takes other columns or units.");
            warning(
                &format!("fleet {schema} could use none of the rows of its source"),
                Some(&hint),
            );
        }
        let Some((message, hint)) = failure(fleet, None)? else { return Ok(()) };
        if self.commits {
            return Err(Refusal::Failure.with(message, hint));
        }
        warning(&message, Some(&hint));
        Ok(())
    }
}

/// Works on objects from the front of `due`, and says whether that went without any failure.
///
/// One that another session has is left to the next round. After a round in which all were taken,
/// the first is waited for alone, since waiting for one object while holding another could deadlock.
fn work(keeper: Keeper, due: &mut Due, effort: &mut Effort) -> Result<bool> {
    let (Keeper { fleet, source, .. }, (_, was_suspect)) = (keeper, due[0]);
    let (lock, most) = match std::mem::take(&mut effort.must_wait) {
        true => (Lock::WAIT, 1),
        false => (Lock::SKIP, effort.objects_in_a_batch()),
    };
    let count = due.iter().take(most).take_while(|(_, is_suspect)| !is_suspect).count().max(1);
    let numbers = Vec::from_iter(due.drain(..count).map(|(number, _)| number));
    let mut objects = Object::load(fleet, &source.ids, &numbers, lock)?;
    let locked = Vec::from_iter(objects.iter().map(|object| object.number));
    let (left, is_suspect) = if objects.is_empty() {
        return Ok(true);
    } else if was_suspect {
        let is_left = keeper.alone(objects.swap_remove(0), effort)?;
        (if is_left { locked } else { Vec::new() }, true)
    } else {
        attempt(|| keeper.together(objects, effort))?.map_or((locked, true), |left| (left, false))
    };
    effort.batches += 1;
    left.into_iter().rev().for_each(|number| due.push_front((number, is_suspect)));
    Ok(!is_suspect)
}

/// Removes the objects of which nothing is left, notes the time of a refresh, and tells those who
/// listen if the timeline has changed.
pub fn finish(fleet: &Fleet, refreshed_at: Option<Micros>) -> Result<()> {
    fleet.query("remove_empty", &[]).run()?;
    fleet.query("finish", &[&refreshed_at.map(Time), &fleet.schema]).run()
}

/// A message and a hint, if any object has failed at all, or at a time before `before`.
pub fn failure(fleet: &Fleet, before: Option<Micros>) -> Result<Option<(String, String)>> {
    let read = || {
        let row = |row: &mut Row| Ok((row.get::<i64>()?, row.nullable::<String>()?));
        fleet.query("failures", &[&before.map(Time)]).one(row)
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
