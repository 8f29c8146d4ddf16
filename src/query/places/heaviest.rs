//! The box of a given size that holds the most weight, in O(n log n).
//!
//! One of the best boxes has a point on its left side and a point on its top. So the top sweeps
//! upward through the points, while a tree tracks the weight of the box at each possible left side.

use crate::error::{Result, filled};
use crate::geometry::{Point, Rect};
use crate::poll;

#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub point: Point,
    /// Not negative. The sum of those in any box fits in an `i64`.
    pub weight: i64,
    /// The index of its rank in the result.
    pub row: u32,
}

/// A node of the tree, whose leaves are differences of weight. It has the sum of its leaves, and
/// the largest sum of a prefix of them.
#[derive(Clone, Copy, Default)]
struct Sums {
    sum: i64,
    best: i64,
}

/// Keeps the members of the heaviest box no larger than `room`, and gives their weight.
/// Among equals it takes the lowest, and then the leftmost.
pub fn keep_heaviest(members: &mut Vec<Spot>, room: Point) -> Result<i64> {
    if members.iter().fold(Rect::EMPTY, |all, member| all.with(member.point)).is_within(room) {
        return Ok(members.iter().map(|member| member.weight).sum());
    }
    members.sort_unstable_by(|a, b| a.point.x.total_cmp(&b.point.x));
    poll();
    // The members from the bottom up. Each has the first and the last left side whose box holds
    // it. The last is the member's own position in the order by x.
    let mut upward = filled((0, 0), members.len())?;
    let mut first = 0;
    for (i, member) in members.iter().enumerate() {
        while member.point.x - members[first].point.x > room.x {
            first += 1;
        }
        upward[i] = (first as u32, i as u32);
    }
    let y = |&(_, own): &(u32, u32)| members[own as usize].point.y;
    upward.sort_unstable_by(|a, b| y(a).total_cmp(&y(b)));
    let size = (members.len() + 1).next_power_of_two();
    let mut tree = filled(Sums::default(), 2 * size)?;

    let (mut best, mut lowest) = ((-1, Point::default()), 0);
    for (i, entering) in upward.iter().enumerate() {
        if i % 4096 == 0 {
            poll();
        }
        let mut change = |&(first, own): &(u32, u32), sign: i64| {
            let weight = sign * members[own as usize].weight;
            add(&mut tree, size + first as usize, weight);
            add(&mut tree, size + own as usize + 1, -weight);
        };
        change(entering, 1);
        while y(entering) - y(&upward[lowest]) > room.y {
            change(&upward[lowest], -1);
            lowest += 1;
        }
        let is_level_full = upward.get(i + 1).is_none_or(|next| y(next) > y(entering));
        if is_level_full && tree[1].best > best.0 {
            let left = members[first_best(&tree, size)].point.x;
            best = (tree[1].best, Point { x: left, y: y(entering) });
        }
    }
    let (weight, corner) = best;
    members.retain(|Spot { point, .. }| {
        (0.0..=room.x).contains(&(point.x - corner.x))
            && (0.0..=room.y).contains(&(corner.y - point.y))
    });
    Ok(weight)
}

/// Each member takes two calls. A sum may wrap round after the first, and the second undoes that.
fn add(tree: &mut [Sums], mut node: usize, weight: i64) {
    tree[node].sum = tree[node].sum.wrapping_add(weight);
    tree[node].best = tree[node].sum;
    while node > 1 {
        node /= 2;
        let (left, right) = (tree[2 * node], tree[2 * node + 1]);
        tree[node] = Sums {
            sum: left.sum.wrapping_add(right.sum),
            best: left.best.max(left.sum.wrapping_add(right.best)),
        };
    }
}

/// The first leaf at which the sum from the start is largest.
fn first_best(tree: &[Sums], size: usize) -> usize {
    let mut node = 1;
    while node < size {
        node = 2 * node + usize::from(tree[2 * node].best < tree[node].best);
    }
    node - size
}
