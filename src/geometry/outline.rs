//! The sides of a polygon's rings, under a tree of boxes.

use robust::{Coord, orient2d};

use super::{BoxTree, Boxed, Point, Rect};

/// Twice the area of a triangle, positive if `c` lies left of the way from `a`
/// to `b`. Its sign is exact.
pub fn turn(a: Point, b: Point, c: Point) -> f64 {
    let [a, b, c] = [a, b, c].map(|Point { x, y }| Coord { x, y });
    orient2d(a, b, c)
}

/// Rings are numbered in their order, in which each shell is followed by its holes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ring {
    pub number: u32,
    /// The number of its shell. For a shell, that is its own number.
    pub shell: u32,
}

pub struct Side {
    pub ends: [Point; 2],
    pub ring: Ring,
}

impl Boxed for Side {
    fn rect(&self) -> Rect {
        Rect::of(self.ends[0]).with(self.ends[1])
    }
}

/// The sides come ring by ring, so that neighbours lie together. A ring may run either way round.
pub type Outline = BoxTree<Side>;

impl Outline {
    /// Whether a point lies in or on a shell, and not within any hole of that shell.
    ///
    /// Each ring is judged on its own, so that holes which overlap each other or
    /// reach out of their shell stay outside. The point counts as lying on the `touched` rings,
    /// even if rounding has moved it off them.
    pub fn holds(&self, point: Point, touched: impl IntoIterator<Item = Ring>) -> bool {
        // Each ring, how often it winds round the point, and whether the point is on it.
        let mut rings = Vec::from_iter(touched.into_iter().map(|ring| (ring, 0, true)));
        let ray = Rect { min: point, max: Point { x: f64::INFINITY, ..point } };
        for &Side { ends: [a, b], ring } in self.at(ray) {
            let turn = turn(a, b, point);
            let winding = i32::from(a.y <= point.y && point.y < b.y && turn > 0.0)
                - i32::from(b.y <= point.y && point.y < a.y && turn < 0.0);
            let is_on_it = turn == 0.0 && Rect::of(a).with(b).contains(&Rect::of(point));
            match rings.last_mut().filter(|last| last.0 == ring) {
                Some(last) => *last = (ring, last.1 + winding, last.2 | is_on_it),
                None => rings.push((ring, winding, is_on_it)),
            }
        }
        // Of a touched ring's entries, one that has the point on it comes first, and stays.
        rings.retain(|&(_, winding, is_on_it)| winding != 0 || is_on_it);
        rings.sort_unstable_by_key(|&(ring, _, is_on_it)| (ring.number, !is_on_it));
        rings.dedup_by_key(|(ring, ..)| ring.number);
        rings.chunk_by(|a, b| a.0.shell == b.0.shell).any(|rings| {
            let (shell, holes) = (rings[0].0, &rings[1..]);
            shell.number == shell.shell && holes.iter().all(|&(.., is_on_it)| is_on_it)
        })
    }
}
