//! Which stretches of time one statement has to log for the rows that it changes.
//!
//! An object's first row is logged as an instant. Further rows are logged as ever wider cells of
//! time, so a large statement logs about one entry for each object and day.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::calendar::{DAY, HOUR, MINUTE, Micros};
use crate::clock::USABLE;
use crate::geometry::Span;

/// The width of an object's first cells. All later ones are a day wide.
const WIDTHS: [Micros; 8] = [1, MINUTE, MINUTE, MINUTE, HOUR, HOUR, HOUR, HOUR];
/// The set is emptied when it reaches about this size. That only costs some repeated entries.
const MOST_BYTES: usize = 4 << 20;
const ENTRY_BYTES: usize = 100;

#[derive(Default)]
pub struct Cells {
    /// The position in `objects` for each key.
    numbers: FxHashMap<Box<[u8]>, usize>,
    /// How many cells each object has logged, and the one that it last used.
    objects: Vec<(usize, Option<Span>)>,
    logged: FxHashSet<(usize, Option<Span>)>,
    bytes: usize,
}

impl Cells {
    /// The cell to log for a row of the object `key` at `t`, or `None` if it is logged already. A
    /// row without a time has the cell `Some(None)`.
    pub fn add(&mut self, key: &[u8], t: Option<Micros>) -> Option<Option<Span>> {
        if self.bytes > MOST_BYTES {
            *self = Self::default();
        }
        let number = self.numbers.get(key).copied().unwrap_or_else(|| {
            self.numbers.insert(key.into(), self.objects.len());
            self.objects.push((0, None));
            self.bytes += key.len();
            self.objects.len() - 1
        });
        let (count, last) = &mut self.objects[number];
        if last.zip(t).is_some_and(|(last, t)| last.holds(t)) {
            return None;
        }
        let width = WIDTHS.get(*count).copied().unwrap_or(DAY);
        *last = t.map(|t| {
            let start = t - t.rem_euclid(width);
            let cell = Span::new(start, start + (width - 1));
            cell.cut(USABLE).unwrap_or(cell)
        });
        self.logged.insert((number, *last)).then(|| {
            *count += 1;
            self.bytes += ENTRY_BYTES;
            *last
        })
    }
}
