//! The second part of a refresh: applying the backlog of many objects at once.
//!
//! One object leads: it reads the rows of its next task. All that are due for about that stretch of
//! time then read it with one scan, since in a table that lies in time order they share its pages.
//! An entry is taken before its rows are read, so the reading sees every change that it stands for.

use std::cell::Cell;

use super::arrays::{Columns, of_each};
use super::effort::{Effort, ROWS_IN_A_STEP};
use super::leaves;
use super::save::save;
use super::step::Keeper;
use super::store::{Lock, Object};
use crate::calendar::{HOUR, MINUTE, Micros, SECOND};
use crate::error::{Error, Result};
use crate::fleet::{Cause, Entry, Readout, Spans, Task};
use crate::geometry::Span;
use crate::pg::server::database::{Array, Parameter, Row, attempt, now};

const LONGEST_BATCH: Micros = SECOND / 4;
const ENTRIES_AT_A_TIME: i64 = 1024;
/// Tasks whose times differ by less than this are alike, however short they are.
const LEAST_LEEWAY: Micros = 10 * MINUTE;
/// Each step is a subtransaction, and more than 64 of those slow other sessions down.
const STEPS_IN_A_BATCH: usize = 50;

/// An object that this session has locked, with the entries that it has taken for it.
struct Job<'a> {
    object: Object<'a>,
    /// The next is last.
    tasks: Vec<Task>,
    safe: Spans,
    /// Whether it has read its share of this round.
    is_served: bool,
}

impl<'a> Job<'a> {
    fn new(object: Object<'a>, tasks: Vec<Task>, safe: Spans) -> Self {
        Self { object, tasks, safe, is_served: false }
    }

    fn take(keeper: Keeper, objects: Vec<Object<'a>>, ticket: i64) -> Result<Vec<Self>> {
        let numbers = Vec::from_iter(objects.iter().map(|object| object.number));
        let parameters: &[&dyn Parameter] = &[&Array(numbers.clone()), &ticket, &ENTRIES_AT_A_TIME];
        let entries = of_each(keeper.fleet, "take_backlog", parameters, numbers.len(), entry)?;
        let all = objects.into_iter().zip(entries).zip(keeper.safe_times(numbers)?);
        Ok(all
            .map(|((object, entries), safe)| Self::new(object, Task::of(entries), safe))
            .collect())
    }

    /// Its next task, if it is to go on in this round.
    fn next(&self) -> Option<&Task> {
        self.tasks.last().filter(|_| !self.is_served)
    }

    /// Reads the start of its next task by itself, and applies it.
    fn lead(&mut self, keeper: Keeper, effort: &mut Effort) -> Result<Option<Lead>> {
        let Some(whole) = self.next().and_then(|task| task.span) else {
            self.tasks.pop();
            return keeper.count_timeless(&self.object).map(|()| None);
        };
        let rows = keeper.source.rows(&self.object.id, whole, effort.rows_in_a_step())?;
        self.apply(keeper, &rows, 0)?;
        effort.rows += rows.fixes.len();
        effort.rows_of_one = rows.fixes.len();
        Ok(Some(Lead { span: rows.span, rows: rows.fixes.len(), is_cut: rows.span != whole }))
    }

    /// Applies rows to its next task. An object that was cut off after at least `enough` rows waits
    /// for the next round.
    fn apply(&mut self, keeper: Keeper, rows: &Readout, enough: usize) -> Result<()> {
        let Some(task) = self.tasks.pop() else { return Ok(()) };
        let rest = keeper.apply(&self.object, &task, rows, &mut self.safe)?;
        self.is_served = rest.is_some() && rows.fixes.len() >= enough;
        self.tasks.extend(rest);
        Ok(())
    }
}

fn entry(row: &mut Row) -> Result<Entry> {
    let span = row.nullable_span()?;
    let cause = match (row.get()?, row.nullable::<String>()?.as_deref()) {
        (_, Some("moved")) => Cause::Moved,
        (_, Some("doubt")) => Cause::Doubt,
        (_, Some("lost")) => Cause::Lost,
        (true, _) => Cause::Erased,
        (false, _) => Cause::Added,
    };
    Ok(Entry { span, cause, ticket: row.get()? })
}

/// A cause as the columns `erases` and `cause` have it.
pub fn spelled(cause: Cause) -> (bool, Option<&'static str>) {
    match cause {
        Cause::Added => (false, None),
        Cause::Erased => (true, None),
        Cause::Moved => (true, Some("moved")),
        Cause::Doubt => (false, Some("doubt")),
        Cause::Lost => (false, Some("lost")),
    }
}

impl Keeper<'_> {
    /// Works on locked objects until it is time to commit. It gives those that are still due in this
    /// round.
    pub fn together(self, objects: Vec<Object>, effort: &mut Effort) -> Result<Vec<i32>> {
        let (start, mut jobs) = (now(), Job::take(self, objects, effort.ticket)?);
        let may_erase = jobs.iter().flat_map(|job| &job.tasks).any(Task::may_erase);
        let is_at_the_end = |job: &&Job| {
            let (seen, span) = (job.object.stored.latest, job.next().and_then(|task| task.span));
            span.is_some_and(|span| seen.is_none_or(|seen| span.start >= seen.fix.t - HOUR))
        };
        Object::read_ahead(&Vec::from_iter(
            jobs.iter().filter(is_at_the_end).map(|job| &job.object),
        ))?;
        let (most_rows, mut may_share) = (effort.rows + effort.rows_in_a_batch(), true);
        while let Some(first) = jobs.iter().position(|job| job.next().is_some()) {
            let (leader, others) = jobs[first..].split_at_mut(1);
            if let Some(lead) = leader[0].lead(self, effort)? {
                may_share = may_share && self.follow(lead, others, most_rows, effort)?;
            }
            if effort.rows >= most_rows || now() - start >= LONGEST_BATCH {
                break;
            }
        }
        self.require_same_leaves(may_erase)?;
        let due =
            jobs.iter().filter(|job| job.next().is_some()).map(|job| job.object.number).collect();
        let left =
            jobs.iter().flat_map(|job| job.tasks.iter().map(|task| (job.object.number, task)));
        self.put_back(left)?;
        let objects = Vec::from_iter(jobs.into_iter().map(|job| job.object));
        save(self.fleet, &objects, &self.arguments.setup).map(|()| due)
    }

    /// Has those whose next task is like the leader's read it. It says whether that was possible.
    fn follow(
        self,
        lead: Lead,
        jobs: &mut [Job],
        most_rows: usize,
        effort: &mut Effort,
    ) -> Result<bool> {
        let alike = jobs.iter_mut().filter(|job| !job.object.id.is_null());
        let alike = alike.filter_map(|job| Some((lead.share_of(job.next()?.span?)?, job)));
        let room = most_rows.saturating_sub(effort.rows).div_ceil(lead.rows.max(1));
        let members = Vec::from_iter(alike.take(room));
        if members.len() < 2 {
            return Ok(true);
        }
        let wanted = Vec::from_iter(members.iter().map(|(span, job)| (&job.object.id, *span)));
        let Ok(read) = attempt(|| self.source.rows_of_many(&wanted, lead.rows * 9 / 8))? else {
            return Ok(false);
        };
        let all_fit = read.iter().all(Option::is_some);
        for ((span, job), reading) in members.into_iter().zip(read) {
            let Some(reading) = reading else { continue };
            let rows = reading.finish(span)?;
            // At the leader's pace, an object with far fewer rows would take many rounds.
            job.apply(self, &rows, lead.rows / 4)?;
            effort.rows += rows.fixes.len();
        }
        Ok(all_fit)
    }

    /// Fails if a table of the source has come or gone since the refresh began, which could have
    /// made rows look deleted to a task that may erase.
    fn require_same_leaves(self, may_erase: bool) -> Result<()> {
        let is_same = !may_erase || leaves::are_as_noted(self)?;
        is_same.then_some(()).ok_or(Error::Misuse("the tables of the source have changed"))
    }

    /// Returns tasks to the backlog, with their objects.
    fn put_back<'t>(self, tasks: impl Iterator<Item = (i32, &'t Task)>) -> Result<()> {
        let all = tasks.flat_map(|(object, task)| task.entries.iter().map(move |it| (object, *it)));
        backlog(&Vec::from_iter(all)).insert(self.fleet, "backlog")
    }
}

fn backlog(entries: &[(i32, Entry)]) -> Columns<'_, (i32, Entry)> {
    Columns::of(entries)
        .with("object", |&(object, _)| object)
        .with_span(|(_, entry)| entry.span)
        .with("erases", |(_, entry)| spelled(entry.cause).0)
        .with("cause", |(_, entry)| spelled(entry.cause).1)
        .with("ticket", |(_, entry)| entry.ticket)
}

/// What a leader has read. It is cut if it left a part of its task.
#[derive(Clone, Copy)]
struct Lead {
    span: Span,
    rows: usize,
    is_cut: bool,
}

impl Lead {
    /// The start of a task's span that is read along with the leader's, if the two are alike.
    fn share_of(self, task: Span) -> Option<Span> {
        let Span { start, end } = self.span;
        let leeway = LEAST_LEEWAY.max(end / 4 - start / 4);
        let last = if self.is_cut { end } else { end.saturating_add(leeway) };
        let is_alike =
            task.start.abs_diff(start) <= leeway as u64 && task.end >= end.saturating_sub(leeway);
        task.cut(Span::new(task.start, last)).filter(|_| is_alike && task.start <= last)
    }
}

impl Keeper<'_> {
    /// Works on a locked object after a failure, so that only the rows at fault are left out. It stops
    /// when it is time to commit, and says whether the object is still due.
    pub fn alone(self, object: Object, effort: &mut Effort) -> Result<bool> {
        let (start, number) = (now(), object.number);
        let Job { object, mut tasks, .. } =
            Job::take(self, vec![object], effort.ticket)?.swap_remove(0);
        for _ in 0..STEPS_IN_A_BATCH {
            let Some(task) = tasks.pop() else { break };
            match attempt(|| self.step(number, &task, effort))? {
                Ok(rest) => tasks.extend(rest),
                Err(_) if !leaves::are_as_noted(self)? => {
                    tasks.push(task);
                    break;
                }
                Err(error) => tasks.extend(self.split(&object, &task, &error, effort)?),
            }
            if now() - start >= LONGEST_BATCH {
                break;
            }
        }
        self.put_back(tasks.iter().map(|task| (number, task)))?;
        Ok(!tasks.is_empty())
    }

    /// Applies and saves the start of a task, and gives the rest.
    fn step(self, number: i32, task: &Task, effort: &mut Effort) -> Result<Vec<Task>> {
        let object = Object::one(self.fleet, &self.source.ids, number, Lock::IGNORE)?;
        let safe = self.safe_times(vec![number])?.swap_remove(0);
        let mut job = Job::new(object, vec![task.clone()], safe);
        job.lead(self, effort)?;
        self.require_same_leaves(task.may_erase())?;
        save(self.fleet, &[job.object], &self.arguments.setup).map(|()| job.tasks)
    }

    /// Gives smaller tasks to try in place of one that failed, last first. One that cannot be split
    /// goes back with its error, for the next refresh to try.
    fn split(
        self,
        object: &Object,
        task: &Task,
        error: &str,
        effort: &mut Effort,
    ) -> Result<Vec<Task>> {
        let list =
            |span| attempt(|| self.source.times("times", Some(&object.id), span, ROWS_IN_A_STEP.0));
        let mut times = task.span.map(list).transpose()?.and_then(|times| times.ok());
        let rows = times.as_ref().map(|times| times.len() as i64);
        times.iter_mut().for_each(|times| times.dedup());
        let cuts = match (task.span, times.as_deref()) {
            (Some(span), Some(&[only])) if span.start < span.end => {
                vec![span.start, only, only + 1, span.end + 1]
            }
            (Some(span), Some(times @ [_, _, ..])) => {
                vec![span.start, times[times.len() / 2].max(span.start + 1), span.end + 1]
            }
            _ => Vec::new(),
        };
        if cuts.is_empty() || !effort.may_split(object.number) {
            // The number of rows at fault is noted once.
            let (ticket, rows) = (effort.ticket + 1, Cell::new(rows));
            let entries = task.entries.iter().map(|&it| (object.number, Entry { ticket, ..it }));
            backlog(&Vec::from_iter(entries))
                .with("error", |_| error)
                .with("rows", |_| rows.take())
                .insert(self.fleet, "backlog")?;
            return Ok(Vec::new());
        }
        let parts = cuts.array_windows().rev().filter(|[start, next]| start < next);
        Ok(parts.filter_map(|&[start, next]| task.cut(Span::new(start, next - 1))).collect())
    }
}
