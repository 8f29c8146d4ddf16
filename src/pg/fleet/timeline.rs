//! Writing mended rows of the timeline, with their keys and versions.
//!
//! Only rows that differ are written. Each takes the next number of the fleet's counter as its
//! version, and a new one as its key too. The counter's row stays locked until the commit, so
//! versions become visible in their order, and no reader of the feed can step over one.

use rustc_hash::FxHashMap;

use super::arrays::{Columns, remove};
use super::handle::Fleet;
use super::store::Object;
use crate::calendar::Micros;
use crate::error::{Result, collect, push};
use crate::geometry::Span;
use crate::pg::server::database::Row;
use crate::pg::server::{Elapsed, Time};
use crate::query::{Part, State};

/// Sums in another order differ by less than this share.
const ROUNDING: f64 = 1e-12;
/// The first two are a stop's, and the others a trip's.
const NUMBERS: [&str; 8] =
    ["x", "y", "distance", "max_speed", "start_x", "start_y", "end_x", "end_y"];

/// A row of the table `timeline_rows`.
#[derive(Clone, Copy, PartialEq)]
struct Item {
    /// `None` until it has one.
    key: Option<i64>,
    kind: State,
    span: Span,
    fixes: i64,
    silence: Micros,
    assumed: Micros,
    is_settled: bool,
    is_complete: Option<bool>,
    numbers: [Option<f64>; NUMBERS.len()],
}

impl Item {
    fn of(part: &Part, lonlat: bool) -> Self {
        let Part { kind, span, silence, assumed, .. } = *part;
        let mut numbers = [None; 8];
        if let Some(at) = part.position(lonlat) {
            numbers[..2].copy_from_slice(&[at.x, at.y].map(Some));
        } else if let Some(Part { distance, max_speed, from, to, .. }) = part.trip(lonlat) {
            let all = [distance, max_speed, from.x, from.y, to.x, to.y];
            numbers[2..].copy_from_slice(&all.map(Some));
        }
        let (key, fixes, is_complete) = (None, part.fixes as i64, part.is_complete());
        Self { key, kind, span, fixes, silence, assumed, is_settled: false, is_complete, numbers }
    }

    fn read(row: &mut Row) -> Result<Self> {
        let mut item = Self {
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
        for number in &mut item.numbers {
            *number = row.nullable()?;
        }
        Ok(item)
    }

    fn is_like(&self, other: &Self) -> bool {
        let are_close = |(a, b): (&Option<f64>, &Option<f64>)| match (a, b) {
            (Some(a), Some(b)) => (a - b).abs() <= ROUNDING * a.abs(),
            _ => a == b,
        };
        *self == Self { numbers: self.numbers, ..*other }
            && self.numbers.iter().zip(&other.numbers).all(are_close)
    }

    /// The position of the first row from `first` on that shares most of the time that `of` gives
    /// for it. The rows are in time order.
    fn sharer(
        &self,
        rows: &[Self],
        first: usize,
        of: impl Fn(&Self) -> Option<Micros>,
    ) -> Option<usize> {
        let first = first.max(rows.partition_point(|row| row.span.end < self.span.start));
        let mut beside = (first..rows.len()).take_while(|&at| rows[at].span.start <= self.span.end);
        let is_most = |(shared, of): (Span, Micros)| 2 * shared.duration() > of || of == 0;
        beside.find(|&at| rows[at].span.cut(self.span).zip(of(&rows[at])).is_some_and(is_most))
    }
}

/// What has to be written for a batch.
#[derive(Default)]
struct Edits {
    /// The starts of the rows to delete, with their objects.
    deleted: Vec<(i32, Span)>,
    written: Vec<(i32, Item)>,
    /// Each key that goes, with the position in `written` of the row that took it in.
    removed: Vec<(i64, Option<usize>)>,
}

pub fn save_rows(fleet: &Fleet, objects: &[Object], lonlat: bool) -> Result<()> {
    let (mut wanted, mut old) = (Vec::new(), FxHashMap::<i32, Vec<Item>>::default());
    for object in objects {
        // The rows that end between the old and the new settled time change too.
        let times = [object.stored.settled, object.progress.borrow().settled]
            .map(|t| t.unwrap_or(Micros::MIN));
        let [earlier, later] = [times[0].min(times[1]), times[0].max(times[1])];
        let settling = (earlier < later).then(|| Span::new(earlier, later));
        let spans = object.rows.borrow().removed.with(settling);
        wanted.extend(spans.iter().map(|span| (object.number, span, settling.is_some())));
    }
    Columns::of(&wanted)
        .with("object", |&(object, ..)| object)
        .with_span(|&(_, span, _)| Some(span))
        .with("settles", |&(.., settles)| settles)
        .run(fleet, "old_rows", &[], |row| {
            push(old.entry(row.get()?).or_default(), Item::read(row)?)
        })?;
    let mut edits = Edits::default();
    for object in objects {
        let mut old = old.remove(&object.number).unwrap_or_default();
        old.sort_unstable_by_key(|item| item.span.start);
        old.dedup_by_key(|item| item.span.start);
        edits.add(object, &old, lonlat)?;
    }
    edits.write(fleet)
}

impl Edits {
    fn add(&mut self, object: &Object, old: &[Item], lonlat: bool) -> Result<()> {
        let (draft, settled) = (object.rows.take(), object.progress.borrow().settled);
        let stays = old.iter().filter(|item| !draft.removed.holds(item.span.start));
        let added = draft.added().flatten().map(|part| Item::of(part, lonlat));
        let mut new = Vec::from_iter(stays.map(|&item| Item { key: None, ..item }).chain(added));
        new.sort_unstable_by_key(|item| item.span.start);
        new.iter_mut().for_each(|item| item.is_settled = Some(item.span.end) < settled);

        // An old row becomes a new one of its kind if they share most of the shorter one's time. Pairs
        // are made from the earliest on, so after a merge or a split the key is that of the first.
        let (mut is_stored, mut gone, mut first_free) = (vec![false; new.len()], Vec::new(), 0);
        for item in old {
            let own = item.span.duration();
            let shorter =
                |row: &Item| (row.kind == item.kind).then(|| own.min(row.span.duration()));
            if let Some(heir) = item.sharer(&new, first_free, shorter) {
                (new[heir].key, first_free) = (item.key, heir + 1);
                is_stored[heir] = item.key.is_some() && new[heir].is_like(item);
                if is_stored[heir] {
                    continue;
                }
            } else if let Some(key) = item.key {
                gone.push((key, item.sharer(&new, 0, |_| Some(own))));
            }
            let start = item.span.start;
            push(&mut self.deleted, (object.number, Span::new(start, start)))?;
        }
        let mut positions = vec![None; new.len()];
        for (at, item) in new.into_iter().enumerate().filter(|&(at, _)| !is_stored[at]) {
            positions[at] = Some(self.written.len());
            push(&mut self.written, (object.number, item))?;
        }
        self.removed
            .extend(gone.into_iter().map(|(key, at)| (key, at.and_then(|at| positions[at]))));
        Ok(())
    }

    fn write(self, fleet: &Fleet) -> Result<()> {
        remove(fleet, ("timeline_rows", "start_time"), &self.deleted)?;
        let count = (self.written.len() + self.removed.len()) as i64;
        if count == 0 {
            return Ok(());
        }
        let mut versions = fleet.query("take_versions", &[&count]).one(|row| row.get::<i64>())?..;
        let written = collect(self.written.iter().zip(&mut versions).map(Ok))?;
        let key = |&((_, item), version): &(&(i32, Item), i64)| item.key.unwrap_or(version);
        let mut columns = Columns::of(&written)
            .with("key", key)
            .with("version", |&(_, version)| version)
            .with("object", |((object, _), _)| *object)
            .with("kind", |((_, item), _)| item.kind.name())
            .with("start_time", |((_, item), _)| Time(item.span.start))
            .with("end_time", |((_, item), _)| Time(item.span.end))
            .with("duration", |((_, item), _)| Elapsed(item.span.duration()))
            .with("fixes", |((_, item), _)| item.fixes)
            .with("silence", |((_, item), _)| Elapsed(item.silence))
            .with("assumed", |((_, item), _)| Elapsed(item.assumed))
            .with("settled", |((_, item), _)| item.is_settled)
            .with("complete", |((_, item), _)| item.is_complete);
        for (at, name) in NUMBERS.into_iter().enumerate() {
            columns = columns.with(name, move |((_, item), _)| item.numbers[at]);
        }
        columns.insert(fleet, "timeline_rows")?;
        Columns::of(&collect(self.removed.iter().zip(versions).map(Ok))?)
            .with("version", |&(_, version)| version)
            .with("key", |((key, _), _)| *key)
            .with("replaced_by", |((_, taker), _)| taker.map(|at| key(&written[at])))
            .insert(fleet, "removed_rows")
    }
}
