//! Reading the history of many objects with one scan of the source.
//!
//! In a table that lies in time order, each row of an object is on another page, and finding the
//! page costs more than all other work on the row. So when an object has read a long stretch, it
//! leads a group: the next objects that are due for about that stretch read it together, a page at
//! a time. A group is one subtransaction. If it fails, its objects take their own steps.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::effort::{Effort, Lead, ROWS_IN_A_STEP};
use super::handle::{Arguments, Fleet};
use super::source::{Limits, Source};
use super::step::{Entry, Visit};
use super::store::{Lock, Object};
use crate::error::{Result, push};
use crate::fleet::{Progress, USABLE};
use crate::geometry::Span;
use crate::pg::server::Time;
use crate::pg::server::database::{Array, Parameter, attempt};

/// It keeps a group's rows within 112 MB, also if the others have more than the leader.
const MOST_ROWS: usize = 3_500_000;

#[derive(Clone, Copy)]
pub struct Group<'a> {
    pub fleet: &'a Fleet,
    pub arguments: &'a Arguments,
    pub source: &'a Source<'a>,
}

struct Member<'a> {
    visit: Visit<'a>,
    progress: Progress,
    entry: Entry,
    /// The start of its entry, which it reads now.
    span: Span,
}

impl<'a> Group<'a> {
    /// Follows the last step, if that leads. Objects that are done for this round leave `due`.
    pub fn work(&self, due: &mut VecDeque<(i32, Lock)>, effort: &mut Effort) -> Result<()> {
        let groups = &mut effort.groups;
        let Some(lead) = groups.lead.take().filter(|_| !due.is_empty()) else { return Ok(()) };
        let count = groups.limit().div_ceil(lead.rows).min(due.len());
        let next = Array(Vec::from_iter(due.iter().take(count).map(|&(number, _)| number)));
        let ticket = effort.ticket;
        effort.steps += 1;
        match attempt(|| self.apply(self.gather(&next, lead, ticket)?, lead))? {
            Ok((done, rows)) => {
                groups.successes = if done.is_empty() { 0 } else { groups.successes + 1 };
                effort.rows += rows;
                due.retain(|(number, _)| !done.contains(number));
            }
            Err(_) => (groups.successes, groups.pause) = (0, count),
        }
        Ok(())
    }

    /// Locks those of the objects that are free and have an entry like the leader's, and takes it.
    fn gather(&self, numbers: &Array<i32>, lead: Lead, ticket: i64) -> Result<Vec<Member<'a>>> {
        let (Self { fleet, arguments, source }, Span { start, end }) = (*self, lead.span);
        let leeway = end / 4 - start / 4;
        let [earliest, latest, least_end, most_end] =
            [(start, -leeway), (start, leeway), (end, -leeway), (end, leeway)]
                .map(|(t, shift)| Time(t.saturating_add(shift).clamp(USABLE.start, USABLE.end)));
        let last = if lead.is_cut { end } else { most_end.0 };
        let all: &[&dyn Parameter] = &[&ticket, &earliest, &latest, &least_end, numbers];
        let mut members = Vec::new();
        for number in fleet.query("alike", all).all(|row| row.get())? {
            let object = Object { fleet, number, lonlat: arguments.setup.is_lonlat() };
            let Some((Some(id), progress)) = object.load(Lock::Skip)? else { continue };
            let one: &[&dyn Parameter] = &[&ticket, &earliest, &latest, &least_end, &number];
            let taken = fleet.query("take_alike", one).first(Entry::read)?;
            if let Some(entry @ Entry { span: Some(whole), .. }) = taken {
                let span = Span::new(whole.start, whole.end.min(last));
                let visit = Visit { object, id, source, arguments };
                push(&mut members, Member { visit, progress, entry, span })?;
            }
        }
        Ok(members)
    }

    /// It gives the objects that are done for this round, and the rows that were read.
    fn apply(&self, members: Vec<Member>, lead: Lead) -> Result<(FxHashSet<i32>, usize)> {
        let wanted = Vec::from_iter(members.iter().map(|member| (&member.visit.id, member.span)));
        let limits = Limits { usual: lead.rows * 9 / 8, one: ROWS_IN_A_STEP.1, all: MOST_ROWS };
        let read = self.source.rows_of_many(&wanted, limits)?;
        let (mut done, mut total) = (FxHashSet::default(), 0);
        for (Member { visit, progress: before, entry, .. }, rows) in members.into_iter().zip(read) {
            let Some(rows) = rows else {
                visit.put_back(entry, None, None)?;
                continue;
            };
            let mut progress = before;
            let rest = visit.apply(entry, &rows, &mut progress)?;
            if rest.is_some() {
                visit.put_back(Entry { span: rest, ..entry }, None, None)?;
            }
            if progress != before {
                visit.object.save(&progress)?;
            }
            total += rows.fixes.len();
            // At the leader's pace, an object with far fewer rows would take many rounds.
            if rest.is_none() || rows.fixes.len() >= lead.rows / 4 {
                done.insert(visit.object.number);
            }
        }
        Ok((done, total))
    }
}
