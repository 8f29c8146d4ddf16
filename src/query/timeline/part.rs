//! A row of the timeline, or the part of one that lies in a window.

use serde::{Deserialize, Serialize};

use super::travel;
use crate::calendar::{Micros, SECOND};
use crate::geometry::{Edge, Fix, Gauge, Point, Span, longitude, most, path_around, silence};

/// What the object does. A fix between two rows counts for the row whose state is listed later
/// here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum State {
    #[default]
    Gap,
    Trip,
    Stop,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gap => "gap",
            Self::Trip => "trip",
            Self::Stop => "stop",
        }
    }
}

/// A row, or a piece of one. Each figure is a sum or a maximum over time, so pieces can be put
/// together. Longitudes are unwrapped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Part {
    pub kind: State,
    pub span: Span,
    pub fixes: u64,
    /// The longest time in it without a fix.
    pub silence: Micros,
    /// The time on edges that are [long](silence::is_long) and are not gaps.
    pub assumed: Micros,
    /// 0 except on a trip.
    pub distance: f64,
    /// The highest speed that was kept up, in metres or units a second. 0 except on a trip.
    pub max_speed: f64,
    /// The positions at the start and at the end. In a gap they are those of the fixes around it.
    pub from: Point,
    pub to: Point,
    /// The mean position of a stop, without its absences.
    pub mean: Point,
    /// The time that `mean` stands for. It is 0 for a part that lies within an absence.
    pub weight: Micros,
    /// Whether the row began before this part.
    pub continues: bool,
    /// Whether a gap or an end of the track lies just before the row, and just after it. Only a
    /// [`Diary`](super::Diary) tells.
    pub is_open: [bool; 2],
}

impl Part {
    /// A part over `span` in which nothing has been measured yet.
    pub fn blank(kind: State, span: Span) -> Self {
        Self { kind, span, ..Self::default() }
    }

    /// Measures `span` as a row of the given kind, from its fixes and their context. It does not
    /// compute the mean of a stop.
    ///
    /// `owns` says whether a fix exactly at the start, and one exactly at the end, counts for this
    /// row.
    pub fn measure(
        kind: State,
        span: Span,
        owns: [bool; 2],
        fixes: &[Fix],
        gauge: &Gauge,
        assumed_after: Option<Micros>,
    ) -> Self {
        let (mut part, path) = (Self::blank(kind, span), path_around(fixes, span));
        let is_fix = |t| fixes.binary_search_by_key(&t, |fix| fix.t).is_ok();
        part.fixes += u64::from(owns[0] && is_fix(span.start));
        part.fixes += u64::from(owns[1] && span.duration() > 0 && is_fix(span.end));
        let first = fixes.partition_point(|fix| fix.t <= span.start).saturating_sub(1);
        for (edge, [from, to]) in (first..).zip(path.array_windows()) {
            let shared = to.t.min(span.end) - from.t.max(span.start);
            part.fixes += u64::from(to.t < span.end);
            part.silence = part.silence.max(shared);
            if silence::is_long(fixes, edge, assumed_after) && !gauge.is_gap(from, to) {
                part.assumed += shared;
            }
        }
        if kind == State::Trip {
            (part.distance, part.max_speed) = travel::measure(fixes, span, gauge);
        }
        let at = |[from, to]: &[Fix; 2], t, otherwise: &Fix| match gauge.is_gap(from, to) {
            true if from.t < t && t < to.t => otherwise.point(),
            _ => gauge.motion(from, to).at(t),
        };
        if let Some(first) = path.first_chunk().filter(|[from, _]| from.t <= span.start) {
            part.from = at(first, span.start, &first[0]);
        }
        if let Some(last) = path.last_chunk() {
            part.to = at(last, span.end, &last[1]);
        }
        part
    }

    /// Appends the part that continues this one. Their longitudes may differ by whole turns.
    pub fn absorb(&mut self, next: &Self, lonlat: bool) {
        self.span.end = next.span.end;
        self.fixes += next.fixes;
        self.silence = self.silence.max(next.silence);
        self.assumed += next.assumed;
        self.distance += next.distance;
        self.max_speed = most(next.max_speed, self.max_speed);
        (self.to, self.is_open[1]) = (next.to, next.is_open[1]);
        (self.mean, self.weight) = mix((self.mean, self.weight), (next.mean, next.weight), lonlat);
    }

    /// Where a stop is on the map. `None` for a trip or a gap.
    pub fn position(&self, lonlat: bool) -> Option<Point> {
        (self.kind == State::Stop).then(|| on_map(self.mean, lonlat))
    }

    /// `max_speed`, or the mean speed if that is higher.
    pub fn top_speed(&self) -> f64 {
        most(self.distance * SECOND as f64 / self.span.duration() as f64, self.max_speed)
    }

    /// Whether the row's true duration is known. `None` for a gap.
    pub fn is_complete(&self) -> Option<bool> {
        (self.kind != State::Gap).then_some(self.is_open == [false; 2])
    }

    /// The part as users see a trip, with its top speed and with longitudes on the map. `None` for a
    /// stop or a gap.
    pub fn trip(&self, lonlat: bool) -> Option<Self> {
        let [from, to] = [self.from, self.to].map(|point| on_map(point, lonlat));
        (self.kind == State::Trip).then(|| Self { max_speed: self.top_speed(), from, to, ..*self })
    }
}

/// The weighted mean of two positions, each given with its time, and the sum of those times.
pub fn mix(one: (Point, Micros), other: (Point, Micros), lonlat: bool) -> (Point, Micros) {
    if one.1 == 0 || other.1 == 0 {
        return if other.1 == 0 { one } else { other };
    }
    let (from, to, weight) = (one.0, longitude::beside(other.0, one.0, lonlat), one.1 + other.1);
    (Edge::new(from.at(0), to.at(weight)).at(other.1), weight)
}

fn on_map(point: Point, lonlat: bool) -> Point {
    longitude::beside(point, Point::default(), lonlat)
}
