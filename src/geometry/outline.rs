//! The sides of a polygon's rings, under a tree of boxes.

use robust::{Coord, orient2d};

use super::{Point, Rect};
use crate::error::{Result, collect, push};

/// Sides under a box of the lowest level, and boxes under any other.
const FAN: usize = 8;

/// Twice the area of a triangle, positive if `c` lies left of the way from `a`
/// to `b`. Its sign is exact.
#[inline]
pub fn turn(a: Point, b: Point, c: Point) -> f64 {
    let [a, b, c] = [a, b, c].map(|Point { x, y }| Coord { x, y });
    orient2d(a, b, c)
}

/// Neighbours in a ring lie together, so the tree takes the sides in their order.
pub struct Outline {
    sides: Vec<[Point; 2]>,
    /// From the lowest level up.
    levels: Vec<Vec<Rect>>,
}

impl Outline {
    /// Shells run counter-clockwise, and holes clockwise.
    pub fn new(sides: Vec<[Point; 2]>) -> Result<Self> {
        let around =
            |run: &[[Point; 2]]| run.as_flattened().iter().fold(Rect::EMPTY, |all, &p| all.with(p));
        let (mut levels, mut level) = (Vec::new(), collect(sides.chunks(FAN).map(around).map(Ok))?);
        while level.len() > 1 {
            let above =
                level.chunks(FAN).map(|run| Ok(run.iter().fold(Rect::EMPTY, |a, &b| a.union(b))));
            let above = collect(above)?;
            push(&mut levels, std::mem::replace(&mut level, above))?;
        }
        push(&mut levels, level)?;
        Ok(Self { sides, levels })
    }

    pub fn rect(&self) -> Rect {
        self.levels.last().and_then(|top| top.first().copied()).unwrap_or(Rect::EMPTY)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.sides.as_slice()) * 8 / 7
    }

    /// Whether `is_hit` holds for any side whose boxes, its own too, all pass `may_hit`.
    pub fn any(
        &self,
        may_hit: &impl Fn(&Rect) -> bool,
        is_hit: &mut impl FnMut(Point, Point) -> bool,
    ) -> bool {
        self.any_under(self.levels.len(), 0, may_hit, is_hit)
    }

    fn any_under(
        &self,
        height: usize,
        number: usize,
        may_hit: &impl Fn(&Rect) -> bool,
        is_hit: &mut impl FnMut(Point, Point) -> bool,
    ) -> bool {
        let Some(below) = height.checked_sub(1) else {
            let mut sides = self.sides[number * FAN..].iter().take(FAN);
            return sides.any(|&[a, b]| may_hit(&Rect::of(a).with(b)) && is_hit(a, b));
        };
        let mut boxes = self.levels[below].iter().enumerate().skip(number * FAN).take(FAN);
        boxes.any(|(i, rect)| may_hit(rect) && self.any_under(below, i, may_hit, is_hit))
    }

    /// Whether a point lies on a side, or the rings wind round it.
    pub fn holds(&self, point: Point) -> bool {
        let ray = Rect { min: point, max: Point { x: f64::INFINITY, ..point } };
        let mut winding = 0;
        let is_on_a_side = self.any(&|rect| rect.meets(&ray), &mut |a, b| {
            let turn = turn(a, b, point);
            winding += i32::from(a.y <= point.y && point.y < b.y && turn > 0.0);
            winding -= i32::from(b.y <= point.y && point.y < a.y && turn < 0.0);
            turn == 0.0 && Rect::of(a).with(b).contains(&Rect::of(point))
        });
        is_on_a_side || winding != 0
    }
}
