//! The longest stay with a given run of inner fixes: a linear programme in the
//! time spent on the edge before them and on the edge after them.
//!
//! A **cell** is the set of stays whose inner fixes are `l` to `r`. Such a stay covers a share `α`
//! of the edge before `l`, and a share `β` of the edge after `r`. Its duration is linear in both,
//! and so are its limits:
//!
//! - The box of the inner fixes bounds `α` and `β`, each alone.
//! - On an axis where the two ends move apart, by `u` and `v` over their whole edges, they share
//!   the side: `α|u| + β|v| ≤ side − sign(v)·(x_r − x_l)`.
//!
//! The optimum is at one of three corners. On lon/lat, the inner fixes set the scale.

use std::hint::select_unpredictable;

use super::{Fix, Point, Rect, Span, least, most};
use crate::calendar::Micros;

/// A later optimum must gain this many microseconds over an earlier one, so
/// that rounding noise does not decide between equal stays.
const NOISE: f64 = 0.01;

/// The motion of an edge as seen from the fix where a stay enters it, forward or backward.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leg {
    pub step: Point,
    /// 0 for a gap or an end of the track.
    pub duration: Micros,
}

impl Leg {
    pub fn between(near: &Fix, far: &Fix) -> Self {
        Self {
            step: Point { x: far.x - near.x, y: far.y - near.y },
            duration: (far.t - near.t).abs(),
        }
    }

    /// How long a path within `rect` can go on from `from` along this leg, and still fit `room`.
    pub fn reach(&self, from: Point, rect: &Rect, room: Point) -> Micros {
        whole(share(from, self.step, rect, room) * self.duration as f64, self.duration)
    }
}

/// How much of `step` a path within `rect` can go on from `from`.
#[inline(always)]
fn share(from: Point, step: Point, rect: &Rect, room: Point) -> f64 {
    // An axis without motion gives infinity or NaN, and `least` drops both.
    let axis = |step: f64, from: f64, min: f64, max: f64, room: f64| {
        // A branch on the direction would be mispredicted on every noisy fix.
        let sign = 1_f64.copysign(step);
        let used = most((from - min) * sign, (from - max) * sign);
        least((room - used) / step.abs(), 1.0)
    };
    let x = axis(step.x, from.x, rect.min.x, rect.max.x, room.x);
    let y = axis(step.y, from.y, rect.min.y, rect.max.y, room.y);
    most(least(x, y), 0.0)
}

/// Rounds a time on a leg of `duration` to whole microseconds, towards the inside of the stay.
#[inline(always)]
pub(super) fn whole(time: f64, duration: Micros) -> Micros {
    select_unpredictable(time >= duration as f64, duration, time as Micros)
}

/// The stays whose inner fixes are exactly `first` to `last`.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub before: Leg,
    /// The first inner fix, with the time at which the object arrives there.
    pub first: Fix,
    /// The last inner fix, with the time at which the object leaves it.
    pub last: Fix,
    pub after: Leg,
    /// The box of the inner fixes.
    pub inner: Rect,
    pub room: Point,
}

impl Cell {
    /// The paper's `hotend-` of the last fix, if this is its first cell.
    pub fn earliest_start(&self) -> Micros {
        let from = self.first.point();
        self.first.t - self.before.reach(from, &self.inner, self.room)
    }

    /// The paper's `hotend+` of the first fix, if this is its last cell.
    pub fn latest_end(&self) -> Micros {
        self.last.t + self.after.reach(self.last.point(), &self.inner, self.room)
    }

    /// The time that the stays of this cell can touch.
    pub fn outline(&self) -> Span {
        Span::new(self.first.t - self.before.duration, self.last.t + self.after.duration)
    }

    /// The longest stay of the cell within `limits`, and the earliest among equals. `limits` lies
    /// within the cell's outline, and holds its inner fixes.
    #[inline(always)]
    pub fn optimum(&self, limits: Span) -> Span {
        let (Self { before, first, last, after, .. }, programme) = (self, self.programme());
        let ((mut back, mut on), both_fit) = programme.each_alone();
        if !both_fit {
            (back, on) = programme.share_the_side(
                least(back, (first.t - limits.start) as f64),
                least(on, (limits.end - last.t) as f64),
            );
        }
        Span::new(
            (first.t - whole(back, before.duration)).max(limits.start),
            (last.t + whole(on, after.duration)).min(limits.end),
        )
    }

    #[inline(always)]
    pub(super) fn programme(&self) -> Programme {
        let end = |fix: &Fix, leg: &Leg| End {
            from: fix.point(),
            step: leg.step,
            duration: leg.duration as f64,
        };
        let (before, after) = (end(&self.first, &self.before), end(&self.last, &self.after));
        Programme { before, after, inner: self.inner, room: self.room }
    }
}

/// A cell in floats alone. Solving it takes no branch, so a loop over many vectorises.
pub(super) struct Programme {
    before: End,
    after: End,
    inner: Rect,
    room: Point,
}

struct End {
    from: Point,
    step: Point,
    duration: f64,
}

/// `back * self.back + on * self.on <= self.room`, for the times on both legs.
/// On an axis that sets no such limit, `room` is NaN, which `least` drops.
#[derive(Clone, Copy)]
struct Shared {
    back: f64,
    on: f64,
    room: f64,
}

impl Programme {
    pub const NUMBERS: usize = 16;

    /// The box's south and north and the room come last.
    #[inline(always)]
    #[rustfmt::skip]
    pub fn numbers(&self) -> [f64; Self::NUMBERS] {
        let Self { before, after, inner, room } = self;
        [
            before.from.x, before.from.y, before.step.x, before.step.y, before.duration,
            after.from.x, after.from.y, after.step.x, after.step.y, after.duration,
            inner.min.x, inner.max.x, inner.min.y, inner.max.y, room.x, room.y,
        ]
    }

    /// The inverse of [`Self::numbers`].
    #[inline(always)]
    pub fn from_numbers(number: impl Fn(usize) -> f64) -> Self {
        let point = |at: usize| Point { x: number(at), y: number(at + 1) };
        let end = |at| End { from: point(at), step: point(at + 2), duration: number(at + 4) };
        let inner = Rect::from([number(10), number(12), number(11), number(13)]);
        Self { before: end(0), after: end(5), inner, room: point(14) }
    }

    /// The time that each end could spend on its leg alone, and whether both can at once.
    #[inline(always)]
    pub fn each_alone(&self) -> ((f64, f64), bool) {
        let Self { before, after, inner, room } = self;
        let alpha = share(before.from, before.step, inner, *room);
        let beta = share(after.from, after.step, inner, *room);
        let x = (after.from.x - before.from.x) + (beta * after.step.x - alpha * before.step.x);
        let y = (after.from.y - before.from.y) + (beta * after.step.y - alpha * before.step.y);
        let both_fit = (x.abs() <= room.x) & (y.abs() <= room.y);
        ((alpha * before.duration, beta * after.duration), both_fit)
    }

    /// The best corner for two ends that move apart along an axis. They then share the side, so
    /// they cannot both go as far as each could alone.
    #[inline(always)]
    pub fn share_the_side(&self, most_back: f64, most_on: f64) -> (f64, f64) {
        let Self { before, after, room, .. } = self;
        let axis = |u: f64, v: f64, inner_step: f64, room: f64| {
            let apart = ((u < 0.0) & (v > 0.0)) | ((u > 0.0) & (v < 0.0));
            Shared {
                back: u.abs() / before.duration,
                on: v.abs() / after.duration,
                room: select_unpredictable(apart, room - 1_f64.copysign(v) * inner_step, f64::NAN),
            }
        };
        let x = axis(before.step.x, after.step.x, after.from.x - before.from.x, room.x);
        let y = axis(before.step.y, after.step.y, after.from.y - before.from.y, room.y);
        let on_given = |back: f64| {
            let limit = |c: Shared| (c.room - back * c.back) / c.on;
            most(least(limit(y), least(limit(x), most_on)), 0.0)
        };
        let limit = |c: Shared| (c.room - most_on * c.on) / c.back;
        let least_back = most(least(limit(y), least(limit(x), most_back)), 0.0);
        let crossing = (x.room * y.on - y.room * x.on) / (x.back * y.on - y.back * x.on);

        let better = |best: (f64, f64), (back, on): (f64, f64), is_corner: bool| {
            let gains = is_corner & (back + on > best.0 + best.1 + NOISE);
            (select_unpredictable(gains, back, best.0), select_unpredictable(gains, on, best.1))
        };
        let crosses = (least_back < crossing) & (crossing < most_back);
        let best =
            better((most_back, on_given(most_back)), (crossing, on_given(crossing)), crosses);
        better(best, (least_back, most_on), true)
    }
}
