//! The chunks, rows or strays that a statement has read, and when to read those of many objects.
//!
//! Each query of a part on another server costs round trips. So once a statement has asked such a
//! part about a few objects, it reads the whole window of all of them in one query.

use std::ops::Range;

use crate::calendar::Micros;
use crate::error::{Result, collect, reserve};
use crate::fleet::Spans;
use crate::geometry::Span;

/// A query of another server takes about as long as fetching this many more records.
const RECORDS_IN_A_QUERY: usize = 64;
/// So many queries come before each read ahead.
const FEWEST_QUERIES: usize = 2;
/// The other server sorts the records of all the objects that it is asked for.
const MOST_OBJECTS: i32 = 4096;

/// A record with its object and its span.
pub type Keyed<T> = (i32, Span, T);

/// Records that have been read.
pub struct Known<T> {
    /// For these objects it has all that shares time with `whole`. It may have more.
    pub objects: Range<i32>,
    pub whole: Option<Span>,
    /// In the order of their objects and spans.
    pub records: Vec<Keyed<T>>,
}

impl<T> Default for Known<T> {
    fn default() -> Self {
        Self { objects: 0..0, whole: None, records: Vec::new() }
    }
}

impl<T: Clone> Known<T> {
    pub fn of(object: i32, whole: Span, records: Vec<Keyed<T>>) -> Self {
        Self { objects: object..object.saturating_add(1), whole: Some(whole), records }
    }

    /// The first `count` records of an object over `span`, unless one of them may be missing.
    pub fn over(&self, object: i32, span: Span, count: usize) -> Result<Option<Vec<T>>> {
        let up_to = |t| self.records.partition_point(|it| (it.0, it.1.start) <= (object, t));
        let own = self.records.partition_point(|it| it.0 < object);
        let found = &self.records[own.max(up_to(span.start).saturating_sub(1))..up_to(span.end)];
        let found = &found[..count.min(found.len())];
        let whole = self.whole.filter(|_| self.objects.contains(&object));
        let is_whole = |t| whole.is_some_and(|whole| whole.holds(t));
        let holds = |it: &Keyed<T>, t| it.1.start <= t && t < it.1.end;
        let has_start =
            is_whole(span.start) || found.first().is_some_and(|it| holds(it, span.start));
        let has_end = is_whole(span.end)
            || found.len() == count
            || found.last().is_some_and(|it| holds(it, span.end));
        let has_no_hole =
            whole.is_some() || found.array_windows().all(|[one, next]| one.1.end == next.1.start);
        let copies = || collect(found.iter().map(|it| Ok(it.2.clone())));
        (has_start && has_end && has_no_hole).then(copies).transpose()
    }
}

/// What has been read for many objects, and how useful it has been.
pub struct Ahead<T> {
    pub known: Known<T>,
    /// The most records that are read at once.
    most: usize,
    first_object: Option<i32>,
    /// Since the last read: the queries that it has spared, and those that it has not.
    pub spared: usize,
    queries: usize,
    /// All that those queries have been about.
    missed: Option<Span>,
}

impl<T> Ahead<T> {
    pub fn new(most: usize) -> Self {
        let known = Known::default();
        Self { known, most, first_object: None, spared: 0, queries: 0, missed: None }
    }

    /// Notes that `span` of an object is not known, and reads ahead if it is time. `read` gives up to
    /// `most` records in the order of their objects. With `is_filtered` it leaves some out.
    pub fn miss(
        &mut self,
        (object, span): (i32, Span),
        (window, is_filtered): (Span, bool),
        read: impl Fn(Range<i32>, Span) -> Result<Vec<Keyed<T>>>,
    ) -> Result<()> {
        let known = &mut self.known;
        // Other objects will reach further out of the window than this one.
        let beyond = |bound: Micros, t: Micros| t.saturating_add(t.saturating_sub(bound));
        let Span { start, end } = span.union(window);
        let span = Span::new(beyond(window.start, start), beyond(window.end, end));
        let missed = *self.missed.insert(self.missed.unwrap_or(window).union(span));
        let has_object = known.objects.contains(&object);
        let widens = has_object && !is_filtered && known.records.len() < self.most;
        // The last read must have been paid for, so that useless ones at most double the time.
        let price = if widens { 0 } else { known.records.len() / RECORDS_IN_A_QUERY };
        self.queries += 1;
        let paid = self.queries + if has_object { 0 } else { self.spared };
        if *self.first_object.get_or_insert(object) == object || paid <= price.max(FEWEST_QUERIES) {
            return Ok(());
        }
        (self.queries, self.spared) = (0, 0);
        if !widens {
            let (first, count) = match known.objects.len() as i32 {
                fitted @ ..MOST_OBJECTS if !known.records.is_empty() => (object, 2 * fitted + 1),
                _ => (object - object % MOST_OBJECTS, MOST_OBJECTS),
            };
            *known = Known { objects: first..first.saturating_add(count), ..Known::default() };
        }
        let wanted = known.whole.unwrap_or(missed).union(missed);
        for part in Spans::of([wanted]).without(&Spans::of(known.whole)).iter() {
            let mut records = read(known.objects.clone(), part)?;
            known.objects.end = records.get(self.most - 1).map_or(known.objects.end, |last| last.0);
            reserve(&mut known.records, records.len())?;
            known.records.append(&mut records);
        }
        known.records.sort_unstable_by_key(|&(object, span, _)| (object, span));
        known.records.dedup_by_key(|&mut (object, span, _)| (object, span));
        known.whole = Some(wanted).filter(|_| !is_filtered);
        Ok(())
    }
}
