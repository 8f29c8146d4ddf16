//! Where a straight motion crosses a line.

use crate::error::Result;
use crate::geometry::{BoxTree, Boxed, Point, Rect, least, longitude, most, turn};

/// Its sides, each from its start to its end.
pub type Line = BoxTree<[Point; 2]>;

impl Boxed for [Point; 2] {
    fn rect(&self) -> Rect {
        Rect::of(self[0]).with(self[1])
    }
}

pub struct Cut {
    /// How much of the motion lies before it, from 0 to 1.
    pub share: f64,
    /// 1 from the line's left to its right, and -1 the other way.
    pub direction: i32,
    /// The side that is crossed, with the motion's longitudes.
    pub side: [Point; 2],
}

impl Line {
    /// Calls `see` with each crossing on the way from `from` to `to`.
    ///
    /// The way counts as lying a hair to the east, and far less to the north. So it never meets a
    /// vertex or ends on the line, and a pass through either is counted once.
    pub fn cuts(
        &self,
        [from, to]: [Point; 2],
        lonlat: bool,
        mut see: impl FnMut(Cut) -> Result<()>,
    ) -> Result<()> {
        let is_left = |[a, b]: [Point; 2], point, is_moved: bool| match turn(a, b, point) {
            0.0 => ((a.y, b.x) > (b.y, a.x)) == is_moved,
            area => area > 0.0,
        };
        for east in longitude::shifts_onto(&[from, to].rect(), &self.rect(), lonlat) {
            let way = [from.shifted(east), to.shifted(east)];
            for &side in self.at(way.rect()) {
                let [starts_left, ends_left] = way.map(|end| is_left(side, end, true));
                let [one, other] = side.map(|end| is_left(way, end, false));
                if starts_left == ends_left || one == other {
                    continue;
                }
                let [before, after] = way.map(|end| turn(side[0], side[1], end));
                see(Cut {
                    share: least(most(before / (before - after), 0.0), 1.0),
                    direction: if starts_left { 1 } else { -1 },
                    side: side.map(|end| end.shifted(-east)),
                })?;
            }
        }
        Ok(())
    }
}
