//! A tree over many boxes, to find those that meet another.

use crate::error::{Result, filled};
use crate::geometry::{Rect, longitude};

/// The most boxes that are compared one by one.
const LEAF: usize = 8;

/// A box, and the number of what it stands for.
pub type Item = (Rect, usize);

/// Each node halves its items across its longer side. Node `n` has the children `2n` and `2n + 1`.
#[derive(Default)]
pub struct Boxes {
    items: Vec<Item>,
    nodes: Vec<Rect>,
    /// Whether longitudes match modulo 360.
    repeats: bool,
}

impl Boxes {
    pub fn new(mut items: Vec<Item>, repeats: bool) -> Result<Self> {
        if repeats {
            items.iter_mut().for_each(|(rect, _)| *rect = on_map(*rect));
        }
        let mut nodes = filled(Rect::EMPTY, 2 * items.len().div_ceil(LEAF).next_power_of_two())?;
        arrange(&mut items, &mut nodes, 1);
        Ok(Self { items, nodes, repeats })
    }

    /// Shows `see` the number of each box that meets `area`, perhaps more than once.
    pub fn meeting(&self, area: Rect, see: &mut impl FnMut(usize) -> Result<()>) -> Result<()> {
        if !self.repeats {
            return self.search(&self.items, 1, &area, see);
        }
        let copies = [-1, 0, 1].map(|turns| on_map(area).shifted(longitude::degrees(turns)));
        copies.iter().try_for_each(|copy| self.search(&self.items, 1, copy, see))
    }

    fn search(
        &self,
        items: &[Item],
        node: usize,
        area: &Rect,
        see: &mut impl FnMut(usize) -> Result<()>,
    ) -> Result<()> {
        if !self.nodes[node].meets(area) {
            return Ok(());
        }
        if items.len() <= LEAF {
            return items
                .iter()
                .filter(|(rect, _)| rect.meets(area))
                .try_for_each(|item| see(item.1));
        }
        let (low, high) = items.split_at(items.len() / 2);
        self.search(low, 2 * node, area, see)?;
        self.search(high, 2 * node + 1, area, see)
    }
}

fn arrange(items: &mut [Item], nodes: &mut [Rect], node: usize) {
    let all = items.iter().fold(Rect::EMPTY, |all, (rect, _)| all.union(*rect));
    nodes[node] = all;
    if items.len() > LEAF {
        // The sides are those of the corners alone, so that one large box does not decide them.
        let corners = items.iter().fold(Rect::EMPTY, |all, (rect, _)| all.with(rect.min));
        let along = |(rect, _): &Item| {
            if corners.width() > corners.height() { rect.min.x } else { rect.min.y }
        };
        let middle = items.len() / 2;
        items.select_nth_unstable_by(middle, |a, b| along(a).total_cmp(&along(b)));
        let (low, high) = items.split_at_mut(middle);
        arrange(low, nodes, 2 * node);
        arrange(high, nodes, 2 * node + 1);
    }
}

/// The same longitudes, with a west side in [-180, 180) and at most one turn wide.
pub fn on_map(mut rect: Rect) -> Rect {
    if rect.width() >= longitude::TURN {
        (rect.min.x, rect.max.x) = (-180.0, 180.0);
    }
    rect.shifted(longitude::normalising_shift(rect.min.x))
}
