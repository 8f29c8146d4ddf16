//! A tree of boxes over items that never change.

use super::Rect;
use crate::error::{Result, collect, push};

/// The number of items, or of smaller boxes, in each box of the tree. It is a power of two.
const FAN: usize = 8;

pub trait Boxed {
    fn rect(&self) -> Rect;
}

/// A box, and the number of what it stands for.
impl Boxed for (Rect, usize) {
    fn rect(&self) -> Rect {
        self.0
    }
}

pub struct BoxTree<T> {
    items: Vec<T>,
    /// From the lowest level up.
    levels: Vec<Vec<Rect>>,
}

impl<T: Boxed> BoxTree<T> {
    /// For items whose neighbours in the list lie near each other. Searches keep that order.
    pub fn new(items: Vec<T>) -> Result<Self> {
        let (mut levels, mut level) = (Vec::new(), level_over(&items, T::rect)?);
        while level.len() > 1 {
            let above = level_over(&level, |&rect| rect)?;
            push(&mut levels, std::mem::replace(&mut level, above))?;
        }
        push(&mut levels, level)?;
        Ok(Self { items, levels })
    }

    /// For items in any order.
    pub fn arranged(mut items: Vec<T>) -> Result<Self> {
        arrange(&mut items);
        Self::new(items)
    }

    pub fn rect(&self) -> Rect {
        self.levels.last().and_then(|top| top.first().copied()).unwrap_or(Rect::EMPTY)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.items.as_slice()) * 8 / 7
    }

    pub fn at(&self, rect: Rect) -> impl Iterator<Item = &T> {
        self.search(move |other| other.meets(&rect))
    }

    /// The items whose own box and all boxes above it pass `may_hit`.
    pub fn search(&self, may_hit: impl Fn(&Rect) -> bool) -> impl Iterator<Item = &T> {
        // The next box to try starts at this item, and is so many levels above it.
        let (mut first, mut height) = (0, self.levels.len());
        std::iter::from_fn(move || {
            loop {
                let (item, shift) = (self.items.get(first)?, height * FAN.ilog2() as usize);
                let is_hit = match height {
                    0 => may_hit(&item.rect()),
                    _ => may_hit(&self.levels[height - 1][first >> shift]),
                };
                if is_hit && height > 0 {
                    height -= 1;
                    continue;
                }
                first += 1 << shift;
                height = (first.trailing_zeros() / FAN.ilog2()) as usize;
                if is_hit {
                    return Some(item);
                }
            }
        })
    }
}

fn level_over<T>(items: &[T], rect: impl Fn(&T) -> Rect) -> Result<Vec<Rect>> {
    let around = |run: &[_]| run.iter().map(&rect).fold(Rect::EMPTY, Rect::union);
    collect(items.chunks(FAN).map(around).map(Ok))
}

/// Splits the items across their longer extent, again and again. Each split is at a power of two,
/// so that no box of the tree has items from both sides of a larger split.
fn arrange(items: &mut [impl Boxed]) {
    if items.len() <= FAN {
        return;
    }
    let all = items.iter().fold(Rect::EMPTY, |all, item| all.with(item.rect().min));
    let along = |rect: Rect| if all.width() > all.height() { rect.min.x } else { rect.min.y };
    let half = items.len().next_power_of_two() / 2;
    items.select_nth_unstable_by(half, |a, b| along(a.rect()).total_cmp(&along(b.rect())));
    let (low, high) = items.split_at_mut(half);
    arrange(low);
    arrange(high);
}
