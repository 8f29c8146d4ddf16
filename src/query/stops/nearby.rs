//! An index of rests by place. It keeps joining fast when `max_absence` spans thousands of them.

use std::collections::BTreeSet;

use super::rule::Rule;
use crate::error::{Result, require_room};
use crate::geometry::{Gauge, Point};
use crate::settings::Settings;

pub struct Nearby {
    /// Its square holds all that is within a side of its centre, on a curved earth too.
    wide: Gauge,
    /// The height of that square, and of a row of the map.
    height: f64,
    /// The row, the x and the number of each rest.
    entries: BTreeSet<(i64, i64, usize)>,
}

impl Nearby {
    pub fn new(rule: &Rule, most_rests: usize) -> Result<Self> {
        // A half-full tree takes 64 bytes a rest, and cannot report a failed allocation itself.
        require_room(64 * most_rests)?;
        let wide = Gauge::new(&Settings { side: 2.5 * rule.settings.side, ..rule.settings });
        Ok(Self { wide, height: wide.square(Point::default()).height(), entries: BTreeSet::new() })
    }

    fn entry(&self, Point { x, y }: Point, number: usize) -> (i64, i64, usize) {
        let ordered_x = x.signum() as i64 * x.abs().to_bits() as i64;
        ((y / self.height).floor() as i64, ordered_x, number)
    }

    pub fn insert(&mut self, place: Point, number: usize) {
        self.entries.insert(self.entry(place, number));
    }

    pub fn remove(&mut self, place: Point, number: usize) {
        self.entries.remove(&self.entry(place, number));
    }

    /// The numbers of the rests within a side of `place`, and of some that are a little further.
    pub fn around(&self, place: Point) -> impl Iterator<Item = usize> {
        let square = self.wide.square(place);
        let ((south, west, _), (north, east, _)) =
            (self.entry(square.min, 0), self.entry(square.max, 0));
        let in_row = move |row| self.entries.range((row, west, 0)..=(row, east, usize::MAX));
        // Only rounding, at huge coordinates, gives more than two rows.
        (south..=north).take(4).flat_map(in_row).map(|&(.., number)| number)
    }
}
