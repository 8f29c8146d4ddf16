//! One step of a refresh: applying the rows that were read for a task of one object.

use std::mem::replace;

use super::arrays::{Columns, of_each};
use super::handle::{Arguments, Fleet};
use super::source::{Source, When};
use super::store::Object;
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::{Cause, Change, Readout, Runs, Skipped, Spans, Task};
use crate::geometry::Span;
use crate::pg::server::Time;
use crate::pg::server::database::{Array, Parameter, Planning};

/// A fleet and its source, as one transaction finds them.
#[derive(Clone, Copy)]
pub struct Keeper<'a> {
    pub fleet: &'a Fleet,
    pub arguments: &'a Arguments,
    pub source: &'a Source<'a>,
}

impl Keeper<'_> {
    /// For each object, the times that are archived or kept.
    pub fn safe_times(&self, numbers: Vec<i32>) -> Result<Vec<Spans>> {
        let (count, archive) = (numbers.len(), self.archive());
        let kept = of_each(self.fleet, "kept", &[&Array(numbers)], count, |row| row.span())?;
        Ok(kept.into_iter().map(|kept| archive.with(kept)).collect())
    }

    fn archive(&self) -> Spans {
        let last = self.arguments.archived_before.checked_sub(1);
        Spans::of(last.map(|last| Span::new(Micros::MIN, last)))
    }

    /// Applies the rows at the start of a task, and gives what is left of the task. `safe` grows by
    /// what is found to be kept.
    pub fn apply(
        &self,
        object: &Object,
        task: &Task,
        rows: &Readout,
        safe: &mut Spans,
    ) -> Result<Option<Task>> {
        let change = Change { span: rows.span, fixes: &rows.fixes, erasable: &task.erasable(safe) };
        let end = object.upkeep(&self.arguments.setup).apply(change)?;
        let done = Span::new(rows.span.start, end);
        let skipped = &rows.skipped[..rows.skipped.partition_point(|row| row.t <= end)];
        object.replace_skipped(done, skipped);

        let lost = task.times(Cause::Lost);
        let doubted = task.times(Cause::Doubt).with(lost.iter()).without(&self.archive());
        for span in doubted.within(done) {
            self.keep(object, change.within(span), &lost, safe)?;
        }
        Ok(task.cut(Span::new(end + 1, Micros::MAX)))
    }

    /// Notes anew which fixes in the span of an applied change have no row.
    fn keep(&self, object: &Object, change: Change, lost: &Spans, safe: &mut Spans) -> Result<()> {
        let (Self { fleet, source, .. }, Span { start, end }) = (self, change.span);
        let within: &[&dyn Parameter] = &[&object.number, &Time(start), &Time(end)];
        fleet.query_with("remove_within", &[("table", "kept")], within, Planning::Once).run()?;
        let was_safe = replace(safe, self.safe_times(vec![object.number])?.swap_remove(0));
        let missing = |erasable: &Spans| {
            let (change, mut runs) = (Change { erasable, ..change }, Runs::default());
            object.upkeep(&self.arguments.setup).differences(change, &mut runs).map(|()| runs.all)
        };
        let unsafe_times = Spans::of([change.span]).without(safe);
        // This spares most objects a search of the log, which has no index.
        if missing(&unsafe_times)?.is_empty() {
            return Ok(());
        }
        // A change that was committed just before the rows were read is still to be applied.
        let parameters: &[&dyn Parameter] = &[&object.number, &object.id];
        let pending = fleet.query_with("pending", &source.ids.blanks(), parameters, Planning::Once);
        let explained = Spans::of(pending.all(|row| row.span())?).without(lost).without(&was_safe);
        let runs = missing(&unsafe_times.without(&explained))?;
        *safe = safe.with(runs.iter().map(|&(span, _)| span));
        Columns::of(&runs)
            .with("object", |_| object.number)
            .with_span(|&(span, _)| Some(span))
            .with("rows", |&(_, count)| count)
            .insert(fleet, "kept")
    }

    pub fn count_timeless(&self, object: &Object) -> Result<()> {
        let which = (Some(&object.id), When::None);
        let rows =
            self.source.with_query("count", which, &[], |all| all.one(|row| row.get::<i64>()))?;
        let problem = if object.id.is_null() { "no id" } else { "no usable time" };
        let skipped = (rows > 0).then_some(Skipped { t: Micros::MAX, problem, rows: rows as u64 });
        object.replace_skipped(Span::new(Micros::MAX, Micros::MAX), skipped.as_slice());
        Ok(())
    }
}
