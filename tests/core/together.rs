//! When two paths are close, by searching. It shares no formula with the crate's solver.

use hotspot::geometry::{Fix, Point, Span};
use hotspot::settings::Settings;

use crate::oracle::{Path, Vertex};

/// A distance that differs by less is the same, since the paths are interpolated.
const SAME: f64 = 1e-12;

/// The straight pieces on which an object's position is known.
pub struct Known(Vec<(Vertex, Vertex)>);

impl Known {
    pub fn new(fixes: &[Fix], settings: &Settings, max_silence: Option<i64>) -> Self {
        let heard = fixes.chunk_by(|a, b| max_silence.is_none_or(|most| b.t - a.t <= most));
        let paths = heard.map(|run| Path::new(run, settings, Span::ALWAYS));
        Self(paths.flat_map(|path| Vec::from_iter(path.edges())).collect())
    }

    pub fn at(&self, t: f64) -> Option<Point> {
        self.0.iter().find(|(from, to)| from[0] <= t && t <= to[0]).map(|edge| on(edge, t, 0.0))
    }

    /// The first time in `span` at which the two are closest, and their distance then.
    pub fn closest(pair: &[Self; 2], span: Span) -> Option<(f64, f64)> {
        let mut best: Option<(f64, f64)> = None;
        for (origin, length, apart) in shared(pair) {
            let start = (span.start as f64 - origin).max(0.0);
            let end = (span.end as f64 - origin).min(length);
            for t in [start, lowest(start, end, &apart)].into_iter().filter(|_| start <= end) {
                if best.is_none_or(|(_, least)| apart(t) < least - SAME) {
                    best = Some((origin + t, apart(t)));
                }
            }
        }
        best
    }
}

/// The position some time after `origin`. Keeping the two apart keeps the digits of both.
fn on((from, to): &(Vertex, Vertex), origin: f64, after: f64) -> Point {
    let share = (origin - from[0] + after) / (to[0] - from[0]);
    let [x, y] = [1, 2].map(|axis| from[axis] * (1.0 - share) + to[axis] * share);
    Point { x, y }
}

/// Each stretch of time in which both are on one piece, as its start, its length, and their
/// distance by the time since its start.
fn shared(pair: &[Known; 2]) -> impl Iterator<Item = (f64, f64, impl Fn(f64) -> f64)> {
    let all = pair[0].0.iter().flat_map(|a| pair[1].0.iter().map(move |b| (a, b)));
    all.filter_map(|(a, b)| {
        let (start, end) = (a.0[0].max(b.0[0]), a.1[0].min(b.1[0]));
        let apart = move |t| {
            let [a, b] = [a, b].map(|edge| on(edge, start, t));
            (a.x - b.x).hypot(a.y - b.y)
        };
        (start < end).then_some((start, end - start, apart))
    })
}

/// Where the distance is least. It rises alike on both sides of that time, so two times far
/// to the left and right tell on which side it lies.
fn lowest(mut start: f64, mut end: f64, apart: impl Fn(f64) -> f64) -> f64 {
    let far = end - start;
    for _ in 0..60 {
        let middle = start.midpoint(end);
        *(if apart(middle - far) <= apart(middle + far) { &mut end } else { &mut start }) = middle;
    }
    start
}

/// The planar meetings, rounded inwards.
pub fn meetings(pair: &[Known; 2], distance: f64) -> Vec<Span> {
    let mut found: Vec<Span> = Vec::new();
    for (origin, end, apart) in shared(pair) {
        let nearest = lowest(0.0, end, &apart);
        let is_inside = |t| apart(t) <= distance + SAME;
        let border = |mut outside: f64| {
            let mut inside = if is_inside(outside) { outside } else { nearest };
            for _ in 0..60 {
                let middle = inside.midpoint(outside);
                *(if apart(middle) <= distance { &mut inside } else { &mut outside }) = middle;
            }
            inside
        };
        if is_inside(0.0) && is_inside(end) || apart(nearest) < distance - SAME {
            let (enter, leave) =
                (origin + (border(0.0) - 1e-3).ceil(), origin + (border(end) + 1e-3).floor());
            found.extend((enter < leave).then_some(Span::new(enter as i64, leave as i64)));
        }
    }
    found
}
