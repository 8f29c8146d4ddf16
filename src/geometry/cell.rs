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
    #[inline]
    pub fn between(near: &Fix, far: &Fix) -> Self {
        Self {
            step: Point { x: far.x - near.x, y: far.y - near.y },
            duration: (far.t - near.t).abs(),
        }
    }

    /// How long a path within `rect` can go on from `from` along this leg, and still fit `room`.
    #[inline]
    pub fn reach(&self, from: Point, rect: &Rect, room: Point) -> Micros {
        self.whole(self.share(from, rect, room) * self.duration as f64)
    }

    #[inline]
    fn share(&self, from: Point, rect: &Rect, room: Point) -> f64 {
        // An axis without motion gives infinity or NaN, and `least` drops both.
        let axis = |step: f64, from: f64, min: f64, max: f64, room: f64| {
            // A branch on the direction would be mispredicted on every noisy fix.
            let sign = 1_f64.copysign(step);
            let used = most((from - min) * sign, (from - max) * sign);
            least((room - used) / step.abs(), 1.0)
        };
        let x = axis(self.step.x, from.x, rect.min.x, rect.max.x, room.x);
        let y = axis(self.step.y, from.y, rect.min.y, rect.max.y, room.y);
        most(least(x, y), 0.0)
    }

    /// Rounds a time on this leg to whole microseconds, towards the inside of the stay.
    #[inline]
    fn whole(&self, time: f64) -> Micros {
        if time >= self.duration as f64 { self.duration } else { time as Micros }
    }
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

/// `back * self.back + on * self.on <= self.room`, for the times on both legs.
#[derive(Clone, Copy)]
struct Shared {
    back: f64,
    on: f64,
    room: f64,
}

impl Cell {
    /// The paper's `hotend-` of the last fix, if this is its first cell.
    #[inline]
    pub fn earliest_start(&self) -> Micros {
        let from = self.first.point();
        self.first.t - self.before.reach(from, &self.inner, self.room)
    }

    /// The paper's `hotend+` of the first fix, if this is its last cell.
    #[inline]
    pub fn latest_end(&self) -> Micros {
        self.last.t + self.after.reach(self.last.point(), &self.inner, self.room)
    }

    /// The time that the stays of this cell can touch.
    #[inline]
    pub fn outline(&self) -> Span {
        Span::new(self.first.t - self.before.duration, self.last.t + self.after.duration)
    }

    /// The longest stay of the cell within `limits`, and the earliest among equals. `limits` lies
    /// within the cell's outline, and holds its inner fixes.
    #[inline(always)]
    pub fn optimum(&self, limits: Span) -> Span {
        let Self { before, first, last, after, inner, room } = self;
        let alpha = before.share(first.point(), inner, *room);
        let beta = after.share(last.point(), inner, *room);
        let mut back = alpha * before.duration as f64;
        let mut on = beta * after.duration as f64;
        let apart_x = (last.x - first.x) + (beta * after.step.x - alpha * before.step.x);
        let apart_y = (last.y - first.y) + (beta * after.step.y - alpha * before.step.y);
        if !((apart_x.abs() <= room.x) & (apart_y.abs() <= room.y)) {
            (back, on) = self.share_the_side(
                least(back, (first.t - limits.start) as f64),
                least(on, (limits.end - last.t) as f64),
            );
        }
        Span::new(
            (first.t - before.whole(back)).max(limits.start),
            (last.t + after.whole(on)).min(limits.end),
        )
    }

    /// The best corner for two ends that move apart along an axis. They then share the side, so
    /// they cannot both go as far as each could alone.
    #[inline(always)]
    fn share_the_side(&self, most_back: f64, most_on: f64) -> (f64, f64) {
        let (before, after) = (&self.before, &self.after);
        let axis = |u: f64, v: f64, inner_step: f64, room: f64| {
            let apart = ((u < 0.0) & (v > 0.0)) | ((u > 0.0) & (v < 0.0));
            apart.then(|| Shared {
                back: u.abs() / before.duration as f64,
                on: v.abs() / after.duration as f64,
                room: room - v.signum() * inner_step,
            })
        };
        let inner = Leg::between(&self.first, &self.last).step;
        let x = axis(before.step.x, after.step.x, inner.x, self.room.x);
        let y = axis(before.step.y, after.step.y, inner.y, self.room.y);
        let on_given = |back: f64| {
            let limit = |on: f64, c: Shared| least((c.room - back * c.back) / c.on, on);
            most(x.into_iter().chain(y).fold(most_on, limit), 0.0)
        };
        let limit = |back: f64, c: Shared| least((c.room - most_on * c.on) / c.back, back);
        let least_back = most(x.into_iter().chain(y).fold(most_back, limit), 0.0);

        let mut best = (most_back, on_given(most_back));
        let mut offer = |back: f64, on: f64| {
            if back + on > best.0 + best.1 + NOISE {
                best = (back, on);
            }
        };
        if let (Some(x), Some(y)) = (x, y) {
            let crossing = (x.room * y.on - y.room * x.on) / (x.back * y.on - y.back * x.on);
            if least_back < crossing && crossing < most_back {
                offer(crossing, on_given(crossing));
            }
        }
        offer(least_back, most_on);
        best
    }
}
