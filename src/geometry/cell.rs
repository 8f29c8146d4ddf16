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
fn whole(time: f64, duration: Micros) -> Micros {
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
    /// The time that the stays of this cell can touch.
    pub fn outline(&self) -> Span {
        Span::new(self.first.t - self.before.duration, self.last.t + self.after.duration)
    }

    /// The longest stay of the cell within `limits`, and the earliest among equals. `limits` lies
    /// within the cell's outline, and holds its inner fixes.
    #[inline(always)]
    pub fn optimum(&self, limits: Span) -> Span {
        let most = [self.first.t - limits.start, limits.end - self.last.t];
        let Span { start, end } = self.stay(self.best_times(most.map(|time| time as f64)));
        Span::new(start.max(limits.start), end.min(limits.end))
    }

    /// The stay that spends these times on the leg before and the leg after.
    #[inline(always)]
    pub fn stay(&self, [back, on]: [f64; 2]) -> Span {
        let Self { before, first, last, after, .. } = self;
        Span::new(first.t - whole(back, before.duration), last.t + whole(on, after.duration))
    }

    /// The best times on the two legs, if any beyond `most_back` and `most_on` will be cut off. It
    /// takes no branch and gives floats, so a loop over many cells vectorises.
    #[inline(always)]
    pub fn best_times(&self, [most_back, most_on]: [f64; 2]) -> [f64; 2] {
        let Self { before, first, last, after, inner, room } = self;
        // How far each end could go alone, and whether both can at once.
        let alpha = share(first.point(), before.step, inner, *room);
        let beta = share(last.point(), after.step, inner, *room);
        let x = (last.x - first.x) + (beta * after.step.x - alpha * before.step.x);
        let y = (last.y - first.y) + (beta * after.step.y - alpha * before.step.y);
        let both_fit = (x.abs() <= room.x) & (y.abs() <= room.y);

        let (back, on) = (alpha * before.duration as f64, beta * after.duration as f64);
        let shared = self.share_the_side(least(back, most_back), least(on, most_on));
        [
            select_unpredictable(both_fit, back, shared.0),
            select_unpredictable(both_fit, on, shared.1),
        ]
    }

    /// The best corner for two ends that move apart along an axis. They then share the side, so
    /// they cannot both go as far as each could alone.
    #[inline(always)]
    fn share_the_side(&self, most_back: f64, most_on: f64) -> (f64, f64) {
        let Self { before, first, last, after, room, .. } = self;
        let axis = |u: f64, v: f64, inner_step: f64, room: f64| {
            let apart = ((u < 0.0) & (v > 0.0)) | ((u > 0.0) & (v < 0.0));
            Shared {
                back: u.abs() / before.duration as f64,
                on: v.abs() / after.duration as f64,
                room: select_unpredictable(apart, room - 1_f64.copysign(v) * inner_step, f64::NAN),
            }
        };
        let x = axis(before.step.x, after.step.x, last.x - first.x, room.x);
        let y = axis(before.step.y, after.step.y, last.y - first.y, room.y);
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

/// `back * self.back + on * self.on <= self.room`, for the times on both legs.
/// On an axis that sets no such limit, `room` is NaN, which `least` drops.
#[derive(Clone, Copy)]
struct Shared {
    back: f64,
    on: f64,
    room: f64,
}
