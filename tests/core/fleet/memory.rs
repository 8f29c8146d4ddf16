//! A store in memory.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use hotspot::calendar::Micros;
use hotspot::error::Result;
use hotspot::fleet::chunk::Chunk;
use hotspot::fleet::questions::{Bound, Packed, Records, Row};
use hotspot::fleet::{Change, Progress, Setup, Spans, Store, Upkeep};
use hotspot::format::Direction;
use hotspot::geometry::{Fix, Span};
use hotspot::query::Part;

use crate::tracks::open;

type Table<T> = RefCell<BTreeMap<Micros, T>>;

#[derive(Default)]
pub struct Memory {
    pub chunks: Table<Chunk>,
    pub strays: Table<Fix>,
    pub rows: Table<Part>,
    pub progress: RefCell<Progress>,
    /// How many chunks have been opened.
    pub opened: Cell<usize>,
}

impl Memory {
    /// Applies a whole change.
    pub fn change(&self, span: Span, fixes: &[Fix], erases_from: Micros, setup: &Setup) {
        self.begin_change(span, fixes, erases_from, setup);
        self.finish(setup);
    }

    pub fn finish(&self, setup: &Setup) {
        self.upkeep(setup).finish().unwrap();
    }

    pub fn upkeep<'a>(&'a self, setup: &'a Setup) -> Upkeep<'a> {
        Upkeep { store: self, progress: &self.progress, setup }
    }

    pub fn begin_change(&self, span: Span, fixes: &[Fix], erases_from: Micros, setup: &Setup) {
        let mut start = Some(span.start);
        while let Some(span) = start.and_then(|start| Span::new(start, span.end).cut(span)) {
            let fixes = &fixes[fixes.partition_point(|fix| fix.t < span.start)..];
            let from_then_on = Span::new(erases_from, Micros::MAX - 1);
            let change = Change { span, fixes, erasable: &Spans::of([from_then_on]) };
            start = self.upkeep(setup).apply(change).unwrap().checked_add(1);
        }
    }

    pub fn of(fixes: &[Fix], setup: &Setup) -> Self {
        let store = Self::default();
        store.change(Span::ALWAYS, fixes, Micros::MAX, setup);
        store
    }

    /// The fixes of all chunks, with each border once.
    pub fn fixes(&self) -> Vec<Fix> {
        let mut all = self.chunks(Micros::MIN, Direction::Forward, usize::MAX).unwrap().concat();
        all.dedup();
        all
    }

    fn open(&self, chunk: Chunk) -> Vec<Fix> {
        self.opened.update(|count| count + 1);
        open(chunk.value).fixes().unwrap()
    }
}

fn nearest<T: Clone>(
    table: &Table<T>,
    (from, direction, count): (Micros, Direction, usize),
    counts: impl Fn(&T) -> bool,
) -> Vec<T> {
    let table = table.borrow();
    let rows: Box<dyn Iterator<Item = _>> = match direction {
        Direction::Forward => Box::new(table.range(from..)),
        Direction::Backward => Box::new(table.range(..from).rev()),
    };
    rows.map(|(_, row)| row).filter(|row| counts(row)).take(count).cloned().collect()
}

/// It refuses a second row with one key, as a primary key does.
fn replace<T>(table: &Table<T>, keys: Span, rows: impl IntoIterator<Item = (Micros, T)>) {
    let mut table = table.borrow_mut();
    table.retain(|&key, _| !keys.holds(key));
    for (key, row) in rows {
        assert!(table.insert(key, row).is_none(), "a second row at {key}");
    }
}

impl Store for Memory {
    fn chunks(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Vec<Fix>>> {
        let found = nearest(&self.chunks, (from, direction, count), |_| true);
        Ok(found.into_iter().map(|chunk| self.open(chunk)).collect())
    }

    fn moving_chunk(&self, from: Micros, direction: Direction) -> Result<Option<Vec<Fix>>> {
        let moves = |chunk: &Chunk| chunk.figures.longest_stay.is_some();
        Ok(nearest(&self.chunks, (from, direction, 1), moves).pop().map(|chunk| self.open(chunk)))
    }

    fn remove_chunks(&self, starts: Span) {
        replace(&self.chunks, starts, []);
    }

    fn add_chunks(&self, chunks: Vec<Chunk>, track: Span) -> Result<()> {
        for chunk in chunks {
            assert_eq!(track.union(chunk.figures.span), track);
            assert!(self.chunks.borrow_mut().insert(chunk.figures.span.start, chunk).is_none());
        }
        Ok(())
    }

    fn strays(&self, from: Micros, direction: Direction, count: usize) -> Result<Vec<Fix>> {
        Ok(nearest(&self.strays, (from, direction, count), |_| true))
    }

    fn replace_strays(&self, times: Span, strays: &[Fix]) {
        replace(&self.strays, times, strays.iter().map(|fix| (fix.t, *fix)));
    }

    fn row_start_before(&self, t: Micros) -> Result<Option<Micros>> {
        Ok(self.rows.borrow().range(..t).next_back().map(|(&start, _)| start))
    }

    fn replace_rows(&self, starts: Span, rows: &[Part]) {
        replace(&self.rows, starts, rows.iter().map(|row| (row.span.start, *row)));
    }
}

/// The chunks or rows over a span, as [`Records`] defines them.
fn over<T: Clone>(table: &Table<T>, span: Span) -> Vec<T> {
    let table = table.borrow();
    let first = table.range(..=span.start).next_back().map_or(span.start, |(&start, _)| start);
    table.range(first..=span.end).map(|(_, row)| row.clone()).collect()
}

/// What the questions about sites read.
impl Records for &'static Memory {
    fn strays_in(&self, span: Span) -> Result<Vec<Fix>> {
        Ok(self.strays.borrow().range(span.start..=span.end).map(|(_, &fix)| fix).collect())
    }

    fn chunks_over(&self, span: Span, count: usize) -> Result<Vec<Rc<Packed>>> {
        let packed = |Chunk { figures, value, .. }| {
            self.opened.update(|count| count + 1);
            Rc::new(Packed { figures, value })
        };
        Ok(over(&self.chunks, span).into_iter().take(count).map(packed).collect())
    }

    fn few_chunks(&self, _: Span, _: usize) -> Result<Option<Vec<Rc<Packed>>>> {
        Ok(None)
    }

    fn rows_over(&self, span: Span) -> Result<Vec<Row>> {
        let row = |part| Row { part, key: None, is_settled: false };
        Ok(over(&self.rows, span).into_iter().map(row).collect())
    }

    fn bounds_over(&self, _: Span, _: Micros, _: usize) -> Result<Vec<Bound>> {
        unreachable!("only the longest stay reads bounds")
    }

    fn last_moving(&self, _: Span) -> Result<Option<Span>> {
        unreachable!("only the longest stay looks for moving chunks")
    }
}
