//! Applying one object's backlog after a failure, so that only the rows at fault are left out.

use super::batch::{Job, LONGEST_BATCH};
use super::effort::{Effort, ROWS_IN_A_STEP};
use super::leaves;
use super::save::save;
use super::step::Keeper;
use super::store::Object;
use crate::error::Result;
use crate::fleet::Task;
use crate::geometry::Span;
use crate::pg::server::database::{attempt, now};

/// Each step is a subtransaction, and more than 64 of those slow other sessions down.
const STEPS_IN_A_BATCH: usize = 50;

impl Keeper<'_> {
    /// Works on a locked object until it is time to commit, and says whether it is still due.
    pub fn alone(self, object: Object, effort: &mut Effort) -> Result<bool> {
        let (start, number, id) = (now(), object.number, object.id.clone());
        let Job { object, mut tasks, mut safe, .. } =
            Job::take(self, vec![object], effort.ticket)?.swap_remove(0);
        let mut progress = object.stored;
        for _ in 0..STEPS_IN_A_BATCH {
            let Some(task) = tasks.pop() else { break };
            let (object, mut now_safe) =
                (Object::new(self.fleet, number, id.clone(), progress.clone()), safe.clone());
            let outcome = attempt(|| {
                let rest = match task.span {
                    None => self.count_timeless(&object).map(|()| None)?,
                    Some(span) => {
                        let rows = self.source.rows(&id, span, effort.rows_in_a_step())?;
                        effort.rows += rows.fixes.len();
                        self.apply(&object, &task, &rows, &mut now_safe)?
                    }
                };
                if task.may_erase() {
                    self.require_same_leaves()?;
                }
                save(self.fleet, std::slice::from_ref(&object), &self.arguments.setup)
                    .map(|()| rest)
            })?;
            match outcome {
                Ok(rest) => {
                    (progress, safe) = (object.progress.take(), now_safe);
                    tasks.extend(rest);
                }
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
        self.put_back(tasks.iter().map(|task| (number, task)), None)?;
        Ok(!tasks.is_empty())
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
            self.put_back([(object.number, task)].into_iter(), Some((error, rows, effort.ticket)))?;
            return Ok(Vec::new());
        }
        let parts = cuts.array_windows().rev().filter(|[start, next]| start < next);
        Ok(parts.filter_map(|&[start, next]| task.cut(Span::new(start, next - 1))).collect())
    }
}
