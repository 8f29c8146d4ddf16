//! Applying one object's backlog after a failure, so that only the rows at fault are left out.

use std::cell::Cell;

use super::batch::{Job, LONGEST_BATCH, backlog};
use super::effort::{Effort, ROWS_IN_A_STEP};
use super::leaves;
use super::save::save;
use super::step::Keeper;
use super::store::{Lock, Object};
use crate::error::Result;
use crate::fleet::{Entry, Task};
use crate::geometry::Span;
use crate::pg::server::database::{attempt, now};

/// Each step is a subtransaction, and more than 64 of those slow other sessions down.
const STEPS_IN_A_BATCH: usize = 50;

impl Keeper<'_> {
    /// Works on a locked object until it is time to commit, and says whether it is still due.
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
        let object = Object::one(self.fleet, &self.source.ids, number, Lock::Ignore)?;
        let safe = self.safe_times(vec![number])?.swap_remove(0);
        let mut job = Job { object, tasks: vec![task.clone()], safe, is_served: false };
        job.lead(self, effort)?;
        if task.may_erase() {
            self.require_same_leaves()?;
        }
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
