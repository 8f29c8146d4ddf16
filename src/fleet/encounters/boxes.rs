//! Finding the boxes that meet another, where longitudes may match modulo 360.

use crate::error::Result;
use crate::geometry::{BoxTree, Rect, longitude};

pub struct Boxes {
    tree: BoxTree<(Rect, usize)>,
    /// Whether longitudes match modulo 360.
    repeats: bool,
}

impl Boxes {
    /// Each box comes with the number of what it stands for.
    pub fn new(mut items: Vec<(Rect, usize)>, repeats: bool) -> Result<Self> {
        if repeats {
            items.iter_mut().for_each(|(rect, _)| *rect = on_map(*rect));
        }
        Ok(Self { tree: BoxTree::arranged(items)?, repeats })
    }

    /// Shows `see` the number of each box that meets `area`, perhaps more than once.
    pub fn meeting(&self, area: Rect, see: &mut impl FnMut(usize) -> Result<()>) -> Result<()> {
        let mut search = |area| self.tree.each_at(area, |&(_, number)| see(number));
        if !self.repeats {
            return search(area);
        }
        (-1..=1).try_for_each(|turns| search(on_map(area).shifted(longitude::degrees(turns))))
    }
}

/// The same longitudes, with a west side in [-180, 180) and at most one turn wide.
pub fn on_map(mut rect: Rect) -> Rect {
    if rect.width() >= longitude::TURN {
        (rect.min.x, rect.max.x) = (-180.0, 180.0);
    }
    rect.shifted(longitude::normalising_shift(rect.min.x))
}
