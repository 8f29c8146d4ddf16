//! The sides of a polygon's rings, under a tree of boxes.

use robust::{Coord, orient2d};

use super::{BoxTree, Boxed, Point, Rect};
use crate::Poll;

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

impl Ring {
    fn is_shell(self) -> bool {
        self.number == self.shell
    }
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
    /// reach out of their shell stay outside.
    pub fn holds(&self, point: Point) -> bool {
        // The last shell that surrounds the point. It is cleared if one of its holes does too.
        let mut shell = None;
        let is_held = self.any_ring_at(point, |ring, is_on_it| {
            if ring.is_shell() {
                return shell.replace(ring.shell).is_some();
            }
            shell.take_if(|shell| *shell == ring.shell && !is_on_it);
            false
        });
        is_held || shell.is_some()
    }

    /// [`Self::holds`] for a point that counts as lying on the `touched` rings, even if rounding
    /// has moved it off them.
    pub fn holds_on(
        &self,
        point: Point,
        touched: impl Iterator<Item = Ring> + Clone,
        poll: Poll,
    ) -> bool {
        let is_touched = |ring: Ring| touched.clone().any(|other| other == ring);
        let is_in_hole_of = |shell: u32| {
            poll();
            self.any_ring_at(point, |ring, is_on_it| {
                ring.shell == shell && !ring.is_shell() && !is_on_it && !is_touched(ring)
            })
        };
        let mut is_held_by = |ring: Ring| ring.is_shell() && !is_in_hole_of(ring.shell);
        touched.clone().any(&mut is_held_by) || self.any_ring_at(point, |ring, _| is_held_by(ring))
    }

    /// Whether `is_hit` holds for any ring that winds round a point or passes through it.
    /// It sees the rings in their order, and whether the point is on each.
    fn any_ring_at(&self, point: Point, mut is_hit: impl FnMut(Ring, bool) -> bool) -> bool {
        let ray = Rect { min: point, max: Point { x: f64::INFINITY, ..point } };
        let mut judge =
            |(ring, winding, is_on_it)| (is_on_it || winding != 0) && is_hit(ring, is_on_it);
        let mut current: Option<(Ring, i32, bool)> = None;
        let found = self.any(&|rect| rect.meets(&ray), &mut |&Side { ends: [a, b], ring }| {
            if current.take_if(|(last, ..)| *last != ring).is_some_and(&mut judge) {
                return true;
            }
            let (_, winding, is_on_it) = current.get_or_insert((ring, 0, false));
            let turn = turn(a, b, point);
            *winding += i32::from(a.y <= point.y && point.y < b.y && turn > 0.0);
            *winding -= i32::from(b.y <= point.y && point.y < a.y && turn < 0.0);
            *is_on_it |= turn == 0.0 && Rect::of(a).with(b).contains(&Rect::of(point));
            false
        });
        found || current.is_some_and(judge)
    }
}
