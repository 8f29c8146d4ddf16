//! Answers by brute force from the definitions. It takes plain data types from
//! the crate, and none of its geometry but a distance that it checks.

use hotspot::geometry::{Fix, Gauge, Rect, Span};
use hotspot::search::Stay;
use hotspot::settings::Settings;

/// Microseconds by which the oracle's own arithmetic may be off.
pub const NOISE: f64 = 0.01;

/// Time, x and y.
pub type Vertex = [f64; 3];

/// The known path within a window: lines without gaps, longitudes unwrapped.
pub struct Path {
    pub lines: Vec<Vec<Vertex>>,
    lonlat: bool,
}

fn between(a: Vertex, b: Vertex, t: f64) -> Vertex {
    let at = |axis: usize| a[axis] + (b[axis] - a[axis]) * (t - a[0]) / (b[0] - a[0]);
    [t, at(1), at(2)]
}

/// Metres in a degree of longitude and of latitude, by the usual series.
pub fn metres_per_degree(latitude: f64) -> [f64; 2] {
    let cos = |n: f64| (n * latitude.to_radians()).cos();
    [
        111_412.84 * cos(1.0) - 93.5 * cos(3.0) + 0.118 * cos(5.0),
        111_132.92 - 559.82 * cos(2.0) + 1.175 * cos(4.0),
    ]
}

/// The distance between two fixes that lie close together.
pub fn distance(a: &Fix, b: &Fix, settings: &Settings) -> f64 {
    if settings.srid != 4326 {
        return (b.x - a.x).hypot(b.y - a.y);
    }
    let east = b.x - a.x - 360.0 * ((b.x - a.x) / 360.0).round();
    let [across, up] = metres_per_degree((a.y + b.y) / 2.0);
    (east * across).hypot((b.y - a.y) * up)
}

/// The length of an edge.
///
/// On lon/lat, two rulers that agree to a millionth still differ by microseconds.
/// So there it takes the crate's distance, after checking it against its own.
pub fn edge_length(a: &Fix, b: &Fix, settings: &Settings) -> f64 {
    let length = distance(a, b, settings);
    if settings.srid != 4326 {
        return length;
    }
    let east = 360.0 * ((a.x - b.x) / 360.0).round();
    let theirs = Gauge::new(settings).distance(a.point(), b.point().shifted(east));
    let is_close = (a.y - b.y).abs() < 1.0 && length < 1e5;
    assert!(!is_close || (theirs - length).abs() <= 1e-3 * length + 1e-6);
    theirs
}

/// The microseconds that the object would wait at `a`, if the edge were no gap.
pub fn wait(a: &Fix, b: &Fix, settings: &Settings) -> i64 {
    match settings.min_speed.map(|speed| (speed, edge_length(a, b, settings))) {
        Some((speed, length)) if length > 0.0 => {
            (b.t - a.t - (1e6 * length / speed).round().max(1.0) as i64).max(0)
        }
        _ => 0,
    }
}

pub fn is_gap(a: &Fix, b: &Fix, settings: &Settings) -> bool {
    let jumps = |most| edge_length(a, b, settings) > most && wait(a, b, settings) > 3_600_000_000;
    let side = settings.built_side.unwrap_or(settings.side);
    let is_impossible =
        |most: f64| edge_length(a, b, settings) > most * (b.t - a.t) as f64 / 1e6 + side;
    settings.max_gap.is_some_and(|gap| b.t - a.t > gap)
        || settings.max_jump.is_some_and(jumps)
        || settings.max_speed.is_some_and(is_impossible)
}

/// The time in `span` on edges that last longer than `after` and are no gaps.
pub fn assumed(fixes: &[Fix], settings: &Settings, span: Span, after: Option<i64>) -> i64 {
    let long = (1..fixes.len()).filter(|&to| is_long(fixes, to - 1, after));
    let known = long.map(|to| [fixes[to - 1], fixes[to]]).filter(|[a, b]| !is_gap(a, b, settings));
    known.map(|[a, b]| (b.t.min(span.end) - a.t.max(span.start)).max(0)).sum()
}

/// Whether an edge takes longer than `limit`. Without one: over 6 hours, or over 2 minutes and over
/// 3.5 times the median of the five edges on each side.
pub fn is_long(fixes: &[Fix], edge: usize, limit: Option<i64>) -> bool {
    let duration = |edge: usize| fixes[edge + 1].t - fixes[edge].t;
    let is_unusual = |side: std::ops::Range<usize>| {
        let mut others = Vec::from_iter(side.map(duration));
        others.sort_unstable();
        others.is_empty() || duration(edge) as f64 > 3.5 * others[(others.len() - 1) / 2] as f64
    };
    let sides = [edge.saturating_sub(5)..edge, edge + 1..(edge + 6).min(fixes.len() - 1)];
    let seconds = duration(edge) as f64 / 1e6;
    match limit {
        Some(limit) => duration(edge) > limit,
        None => seconds > 6.0 * 3600.0 || seconds > 120.0 && sides.into_iter().all(is_unusual),
    }
}

/// The fixes, and a vertex at the end of each wait. The flag is set after a gap.
fn marked_vertices(fixes: &[Fix], settings: &Settings) -> Vec<(Fix, bool)> {
    let mut vertices = Vec::from_iter(fixes.first().map(|fix| (*fix, false)));
    for (a, b) in fixes.iter().zip(fixes.iter().skip(1)) {
        let (is_gap, wait) = (is_gap(a, b, settings), wait(a, b, settings));
        vertices.extend((wait > 0 && !is_gap).then_some((Fix { t: a.t + wait, ..*a }, false)));
        vertices.push((*b, is_gap));
    }
    vertices
}

/// The fixes, and a vertex at the end of each wait.
pub fn with_waits(fixes: &[Fix], settings: &Settings) -> Vec<Fix> {
    marked_vertices(fixes, settings).into_iter().map(|(fix, _)| fix).collect()
}

impl Path {
    pub fn new(fixes: &[Fix], settings: &Settings, window: Span) -> Self {
        let lonlat = settings.srid == 4326;
        let (t0, t1) = (window.start as f64, window.end as f64);
        let mut lines: Vec<Vec<Vertex>> = Vec::new();
        let mut previous: Option<Vertex> = None;
        for (fix, follows_gap) in marked_vertices(fixes, settings) {
            let mut here = [fix.t as f64, fix.x, fix.y];
            if let Some(before) = previous.filter(|_| lonlat) {
                here[1] += 360.0 * ((before[1] - fix.x) / 360.0).round();
            }
            let before = previous.replace(here).filter(|_| !follows_gap);
            if before.is_none() {
                lines.push(Vec::new());
            }
            let line = lines.last_mut().unwrap();
            for t in [t0, t1] {
                let cut = before.filter(|before| before[0] < t && t < here[0]);
                line.extend(cut.map(|before| between(before, here, t)));
            }
            line.extend((t0..=t1).contains(&here[0]).then_some(here));
            line.dedup();
        }
        lines.retain(|line| !line.is_empty());
        Self { lines, lonlat }
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        self.lines.iter().flatten().copied()
    }

    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> {
        self.lines.iter().flat_map(|line| line.windows(2).map(|pair| (pair[0], pair[1])))
    }

    pub fn length(&self, settings: &Settings) -> f64 {
        let fix = |[_, x, y]: Vertex| Fix { t: 0, x, y };
        self.edges().map(|(a, b)| distance(&fix(a), &fix(b), settings)).sum()
    }

    /// The width and height in coordinates of a square at `latitude`.
    pub fn size(&self, side: f64, latitude: f64) -> [f64; 2] {
        match self.lonlat {
            true => metres_per_degree(latitude).map(|metres| side / metres),
            false => [side; 2],
        }
    }

    /// The share by which the documented ruler may misjudge the side.
    pub fn tolerance(&self, side: f64) -> f64 {
        let latitude = self.vertices().map(|v| v[2].abs()).fold(0.0, f64::max);
        match self.lonlat {
            true => 0.001 + side / 6_371_000.0 * latitude.to_radians().tan(),
            false => 0.0,
        }
    }

    /// The start and the duration of the earliest longest stay. It tries every
    /// pair of an edge to start on and an edge to end on.
    pub fn longest(&self, side: f64) -> Option<(f64, f64)> {
        let mut stays: Vec<(f64, f64)> = self.vertices().map(|v| (v[0], 0.0)).collect();
        for line in &self.lines {
            for (i, edge) in line.windows(2).enumerate() {
                let time = edge[1][0] - edge[0][0];
                // The scale changes along an edge, so try each hundredth of a degree.
                let degrees = if self.lonlat { (edge[1][2] - edge[0][2]).abs() } else { 0.0 };
                let steps = 1 + (100.0 * degrees) as u32;
                for back in (0..=steps).map(|step| f64::from(step) / f64::from(steps)) {
                    let at = between(edge[0], edge[1], edge[0][0] + back * time);
                    let size = self.size(side, at[2]);
                    let share =
                        |axis: usize| size[axis - 1] / (edge[1][axis] - edge[0][axis]).abs();
                    let duration = time * share(1).min(share(2)).min(1.0);
                    stays.push((at[0] - back * duration, duration));
                }
                for j in i + 1..line.len() - 1 {
                    match corners(&line[i..=j + 1], self.size(side, edge[1][2])) {
                        found if found.is_empty() => break,
                        found => stays.extend(found),
                    }
                }
            }
        }
        let most = stays.iter().map(|stay| stay.1).reduce(f64::max)?;
        let best = stays.iter().filter(|stay| stay.1 >= most - NOISE);
        best.map(|stay| stay.0).reduce(f64::min).map(|start| (start, most))
    }

    /// The least and the most that an exact hotspot may last.
    pub fn allowed(&self, side: f64) -> Option<(f64, f64)> {
        let tolerance = self.tolerance(side);
        let [least, most] =
            [1.0 - tolerance, 1.0 + tolerance].map(|share| self.longest(side * share));
        Some((least?.1 - 2.0 - NOISE, most?.1 + NOISE))
    }

    /// When the path is in `area`, unrounded, with touching times joined.
    pub fn visits(&self, area: Rect) -> Vec<(f64, f64)> {
        let mut pieces = Vec::new();
        let points = self.vertices().map(|vertex| (vertex, vertex));
        for (a, b) in self.edges().chain(points) {
            let nearest = ((a[1] - area.min.x) / 360.0).round() as i32;
            for turns in if self.lonlat { nearest - 2..=nearest + 2 } else { 0..=0 } {
                let east = 360.0 * f64::from(turns);
                let (mut from, mut to) = (0_f64, 1_f64);
                for (axis, low, high) in
                    [(1, area.min.x + east, area.max.x + east), (2, area.min.y, area.max.y)]
                {
                    let step = b[axis] - a[axis];
                    let (one, other) = ((low - a[axis]) / step, (high - a[axis]) / step);
                    if step != 0.0 {
                        (from, to) = (from.max(one.min(other)), to.min(one.max(other)));
                    } else if !(low..=high).contains(&a[axis]) {
                        to = -1.0;
                    }
                }
                if from <= to {
                    pieces.push((a[0] + from * (b[0] - a[0]), a[0] + to * (b[0] - a[0])));
                }
            }
        }
        pieces.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut visits: Vec<(f64, f64)> = Vec::new();
        for (from, to) in pieces {
            match visits.last_mut() {
                Some(last) if from <= last.1 => last.1 = last.1.max(to),
                _ => visits.push((from, to)),
            }
        }
        visits
    }

    pub fn time_in(&self, area: Rect) -> f64 {
        self.visits(area).iter().map(|(from, to)| to - from).sum()
    }
}

/// The stays at the corners of the set of those that start on the first edge of
/// `line` and end on its last. `a` and `b` are the shares of those edges.
fn corners(line: &[Vertex], size: [f64; 2]) -> Vec<(f64, f64)> {
    let [before, first] = [line[0], line[1]];
    let [last, after] = [line[line.len() - 2], line[line.len() - 1]];
    // Each limit is `[p, q, r]` for `p * a + q * b <= r`.
    let mut limits = vec![[-1.0, 0.0, 0.0], [1.0, 0.0, 1.0], [0.0, -1.0, 0.0], [0.0, 1.0, 1.0]];
    for axis in [1, 2] {
        let inner = line[1..line.len() - 1].iter().map(|vertex| vertex[axis]);
        let coordinates = [
            [before[axis] - first[axis], 0.0, first[axis]],
            [0.0, after[axis] - last[axis], last[axis]],
            [0.0, 0.0, inner.clone().fold(f64::INFINITY, f64::min)],
            [0.0, 0.0, inner.fold(f64::NEG_INFINITY, f64::max)],
        ];
        for (u, v) in coordinates.iter().flat_map(|u| coordinates.iter().map(move |v| (u, v))) {
            let size = size[axis - 1];
            limits.push([u[0] - v[0], u[1] - v[1], size - (u[2] - v[2])].map(|term| term / size));
        }
    }
    let holds = |a: f64, b: f64| limits.iter().all(|[p, q, r]| p * a + q * b <= r + 1e-12);
    let mut stays = Vec::new();
    if holds(0.0, 0.0) {
        let lines: Vec<_> = limits.iter().filter(|[p, q, _]| *p != 0.0 || *q != 0.0).collect();
        for (i, [p, q, r]) in lines.iter().enumerate() {
            for [s, t, u] in &lines[..i] {
                let (a, b) = ((r * t - q * u) / (p * t - q * s), (p * u - r * s) / (p * t - q * s));
                if holds(a, b) {
                    let (back, on) = (a * (first[0] - before[0]), b * (after[0] - last[0]));
                    stays.push((first[0] - back, last[0] - first[0] + back + on));
                }
            }
        }
    }
    stays
}

/// Checks every field of a stay against the fixes.
#[track_caller]
pub fn assert_real(stay: &Stay, fixes: &[Fix], settings: &Settings, window: Span) {
    let Stay { span, square, mean, .. } = *stay;
    assert!(window.start <= span.start && span.start <= span.end && span.end <= window.end);
    let path = Path::new(fixes, settings, span);
    let [line] = &path.lines[..] else {
        panic!("{stay:?} is in or across a gap");
    };
    assert_eq!((line[0][0], line[line.len() - 1][0]), (span.start as f64, span.end as f64));
    let recorded = fixes.iter().filter(|fix| (span.start..=span.end).contains(&fix.t));
    assert_eq!((stay.fixes, stay.srid), (recorded.count(), settings.srid));

    let size = path.size(settings.side, (square.min.y + square.max.y) / 2.0);
    let turns = if path.lonlat { ((mean.x - line[0][1]) / 360.0).round() } else { 0.0 };
    assert!(!path.lonlat || (-180.0..180.0).contains(&mean.x), "{stay:?}");
    let axes = [
        (1, square.min.x, square.max.x, mean.x, 360.0 * turns),
        (2, square.min.y, square.max.y, mean.y, 0.0),
    ];
    for (axis, low, high, mean, shift) in axes {
        let (size, at) = (size[axis - 1], |vertex: &Vertex| vertex[axis] + shift);
        let slack = 1e-7 * size;
        let error = ((high - low) / size - 1.0).abs();
        assert!(error <= path.tolerance(settings.side) + 1e-9, "{stay:?} is off by {error}");
        let least = line.iter().map(at).fold(f64::INFINITY, f64::min);
        let most = line.iter().map(at).fold(f64::NEG_INFINITY, f64::max);
        assert!(low - slack <= least && most <= high + slack, "{stay:?} misses its path");
        assert!(((least - low) - (high - most)).abs() <= slack, "{stay:?} is not centred");
        let moments = path.edges().map(|(a, b)| ((at(&a) + at(&b)) / 2.0 - least) * (b[0] - a[0]));
        let expected = least + moments.sum::<f64>() / (span.end - span.start).max(1) as f64;
        assert!((mean - expected).abs() <= slack, "{stay:?} should have the mean {expected}");
    }
}

/// Checks that `found` is real and as long as the oracle's longest stay.
#[track_caller]
pub fn assert_longest(found: Option<Stay>, fixes: &[Fix], settings: &Settings, window: Span) {
    let allowed = Path::new(fixes, settings, window).allowed(settings.side);
    assert_eq!(found.is_some(), allowed.is_some(), "{found:?} in {window:?}");
    if let Some((stay, (least, most))) = found.zip(allowed) {
        assert_real(&stay, fixes, settings, window);
        let duration = (stay.span.end - stay.span.start) as f64;
        assert!((least..=most).contains(&duration), "{stay:?} in {window:?}: {least} to {most}");
    }
}
