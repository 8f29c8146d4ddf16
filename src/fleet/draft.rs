//! One object's rows in one table, with the changes that have not been written yet.
//!
//! A refresh changes many objects in memory, and then writes each table with one statement.

use std::collections::BTreeMap;

use super::spans::Spans;
use crate::calendar::Micros;
use crate::error::{Result, reserve};
use crate::format::Direction;
use crate::geometry::Span;

/// Each row is known by its time.
pub struct Draft<T> {
    /// Each with whether it has yet to be written.
    pub rows: BTreeMap<Micros, (T, bool)>,
    /// The times at which the table has nothing that counts and is not in `rows`.
    known: Spans,
    /// The times whose stored rows have to be deleted.
    pub removed: Spans,
}

impl<T> Default for Draft<T> {
    fn default() -> Self {
        Self { rows: BTreeMap::new(), known: Spans::default(), removed: Spans::default() }
    }
}

impl<T: Clone> Draft<T> {
    /// Starts with `stored`, which is all that the table has from `since` on.
    pub fn knowing(since: Micros, stored: Vec<(Micros, T)>) -> Self {
        let rows = stored.into_iter().map(|(t, row)| (t, (row, false))).collect();
        Self { rows, known: Spans::of([Span::new(since, Micros::MAX)]), ..Self::default() }
    }

    pub fn replace(&mut self, times: Span, rows: impl IntoIterator<Item = (Micros, T)>) {
        if times.start <= times.end {
            self.rows.extract_if(times.start..=times.end, |_, _| true).for_each(drop);
            (self.known, self.removed) = (self.known.with([times]), self.removed.with([times]));
        }
        rows.into_iter().for_each(|(t, row)| self.add(t, row));
    }

    pub fn add(&mut self, t: Micros, row: T) {
        self.rows.insert(t, (row, true));
    }

    pub fn added(&self) -> impl Iterator<Item = &T> {
        self.rows.values().filter(|(_, is_new)| *is_new).map(|(row, _)| row)
    }

    /// Up to `count` rows that pass `counts`, as a [`Store`](super::Store) gives them. `read` gives
    /// the same of the table alone, from any time and for any count.
    pub fn nearest(
        &self,
        (from, direction, count): (Micros, Direction, usize),
        counts: impl Fn(&T) -> bool,
        read: impl Fn(Micros, usize) -> Result<Vec<(Micros, T)>>,
    ) -> Result<Vec<(Micros, T)>> {
        let is_forward = direction == Direction::Forward;
        let (step, last) = if is_forward { (1, Micros::MAX) } else { (-1, Micros::MIN) };
        let mut next = if is_forward { Some(from) } else { from.checked_sub(1) };
        let mut found = Vec::new();
        while let Some(near) = next.filter(|_| found.len() < count) {
            let wanted = count - found.len();
            let (far, mut rows) = match self.known.around(near) {
                Some(known) => (if is_forward { known.end } else { known.start }, Vec::new()),
                None => {
                    let stored = read(near + Micros::from(!is_forward), wanted)?;
                    (stored.get(wanted - 1).map_or(last, |&(t, _)| t), stored)
                }
            };
            rows.retain(|&(t, _)| !self.known.holds(t));
            let own = self.rows.range(near.min(far)..=near.max(far));
            let own =
                own.filter(|(_, (row, _))| counts(row)).map(|(&t, (row, _))| (t, row.clone()));
            if is_forward {
                rows.extend(own.take(wanted));
                rows.sort_unstable_by_key(|&(t, _)| t);
            } else {
                rows.extend(own.rev().take(wanted));
                rows.sort_unstable_by_key(|&(t, _)| !t);
            }
            rows.truncate(wanted);
            reserve(&mut found, rows.len())?;
            found.extend(rows);
            next = far.checked_add(step);
        }
        Ok(found)
    }
}
