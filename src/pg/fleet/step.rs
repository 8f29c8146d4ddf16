//! The second part of a refresh: applying one object's backlog, a step at a time.

use super::effort::{Effort, Lead, ROWS_IN_A_STEP};
use super::handle::Arguments;
use super::source::{Rows, Source, Times, Which};
use super::store::Object;
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::{self, Change, Problem, Progress, Skipped};
use crate::geometry::Span;
use crate::pg::server::database::{Opaque, Parameter, Row, attempt};
use crate::pg::server::{Time, poll};

const ENTRIES_AT_A_TIME: i64 = 64;

/// A row of the table `backlog`.
#[derive(Clone, Copy)]
pub struct Entry {
    /// `None` stands for the rows without a usable time.
    pub span: Option<Span>,
    pub erases: bool,
    pub ticket: i64,
}

impl Entry {
    pub fn read(row: &mut Row) -> Result<Self> {
        let span = row.nullable()?.zip(row.nullable()?).map(|(Time(a), Time(b))| Span::new(a, b));
        Ok(Self { span, erases: row.get()?, ticket: row.get()? })
    }
}

/// An object that this session has locked.
pub struct Visit<'a> {
    pub object: Object<'a>,
    pub id: Opaque,
    pub source: &'a Source<'a>,
    pub arguments: &'a Arguments,
}

impl Visit<'_> {
    /// Works until `is_time_to_commit`, and says whether the object is done for this round.
    ///
    /// An entry is taken before its rows are read, so the reading sees every change that it
    /// stands for.
    pub fn work(
        &self,
        before: Progress,
        effort: &mut Effort,
        is_time_to_commit: impl Fn(&Effort) -> bool,
    ) -> Result<bool> {
        let (Object { fleet, number, .. }, mut progress, mut taken) = (self.object, before, 0);
        effort.turn_to(number);
        let parameters: &[&dyn Parameter] = &[&number, &effort.ticket, &ENTRIES_AT_A_TIME];
        let mut entries = fleet.query("take_backlog", parameters).all(|row| {
            let entry = Entry::read(row)?;
            taken += row.get::<i64>()?;
            Ok(entry)
        })?;
        let mut leads = false;
        while let Some(entry) = entries.pop() {
            let (limit, mut tried) = (effort.limit(), progress);
            effort.steps += 1;
            match attempt(|| self.step(entry, &mut tried, limit))? {
                Ok((rows, rest)) => {
                    progress = tried;
                    effort.note_step(rows, rest.is_some());
                    leads = entry.span.is_some_and(|Span { start, end }| {
                        let span = Span::new(start, rest.map_or(end, |rest| rest.start - 1));
                        effort.groups.offer(Lead { span, rows, is_cut: rest.is_some() })
                    });
                    entries.extend(rest.map(|span| Entry { span: Some(span), ..entry }));
                }
                Err(error) => entries.extend(self.fail(entry, &error, effort)?),
            }
            if leads || is_time_to_commit(effort) || effort.has_read_share() {
                break;
            }
        }
        entries.iter().try_for_each(|entry| self.put_back(*entry, None, None))?;
        if progress != before {
            self.object.save(&progress)?;
        }
        Ok(leads || effort.has_read_share() || (entries.is_empty() && taken < ENTRIES_AT_A_TIME))
    }

    /// Applies an entry or its start. It gives the rows that it read, and the span that is left.
    fn step(
        &self,
        entry: Entry,
        progress: &mut Progress,
        limit: usize,
    ) -> Result<(usize, Option<Span>)> {
        let Some(span) = entry.span else { return self.count_timeless().map(|()| (0, None)) };
        let rows = self.source.rows(&self.id, span, limit)?;
        Ok((rows.fixes.len(), self.apply(entry, &rows, progress)?))
    }

    /// Applies the rows at the start of an entry, and gives the span that is left of it.
    pub fn apply(
        &self,
        entry: Entry,
        rows: &Rows,
        progress: &mut Progress,
    ) -> Result<Option<Span>> {
        let erases_from = if entry.erases { self.arguments.archived_before } else { Micros::MAX };
        let change = Change { span: rows.span, fixes: &rows.fixes, erases_from };
        let end = fleet::apply(&self.object, progress, change, &self.arguments.setup, poll)?;
        let skipped = &rows.skipped[..rows.skipped.partition_point(|row| row.t <= end)];
        self.object.replace_skipped(Span::new(rows.span.start, end), skipped)?;
        Ok(entry.span.filter(|span| end < span.end).map(|span| Span::new(end + 1, span.end)))
    }

    fn count_timeless(&self) -> Result<()> {
        let which = Which { id: Some(&self.id), times: Times::None };
        let rows =
            self.source.with_query("count", which, &[], |all| all.one(|row| row.get::<i64>()))?;
        let problem = if self.id.is_null() { Problem::NoId } else { Problem::NoTime };
        let skipped = (rows > 0).then_some(Skipped { t: Micros::MAX, problem, rows: rows as u64 });
        self.object.replace_skipped(Span::new(Micros::MAX, Micros::MAX), skipped.as_slice())
    }

    /// Gives smaller entries to try in place of one that failed, last first. One that cannot be
    /// split goes back with its error, for the next refresh to try.
    fn fail(&self, entry: Entry, error: &str, effort: &mut Effort) -> Result<Vec<Entry>> {
        let list =
            |span| attempt(|| self.source.times("times", Some(&self.id), span, ROWS_IN_A_STEP.0));
        let mut times = entry.span.map(list).transpose()?.and_then(|times| times.ok());
        let rows = times.as_ref().map(|times| times.len() as i64);
        times.iter_mut().for_each(|times| times.dedup());
        let may_split = effort.may_split();
        let cuts = match (entry.span, times.as_deref()) {
            (Some(span), Some(&[only])) if may_split && span.start < span.end => {
                vec![span.start, only, only + 1, span.end + 1]
            }
            (Some(span), Some(times @ [_, _, ..])) if may_split => {
                vec![span.start, times[times.len() / 2].max(span.start + 1), span.end + 1]
            }
            _ => {
                let later = Entry { ticket: effort.ticket + 1, ..entry };
                return self.put_back(later, Some(error), rows).map(|()| Vec::new());
            }
        };
        effort.note_split();
        let parts = cuts.array_windows().rev().filter(|[start, next]| start < next);
        Ok(parts
            .map(|&[start, next]| Entry { span: Some(Span::new(start, next - 1)), ..entry })
            .collect())
    }

    pub fn put_back(&self, entry: Entry, error: Option<&str>, rows: Option<i64>) -> Result<()> {
        let (Object { fleet, number, .. }, Entry { span, erases, ticket }) = (self.object, entry);
        let [first, last] = [span.map(|span| Time(span.start)), span.map(|span| Time(span.end))];
        fleet.query("add_backlog", &[&number, &first, &last, &erases, &ticket, &error, &rows]).run()
    }
}
