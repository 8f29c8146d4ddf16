//! A tree of boxes over items that never change.

use super::Rect;
use crate::error::{Result, collect, push};

/// The number of items, or of smaller boxes, in each box of the tree. It is a power of two.
const FAN: usize = 8;

pub trait Boxed {
    fn rect(&self) -> Rect;
}

impl Boxed for Rect {
    fn rect(&self) -> Rect {
        *self
    }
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
        let (mut levels, mut level) = (Vec::new(), level_over(&items)?);
        while level.len() > 1 {
            let above = level_over(&level)?;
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

    /// Whether `is_hit` holds for any item. An item is only tried if its own box and all boxes
    /// above it pass `may_hit`.
    pub fn any(
        &self,
        may_hit: &impl Fn(&Rect) -> bool,
        is_hit: &mut impl FnMut(&T) -> bool,
    ) -> bool {
        self.any_under(self.levels.len(), 0, may_hit, is_hit)
    }

    /// Calls `see` with each item whose box meets `rect`.
    pub fn each_at(&self, rect: Rect, mut see: impl FnMut(&T) -> Result<()>) -> Result<()> {
        let mut outcome = Ok(());
        self.any(&|other| other.meets(&rect), &mut |item| {
            outcome = see(item);
            outcome.is_err()
        });
        outcome
    }

    fn any_under(
        &self,
        height: usize,
        number: usize,
        may_hit: &impl Fn(&Rect) -> bool,
        is_hit: &mut impl FnMut(&T) -> bool,
    ) -> bool {
        let Some(below) = height.checked_sub(1) else {
            let mut items = self.items[number * FAN..].iter().take(FAN);
            return items.any(|item| may_hit(&item.rect()) && is_hit(item));
        };
        let mut boxes = self.levels[below].iter().enumerate().skip(number * FAN).take(FAN);
        boxes.any(|(i, rect)| may_hit(rect) && self.any_under(below, i, may_hit, is_hit))
    }
}

fn level_over(items: &[impl Boxed]) -> Result<Vec<Rect>> {
    let around = |run: &[_]| run.iter().map(Boxed::rect).fold(Rect::EMPTY, Rect::union);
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
