//! The second part of a refresh: applying one object's backlog, a step at a time.

use super::group::{Groups, Lead};
use super::handle::Arguments;
use super::source::{Rows, Source, Times, Which};
use super::store::Object;
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::{self, Change, Problem, Progress, Skipped};
use crate::geometry::Span;
use crate::pg::server::database::{Opaque, Parameter, Row, attempt};
use crate::pg::server::{Time, poll};

/// An object's first step reads this many rows, so that even a short timeout lets it commit.
/// Each further one reads twice as many, up to the second number, which bounds the memory.
pub const ROWS_IN_A_STEP: (usize, usize) = (1 << 15, 1 << 18);
/// A long backlog is read in rounds of about this many rows, which the objects share. In a table
/// that lies in time order, they then read the same pages while those are still in memory.
const ROWS_IN_A_ROUND: usize = 1 << 25;
/// Below this, a step's fixed cost would outweigh its rows.
const LEAST_SHARE: usize = 1 << 10;
const ENTRIES_AT_A_TIME: i64 = 64;
/// How often a refresh halves a span that fails, to find the rows that are at fault.
const MOST_SPLITS: usize = 2000;
const MOST_SPLITS_OF_ONE: usize = 200;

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

/// What a refresh has done so far.
#[derive(Default)]
pub struct Effort {
    pub ticket: i64,
    pub steps: usize,
    pub rows: usize,
    pub groups: Groups,
    splits: usize,
    /// How many rows each object reads in this round.
    share: usize,
    last: Turn,
}

/// What the steps in a row on one object have done.
#[derive(Default)]
struct Turn {
    object: i32,
    /// Those that left a part of their entry.
    full_steps: u32,
    rows: usize,
    splits: usize,
}

impl Effort {
    pub fn new(ticket: i64) -> Self {
        Self { ticket, ..Self::default() }
    }

    pub fn begin_round(&mut self, objects: usize) {
        (self.share, self.last.rows) = (LEAST_SHARE.max(ROWS_IN_A_ROUND / objects.max(1)), 0);
        self.groups.begin_round(objects);
    }

    fn has_read_share(&self) -> bool {
        self.last.rows >= self.share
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
        if effort.last.object != number {
            effort.last = Turn { object: number, ..Turn::default() };
        }
        let parameters: &[&dyn Parameter] = &[&number, &effort.ticket, &ENTRIES_AT_A_TIME];
        let mut entries = fleet.query("take_backlog", parameters).all(|row| {
            let entry = Entry::read(row)?;
            taken += row.get::<i64>()?;
            Ok(entry)
        })?;
        let mut leads = false;
        while let Some(entry) = entries.pop() {
            let limit = ROWS_IN_A_STEP.1.min(ROWS_IN_A_STEP.0 << effort.last.full_steps.min(8));
            let limit = limit.min(effort.share);
            let mut tried = progress;
            effort.steps += 1;
            match attempt(|| self.step(entry, &mut tried, limit))? {
                Ok((rows, rest)) => {
                    (progress, effort.rows) = (tried, effort.rows + rows);
                    effort.last.full_steps += u32::from(rest.is_some());
                    effort.last.rows += if rest.is_some() { limit } else { rows };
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
        let may_split = effort.splits < MOST_SPLITS && effort.last.splits < MOST_SPLITS_OF_ONE;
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
        (effort.splits, effort.last.splits) = (effort.splits + 1, effort.last.splits + 1);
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
