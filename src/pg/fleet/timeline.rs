//! Writing mended rows of the timeline, with their keys and versions.
//!
//! Only rows that differ are written. Each takes the next number of the fleet's counter as its
//! version, and a new one as its key too. The counter's row stays locked until the commit, so
//! versions become visible in their order, and no reader of the feed can step over one.

use super::arrays::{ROWS_AT_A_TIME, column, of_each, remove, span_columns};
use super::handle::Fleet;
use super::store::Object;
use crate::calendar::Micros;
use crate::error::{Result, collect, push};
use crate::fleet::{Fate, fates};
use crate::geometry::Span;
use crate::pg::server::database::{Parameter, Row};
use crate::pg::server::{Elapsed, Time};
use crate::query::{Kind, Part, State};

/// Sums in another order differ by less than this share.
const ROUNDING: f64 = 1e-12;

/// A row of the table `timeline_rows`.
#[derive(Clone, Copy, PartialEq)]
struct Line {
    /// `None` until it has one.
    key: Option<i64>,
    kind: State,
    span: Span,
    fixes: i64,
    silence: Micros,
    assumed: Micros,
    is_settled: bool,
    is_complete: Option<bool>,
    /// `x` and `y` of a stop, and `distance`, `max_speed` and the two ends of a trip.
    numbers: [Option<f64>; 8],
}

impl Line {
    fn of(part: &Part, lonlat: bool) -> Self {
        let Part { kind, span, silence, assumed, .. } = *part;
        let mut numbers = [None; 8];
        if let Kind::Stop(at) = part.entry(lonlat).kind {
            numbers[..2].copy_from_slice(&[at.x, at.y].map(Some));
        } else if let Some(Part { distance, max_speed, from, to, .. }) = part.trip(lonlat) {
            let all = [distance, max_speed, from.x, from.y, to.x, to.y];
            numbers[2..].copy_from_slice(&all.map(Some));
        }
        let (key, fixes, is_complete) = (None, part.fixes as i64, part.is_complete());
        Self { key, kind, span, fixes, silence, assumed, is_settled: false, is_complete, numbers }
    }

    fn read(row: &mut Row) -> Result<Self> {
        let mut line = Self {
            key: row.nullable()?,
            kind: row.state()?,
            span: row.span()?,
            fixes: row.get()?,
            silence: row.elapsed()?,
            assumed: row.elapsed()?,
            is_settled: row.nullable()?.unwrap_or(false),
            is_complete: row.nullable()?,
            numbers: [None; 8],
        };
        for number in &mut line.numbers {
            *number = row.nullable()?;
        }
        Ok(line)
    }

    fn is_like(&self, other: &Self) -> bool {
        let are_close = |(a, b): (&Option<f64>, &Option<f64>)| match (a, b) {
            (Some(a), Some(b)) => (a - b).abs() <= ROUNDING * a.abs(),
            _ => a == b,
        };
        *self == Self { numbers: self.numbers, ..*other }
            && self.numbers.iter().zip(&other.numbers).all(are_close)
    }
}

/// What has to be written for a batch.
#[derive(Default)]
struct Edits {
    /// The starts of the rows to delete, with their objects.
    deleted: Vec<(i32, Span)>,
    written: Vec<(i32, Line)>,
    /// Each key that goes, with the position in `written` of the row that took it in.
    removed: Vec<(i64, Option<usize>)>,
}

pub fn save_rows(fleet: &Fleet, objects: &[Object], lonlat: bool) -> Result<()> {
    let (mut wanted, mut any_settles) = (Vec::new(), false);
    for object in objects {
        // The rows that end between the old and the new settled time change too.
        let times = [object.stored.settled, object.progress.borrow().settled]
            .map(|t| t.unwrap_or(Micros::MIN));
        let [earlier, later] = [times[0].min(times[1]), times[0].max(times[1])];
        let settling = (earlier < later).then(|| Span::new(earlier, later));
        any_settles |= settling.is_some();
        let spans = object.rows.borrow().removed.with(settling);
        wanted.extend(spans.iter().map(|span| (object.number, span)));
    }
    if wanted.is_empty() {
        return Ok(());
    }
    let (numbers, starts, ends) = span_columns(&wanted)?;
    let parameters: &[&dyn Parameter] = &[&numbers, &starts, &ends, &any_settles];
    let found = of_each(fleet, "old_rows", parameters, wanted.len(), Line::read)?;
    let (mut found, mut edits) = (wanted.iter().zip(found).peekable(), Edits::default());
    for object in objects {
        let mut old = Vec::new();
        while let Some((_, lines)) = found.next_if(|((number, _), _)| *number == object.number) {
            old.extend(lines);
        }
        old.dedup_by_key(|line| line.span.start);
        edits.add(object, &old, lonlat)?;
    }
    edits.write(fleet)
}

impl Edits {
    fn add(&mut self, object: &Object, old: &[Line], lonlat: bool) -> Result<()> {
        let (draft, settled) = (object.rows.take(), object.progress.borrow().settled);
        let stays = old.iter().filter(|line| !draft.removed.holds(line.span.start));
        let added = draft.added().flatten().map(|part| Line::of(part, lonlat));
        let mut new = Vec::from_iter(stays.map(|&line| Line { key: None, ..line }).chain(added));
        new.sort_unstable_by_key(|line| line.span.start);
        new.iter_mut().for_each(|line| line.is_settled = Some(line.span.end) < settled);

        let shapes = |lines: &[Line]| Vec::from_iter(lines.iter().map(|it| (it.kind, it.span)));
        let (mut is_stored, mut gone) = (vec![false; new.len()], Vec::new());
        for (line, fate) in old.iter().zip(fates(&shapes(old), &shapes(&new))) {
            match (fate, line.key) {
                (Fate::Becomes(at), Some(_)) => {
                    new[at].key = line.key;
                    is_stored[at] = new[at].is_like(line);
                    if is_stored[at] {
                        continue;
                    }
                }
                (Fate::TakenInBy(at), Some(key)) => gone.push((key, Some(at))),
                (_, key) => gone.extend(key.map(|key| (key, None))),
            }
            let start = line.span.start;
            push(&mut self.deleted, (object.number, Span::new(start, start)))?;
        }
        let mut positions = vec![None; new.len()];
        for (at, line) in new.into_iter().enumerate().filter(|&(at, _)| !is_stored[at]) {
            positions[at] = Some(self.written.len());
            push(&mut self.written, (object.number, line))?;
        }
        self.removed
            .extend(gone.into_iter().map(|(key, at)| (key, at.and_then(|at| positions[at]))));
        Ok(())
    }

    fn write(mut self, fleet: &Fleet) -> Result<()> {
        remove(fleet, ("timeline_rows", "start_time"), &self.deleted)?;
        let count = (self.written.len() + self.removed.len()) as i64;
        if count == 0 {
            return Ok(());
        }
        let mut version: i64 = fleet.query("take_versions", &[&count]).one(|row| row.get())?;
        for rows in self.written.chunks_mut(ROWS_AT_A_TIME) {
            for (own, (_, line)) in (version + 1..).zip(&mut *rows) {
                line.key.get_or_insert(own);
            }
            add_rows(fleet, version, rows)?;
            version += rows.len() as i64;
        }
        if self.removed.is_empty() {
            return Ok(());
        }
        let taker = |at: Option<usize>| self.written[at?].1.key;
        let (keys, takers) =
            (column(&self.removed, |it| it.0)?, column(&self.removed, |it| taker(it.1))?);
        fleet.query("add_removed", &[&version, &keys, &takers]).run()
    }
}

/// Their versions follow `version`.
fn add_rows(fleet: &Fleet, version: i64, rows: &[(i32, Line)]) -> Result<()> {
    let lines = column(rows, |&(_, line)| line)?.0;
    let columns: &[&dyn Parameter] = &[
        &version,
        &column(rows, |&(object, _)| object)?,
        &column(&lines, |line| line.key)?,
        &column(&lines, |line| line.kind.name())?,
        &column(&lines, |line| Time(line.span.start))?,
        &column(&lines, |line| Time(line.span.end))?,
        &column(&lines, |line| Elapsed(line.span.duration()))?,
        &column(&lines, |line| line.fixes)?,
        &column(&lines, |line| Elapsed(line.silence))?,
        &column(&lines, |line| Elapsed(line.assumed))?,
        &column(&lines, |line| line.is_settled)?,
        &column(&lines, |line| line.is_complete)?,
    ];
    let numbers = collect((0..8).map(|at| column(&lines, |line| line.numbers[at])))?;
    let numbers = Vec::from_iter(numbers.iter().map(|column| column as &dyn Parameter));
    fleet.query("add_rows", &[columns, &numbers].concat()).run()
}
