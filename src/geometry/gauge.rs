//! The one test of what fits the square, for building and for querying.

use std::hint::select_unpredictable;

use super::wgs84::{LONGEST_DEGREE, SCALE, Scale};
use super::{Edge, Fix, Leg, Point, Rect, Span, least, longitude, most};
use crate::calendar::{HOUR, Micros, SECOND};
use crate::settings::Settings;

/// Sixteen units in the last place. A path that touches both sides of the
/// square must not be pushed out by the rounding of an interpolation.
const LENIENCE: f64 = 1.0 + 16.0 * f64::EPSILON;

/// A jump with a longer wait is a gap. Within an hour an object may well have moved slowly, or
/// stood and then moved. After a longer silence, nothing says where it was.
const LONGEST_WAIT_BEFORE_JUMP: Micros = HOUR;

/// A square of one side, planar or on lon/lat, and the rules for gaps and waits.
#[derive(Clone, Copy, Debug)]
pub struct Gauge {
    side: f64,
    pub(super) limit: f64,
    max_gap: Micros,
    max_jump: f64,
    /// No edge that lasts this long, or less, is a gap unless it is impossible.
    surely_known: Micros,
    /// `max_speed`, and the length by which an edge may exceed that.
    fastest: Option<(f64, f64)>,
    /// No step of 1 in a coordinate is longer.
    longest_unit: f64,
    /// The microseconds that a unit of length takes at `min_speed`.
    pace: Option<f64>,
    /// `None` for planar coordinates.
    scale: Option<&'static Scale>,
}

impl Gauge {
    pub fn new(settings: &Settings) -> Self {
        let Settings { side, max_gap, min_speed, max_jump, max_speed, built_side, .. } = *settings;
        let max_gap = max_gap.unwrap_or(Micros::MAX);
        Self {
            side,
            limit: least(side * LENIENCE, f64::MAX),
            max_gap,
            max_jump: max_jump.unwrap_or(f64::INFINITY),
            surely_known: max_jump.map_or(max_gap, |_| max_gap.min(LONGEST_WAIT_BEFORE_JUMP)),
            fastest: max_speed.map(|speed| (speed, built_side.unwrap_or(side))),
            longest_unit: if settings.is_lonlat() { LONGEST_DEGREE } else { 1.0 },
            pace: min_speed.map(|speed| least(SECOND as f64 / speed, f64::MAX)),
            scale: settings.is_lonlat().then(|| &*SCALE),
        }
    }

    pub fn side(&self) -> f64 {
        self.side
    }

    /// 0 if there is none.
    pub fn min_speed(&self) -> f64 {
        self.pace.map_or(0.0, |pace| SECOND as f64 / pace)
    }

    pub fn has_max_speed(&self) -> bool {
        self.fastest.is_some()
    }

    /// Infinite if there is none.
    pub fn max_speed(&self) -> f64 {
        self.fastest.map_or(f64::INFINITY, |(speed, _)| speed)
    }

    /// A gauge that gives the same answers for the edges of `path`. It is quicker if none of them
    /// is impossible.
    pub fn for_path(self, path: &[Fix]) -> Self {
        let is_needed = |_: &_| path.array_windows().any(|[a, b]| self.is_impossible(a, b));
        Self { fastest: self.fastest.filter(is_needed), ..self }
    }

    pub fn is_lonlat(&self) -> bool {
        self.scale.is_some()
    }

    /// Whether the position is unknown between two neighbouring fixes, given in either
    /// order, as recorded or unwrapped. The answer says nothing about fixes further apart.
    pub fn is_gap(&self, a: &Fix, b: &Fix) -> bool {
        (b.t - a.t).abs() > self.surely_known && self.is_long_edge_a_gap(*a, *b)
            || self.is_impossible(a, b)
    }

    /// Whether two fixes are further apart than `max_speed` allows, by more than a side.
    #[inline(always)]
    pub fn is_impossible(&self, a: &Fix, b: &Fix) -> bool {
        self.fastest.is_some_and(|(speed, slack)| self.is_faster(a, b, speed, slack))
    }

    /// Whether two fixes are further apart than `speed` allows, by more than `slack`.
    #[inline(always)]
    pub fn is_faster(&self, a: &Fix, b: &Fix, speed: f64, slack: f64) -> bool {
        self.is_longer(a, b, speed * (b.t - a.t).abs() as f64 / SECOND as f64 + slack)
    }

    /// Whether [`Self::length`] is over `limit`. The coordinates alone rule out most edges.
    #[inline(always)]
    pub fn is_longer(&self, a: &Fix, b: &Fix, limit: f64) -> bool {
        #[cold]
        fn length(gauge: &Gauge, a: Fix, b: Fix) -> f64 {
            gauge.length(&a, &b)
        }
        ((b.x - a.x).abs() + (b.y - a.y).abs()) * self.longest_unit > limit
            && length(self, *a, *b) > limit
    }

    /// The speed of the straight way between two fixes, in metres or units a second.
    pub fn speed(&self, a: &Fix, b: &Fix) -> f64 {
        self.length(a, b) * SECOND as f64 / (b.t - a.t).abs() as f64
    }

    /// Whether any edge of `path`, which has at least one fix, is a gap.
    pub fn has_gap(&self, path: &[Fix]) -> bool {
        (path[path.len() - 1].t - path[0].t > self.surely_known || self.has_max_speed())
            && path.array_windows().any(|[from, to]| self.is_gap(from, to))
    }

    #[cold]
    fn is_long_edge_a_gap(&self, a: Fix, b: Fix) -> bool {
        let (duration, length) = ((b.t - a.t).abs(), self.length(&a, &b));
        duration > self.max_gap
            || length > self.max_jump && duration - self.travel(length) > LONGEST_WAIT_BEFORE_JUMP
    }

    /// The length of the edge between two neighbouring fixes, given in either order, as
    /// recorded or unwrapped.
    pub fn length(&self, a: &Fix, b: &Fix) -> f64 {
        let (from, to) = if a.t <= b.t { (a, b) } else { (b, a) };
        let turns = if self.is_lonlat() { longitude::turns_between(from.x, to.x) } else { 0 };
        self.distance(from.point(), to.point().shifted(longitude::degrees(turns)))
    }

    /// The time that `length` takes at `min_speed`. Moving takes a microsecond at least.
    fn travel(&self, length: f64) -> Micros {
        self.pace.map_or(Micros::MAX, |pace| ((length * pace + 0.5) as Micros).max(1))
    }

    /// In metres on lon/lat.
    #[inline(always)]
    pub fn distance(&self, a: Point, b: Point) -> f64 {
        let (across, up) = (b.x - a.x, b.y - a.y);
        match (self.scale, across * across + up * up) {
            (Some(scale), _) => scale.distance(a, b),
            (None, square) if square.is_normal() || a == b => square.sqrt(),
            _ => across.hypot(up),
        }
    }

    /// How far east and north `b` is of `a`, in metres on lon/lat. Over more than a few degrees it
    /// is only a rough guide.
    pub fn offset(&self, a: Point, b: Point) -> Point {
        let unit = self.unit_at((a.y + b.y) / 2.0);
        Point { x: (b.x - a.x) * unit.x, y: (b.y - a.y) * unit.y }
    }

    /// The length of one step in each coordinate, at `y`.
    pub fn unit_at(&self, y: f64) -> Point {
        self.scale.map_or(Point { x: 1.0, y: 1.0 }, |scale| scale.at(y.abs()))
    }

    pub fn has_waits(&self) -> bool {
        self.pace.is_some()
    }

    /// When the object leaves `from` for `to`, the next fix. It leaves at once, unless the edge is
    /// slower than `min_speed` and is not a gap.
    ///
    /// An edge that starts at the end of a wait has no wait of its own. So adding that end as a fix
    /// leaves the path as it is.
    pub fn departure(&self, from: &Fix, to: &Fix) -> Micros {
        if !self.has_waits() {
            return from.t;
        }
        self.end_of_wait(from, to, self.distance(from.point(), to.point()))
    }

    /// The departure from each fix but the last, under `min_speed`.
    pub fn departures(&self, path: &[Fix]) -> Vec<Micros> {
        // The lengths come first, so that their square roots do not hold up the rest.
        const RUN: usize = 64;
        let (mut departures, mut lengths) = (vec![0; path.len().saturating_sub(1)], [0.0; RUN]);
        for (first, run) in (0..).step_by(RUN).zip(departures.chunks_mut(RUN)) {
            let edges = path[first..].array_windows();
            for (length, [from, to]) in lengths.iter_mut().zip(edges.clone()) {
                *length = self.distance(from.point(), to.point());
            }
            for ((departure, &length), [from, to]) in run.iter_mut().zip(&lengths).zip(edges) {
                *departure = self.end_of_wait(from, to, length);
            }
        }
        departures
    }

    #[inline(always)]
    fn end_of_wait(&self, from: &Fix, to: &Fix, distance: f64) -> Micros {
        let (duration, travel) = (to.t - from.t, self.travel(distance));
        let waits = (travel < duration) & (distance > 0.0) & !self.is_gap(from, to);
        to.t - select_unpredictable(waits, travel, duration)
    }

    /// The part of an edge after its wait.
    pub fn motion(&self, from: &Fix, to: &Fix) -> Edge {
        Edge::new(from.point().at(self.departure(from, to)), *to)
    }

    /// An edge's wait, if it has one, and its motion.
    pub fn pieces(&self, from: &Fix, to: &Fix) -> impl Iterator<Item = Edge> + use<> {
        let motion = self.motion(from, to);
        let wait = (from.t < motion.from.t).then(|| Edge::new(*from, motion.from));
        wait.into_iter().chain([motion])
    }

    /// The distance that the object covers within `window` on an edge that is no gap.
    pub fn length_within(&self, from: &Fix, to: &Fix, window: Span) -> f64 {
        let length = self.distance(from.point(), to.point());
        if window.contains(Span::new(from.t, to.t)) {
            return length;
        }
        let motion = self.motion(from, to).span();
        let part = motion.cut(window).filter(|part| part.duration() > 0);
        part.map_or(0.0, |part| length * (part.duration() as f64 / motion.duration() as f64))
    }

    /// The width and height, in coordinates, of a square that holds `rect`.
    ///
    /// On lon/lat they depend on the latitude, and each is taken where it is smallest in the box.
    /// So if a box fits, every part of it fits too, which the sweep depends on.
    #[inline(always)]
    pub fn room(&self, rect: &Rect) -> Point {
        let (nearest, farthest) = latitudes(rect);
        self.in_coordinates(self.limit, nearest, farthest)
    }

    pub fn fits(&self, rect: &Rect) -> bool {
        rect.is_within(self.room(rect))
    }

    /// The least and the most half size of the squares centred in `centres`.
    pub fn half_sizes(&self, centres: &Rect) -> (Point, Point) {
        let (nearest, farthest) = latitudes(centres);
        let half = |x_at: f64, y_at: f64| {
            let mut half = self.in_coordinates(self.side / 2.0, x_at, y_at);
            if self.is_lonlat() {
                half.x = least(half.x, 180.0);
            }
            half
        };
        (half(nearest, farthest), half(farthest, nearest))
    }

    /// The square round `centre`. It ends at a pole, and is at most 360 degrees wide.
    pub fn square(&self, centre: Point) -> Rect {
        let centre = Rect::of(centre);
        let mut square = centre.grown(self.half_sizes(&centre).0);
        if self.is_lonlat() {
            square.min.y = most(square.min.y, -90.0);
            square.max.y = least(square.max.y, 90.0);
        }
        square
    }

    /// The square centred on a box that fits. Rounding never leaves part of
    /// the box outside.
    pub fn square_around(&self, rect: &Rect) -> Rect {
        self.square(rect.centre()).union(*rect)
    }

    /// Two stays within `part` of `edge`: the longest from its start, and the longest up to its
    /// end.
    pub fn stays_on_edge(&self, edge: &Edge, part: Span) -> [Span; 2] {
        let leg = Leg::between(&edge.from, &edge.to);
        let length = |t: Micros| {
            let point = edge.at(t);
            let rect = Rect::of(point);
            leg.reach(point, &rect, self.room(&rect)).min(part.duration())
        };
        [
            Span::new(part.start, part.start + length(part.start)),
            Span::new(part.end - length(part.end), part.end),
        ]
    }

    /// Whether the scale changes so much from `a` to `b` that the longest stay on the edge may lie
    /// at neither end. Within a degree of latitude, the stay at an end is at most 0.02% shorter.
    pub fn may_peak_between(&self, a: &Fix, b: &Fix) -> bool {
        self.is_lonlat() && (b.y - a.y).abs() > 1.0 && !self.is_gap(a, b)
    }

    /// The peaks that touch neither end of such an edge, in time order.
    ///
    /// Towards a pole, a square spans more longitude and less latitude. So a stay is longest where
    /// the edge takes the same time to cross the square's width and its height, or else at the
    /// equator.
    #[cold]
    pub fn peaks_within(&self, edge: &Edge) -> impl Iterator<Item = Span> + use<> {
        let edge = *edge;
        let leg = Leg::between(&edge.from, &edge.to);
        let (mut low, mut high) = (0.0, 90.0);
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = f64::midpoint(low, high);
            let room = self.in_coordinates(self.limit, middle, middle);
            if room.x * leg.step.y.abs() < room.y * leg.step.x.abs() {
                low = middle;
            } else {
                high = middle;
            }
        }
        let room = self.in_coordinates(self.limit, high, high);
        let half = room.y / leg.step.y.abs() / 2.0;
        let at = move |share: f64| share * leg.duration as f64;
        [-high, high].into_iter().filter_map(move |latitude| {
            let middle = (latitude * leg.step.y.signum() - edge.from.y) / leg.step.y;
            let (start, end) = (at(middle - half).ceil() as Micros, at(middle + half) as Micros);
            (0 < start && start <= end && end < leg.duration)
                .then(|| Span::new(edge.from.t + start, edge.from.t + end))
        })
    }

    #[inline(always)]
    pub(super) fn in_coordinates(&self, length: f64, x_latitude: f64, y_latitude: f64) -> Point {
        match self.scale {
            None => Point { x: length, y: length },
            Some(scale) => {
                Point { x: length / scale.at(x_latitude).x, y: length / scale.at(y_latitude).y }
            }
        }
    }
}

/// The least and the most distance of the box from the equator, in degrees.
pub(super) fn latitudes(rect: &Rect) -> (f64, f64) {
    (most(most(rect.min.y, -rect.max.y), 0.0), most(rect.max.y, -rect.min.y))
}
