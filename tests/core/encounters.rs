//! Encounters of two trajectories.

use fastrand::Rng;
use geographiclib_rs::{Geodesic, InverseGeodesic};
use hotspot::build::assemble;
use hotspot::calendar::{DAY, HOUR, SECOND};
use hotspot::format::Trajectory;
use hotspot::geometry::{Fix, Point, Span};
use hotspot::query::{Encounter, Joining, Question, encounters};
use hotspot::settings::{Settings, WGS84};

use crate::oracle::is_gap;
use crate::together::{Known, meetings};
use crate::tracks::{Track, fixes, for_tracks, long_walk, open, planar, scaled, trajectory};

#[derive(Clone, Copy, Debug)]
pub struct Asked {
    distance: f64,
    window: Span,
    min_duration: i64,
    max_absence: i64,
    max_silence: Option<i64>,
    assumed_after: i64,
}

impl Asked {
    /// Every meeting, as it is.
    pub fn within(distance: f64) -> Self {
        let window = Span::ALWAYS;
        Self {
            distance,
            window,
            min_duration: 0,
            max_absence: 0,
            max_silence: None,
            assumed_after: HOUR,
        }
    }

    pub fn random(track: &Track, rng: &mut Rng) -> Self {
        let mut length = || [0, 0, SECOND, 3 * SECOND, 10 * SECOND][rng.usize(..5)];
        let asked = Self {
            min_duration: length(),
            max_absence: length(),
            assumed_after: length(),
            max_silence: Some(length()).filter(|&silence| silence > SECOND),
            distance: track.settings.side * [0.0, 0.5, 1.0, 1.0, 2.0, 5.0][rng.usize(..6)],
            window: track.window(rng),
        };
        // A short window often lies in a long absence.
        let t = track.fixes[rng.usize(..track.fixes.len())].t;
        let window = Span::new(t, t + rng.i64(0..3) * SECOND);
        if rng.u8(..4) == 0 { Self { window, max_absence: HOUR, ..asked } } else { asked }
    }

    pub fn question(&self, settings: &Settings) -> Question {
        let joining = Joining::new(self.min_duration, self.max_absence).unwrap();
        let Self { distance, window, max_silence, assumed_after, .. } = *self;
        Question::new(settings, distance, window, joining, max_silence, Some(assumed_after))
            .unwrap()
    }

    /// The rows, which must not depend on the order of the two.
    pub fn of(&self, a: &Trajectory, b: &Trajectory) -> Vec<Encounter> {
        let [found, swapped] =
            [[a, b], [b, a]].map(|pair| encounters(pair, &self.question(a.settings())).unwrap());
        assert_eq!(found, swapped);
        found
    }
}

/// Another track on the same ground, with its own times, pages and settings.
pub fn companion(track: &Track, rng: &mut Rng) -> Track {
    let (mut other, mut at) = (track.clone(), rng.usize(..track.fixes.len().min(3)));
    let (mut t, count) = (track.fixes[0].t + rng.i64(-3..4) * SECOND, track.fixes.len());
    other.fixes.clear();
    while at < count && other.fixes.len() < 80 {
        let near = track.fixes[(at + rng.usize(..3)).saturating_sub(1).min(count - 1)];
        other.fixes.push(Fix { t, ..near });
        at += rng.usize(..3);
        t += if track.on_grid { rng.i64(1..5) * SECOND } else { rng.i64(1..5 * SECOND) };
        t = t.max(track.fixes[at.min(count - 1)].t - 8 * SECOND);
    }
    other.shape.leaf = rng.usize(2..9);
    if rng.bool() {
        other.settings = Settings { srid: track.settings.srid, ..planar(1.0) };
    }
    other
}

/// The rows that the definition makes of the oracle's meetings.
fn expected_spans(pair: &[Known; 2], asked: &Asked) -> Vec<Span> {
    let (raw, window) = (meetings(pair, asked.distance), asked.window);
    let groups = raw.chunk_by(|a, b| b.start - a.end <= asked.max_absence);
    let wholes = groups.map(|group| Span::new(group[0].start, group[group.len() - 1].end));
    let cut = wholes
        .filter(|whole| whole.duration() >= asked.min_duration)
        .filter_map(|whole| whole.cut(window));
    cut.filter(|span| span.duration() > 0 || window.start == window.end).collect()
}

fn assumed_for_either(tracks: [&Track; 2], span: Span, asked: &Asked) -> i64 {
    let mut times = Vec::from_iter(
        tracks.iter().flat_map(|track| &track.fixes).map(|fix| fix.t.clamp(span.start, span.end)),
    );
    times.sort_unstable();
    let is_assumed = |track: &&Track, t: i64| {
        let edge = track.fixes.windows(2).find(|edge| edge[0].t <= t && t < edge[1].t).unwrap();
        let lengths = asked.assumed_after + 1..=asked.max_silence.unwrap_or(i64::MAX);
        lengths.contains(&(edge[1].t - edge[0].t)) && !is_gap(&edge[0], &edge[1], &track.settings)
    };
    let parts = times
        .windows(2)
        .filter(|part| part[0] < part[1] && tracks.iter().any(|track| is_assumed(track, part[0])));
    parts.map(|part| part[1] - part[0]).sum()
}

#[test]
fn planar_rows_are_those_of_the_oracle() {
    let (mut rows, mut absent) = (0, 0);
    for_tracks(6000, |track, rng| {
        let (other, asked) = (companion(track, rng), Asked::random(track, rng));
        if track.settings.is_lonlat() {
            return;
        }
        let pair =
            [&*track, &other].map(|one| Known::new(&one.fixes, &one.settings, asked.max_silence));
        let (found, expected) =
            (asked.of(&track.open(), &other.open()), expected_spans(&pair, &asked));
        let context = format!("{asked:?} {other:?}\n{found:?}\n{expected:?}");
        assert_eq!(found.len(), expected.len(), "{context}");
        for (row, span) in found.iter().zip(expected) {
            assert!(
                (row.span.start - span.start).abs() <= 1 && (row.span.end - span.end).abs() <= 1,
                "{context}"
            );
            assert_eq!(
                row.assumed,
                assumed_for_either([track, &other], row.span, &asked),
                "{context}"
            );
            let closest = Known::closest(&pair, row.span);
            assert_eq!(row.closest.is_some(), closest.is_some(), "{context}");
            if let Some((found, (t, distance))) = row.closest.zip(closest) {
                assert!((found.distance - distance).abs() < 1e-9, "{distance} {context}");
                assert!((found.t as f64 - t).abs() < 100.0, "{t} {context}");
                let [a, b] = [0, 1].map(|i| pair[i].at(found.t as f64).unwrap());
                assert!(
                    (found.middle.x - a.midway(b).x).hypot(found.middle.y - a.midway(b).y) < 1e-9
                );
                absent += usize::from(distance > asked.distance + 1e-9);
            }
            rows += 1;
        }
    });
    assert!(rows > 1000 && absent > 20, "{rows} {absent}");
}

fn geodesic(a: Point, b: Point) -> f64 {
    Geodesic::wgs84().inverse(a.y, a.x, b.y, b.x)
}

/// Checks at many times that the two meet where the geodesic between them says so, to 0.5%.
fn assert_true_on_earth(tracks: [(&[Fix], Settings); 2], distance: f64, rng: &mut Rng) -> usize {
    let [a, b] = tracks.map(|(fixes, settings)| open(assemble(fixes, &[], settings).unwrap()));
    let pair = tracks.map(|(fixes, settings)| Known::new(fixes, &settings, None));
    let points = |t: i64| pair[0].at(t as f64).zip(pair[1].at(t as f64));
    let found = Asked::within(distance).of(&a, &b);
    let edge = |rng: &mut Rng| {
        let at = rng.usize(..tracks[0].0.len());
        rng.i64(tracks[0].0[at.saturating_sub(1)].t..=tracks[0].0[at].t)
    };
    let ends = found.iter().flat_map(|row| [row.span.start, row.span.end]);
    for t in Vec::from_iter((0..60).map(|_| edge(rng))).into_iter().chain(ends) {
        let apart = |t| points(t).map_or(f64::INFINITY, |(a, b)| geodesic(a, b));
        match found.iter().find(|row| row.span.holds(t)) {
            Some(row) => {
                assert!(apart(t) <= 1.005 * distance + 1e-6, "{t} {row:?}");
                assert!(row.closest.unwrap().distance <= 1.005 * apart(t) + 1e-3, "{t} {row:?}");
            }
            None => assert!(apart(t).max(apart(t + 1)) >= 0.995 * distance, "{t} {found:?}"),
        }
    }
    for closest in found.iter().map(|row| row.closest.unwrap()) {
        let (a, b) = points(closest.t).unwrap();
        let is_near =
            |found: f64, expected: f64| (found - expected).abs() <= 0.005 * expected + 1e-6;
        assert!(is_near(closest.distance, geodesic(a, b)), "{closest:?}");
        assert!((-180.0..180.0).contains(&closest.middle.x));
        let halves = [a, b].map(|end| is_near(geodesic(end, closest.middle), geodesic(a, b) / 2.0));
        assert_eq!(halves, [true; 2], "{closest:?} {a:?} {b:?}");
    }
    found.len()
}

#[test]
fn lonlat_distances_are_true() {
    let mut rows = 0;
    for_tracks(900, |track, rng| {
        if track.settings.is_lonlat() {
            let (other, distance) = (companion(track, rng), Asked::random(track, rng).distance);
            rows += assert_true_on_earth(
                [&*track, &other].map(|one| (&one.fixes[..], one.settings)),
                distance,
                rng,
            );
        }
    });
    assert!(rows > 300, "{rows}");
}

#[test]
fn long_edges_and_the_poles_are_no_exception() {
    let (settings, mut rows) = (Settings { srid: WGS84, ..planar(100.0) }, 0);
    for seed in 0..scaled(300) {
        let mut rng = Rng::with_seed(seed);
        // Both stay within so many degrees of a pole.
        let (degrees, pole) =
            ([0.001, 0.1, 5.0, 180.0][rng.usize(..4)], [1.0, -1.0][rng.usize(..2)]);
        let [a, b] = [HOUR, 1500 * SECOND].map(|step| {
            let mut fix = |i| Fix {
                t: i * step,
                x: 540.0 * rng.f64() - 180.0,
                y: pole * (90.0 - degrees * rng.f64()),
            };
            Vec::from_iter((0..6).map(&mut fix))
        });
        let distance = 120_000.0 * degrees * rng.f64();
        rows += assert_true_on_earth([(&a, settings), (&b, settings)], distance, &mut rng);
    }
    assert!(rows > 200, "{rows}");
}

/// Fixes on a straight line through `point`, at uneven times from 0 to 1000 s.
fn straight(point: Fix, velocity: Point, rng: &mut Rng) -> Trajectory<'static> {
    let times = (0..=1000).filter(|t| t % 1000 == 0 || rng.u8(..40) == 0);
    let rows = times.map(|t| {
        let since = (t - point.t / SECOND) as f64;
        (t, point.x + velocity.x * since, point.y + velocity.y * since)
    });
    trajectory(&fixes(&Vec::from_iter(rows)), planar(1.0))
}

#[test]
fn exactly_the_distance_is_a_meeting_if_it_lasts() {
    for seed in 0..scaled(1000) {
        let mut rng = Rng::with_seed(seed);
        let (size, place) =
            ([0.1, 7.0, 100.0][rng.usize(..3)], [0.0, 5e6][rng.usize(..2)] * rng.f64());
        let (origin, beside) =
            (Point { x: place, y: -place }, Point { x: place + 3.0 * size, y: 4.0 * size - place });
        let pace = [0.0, 1.0 / 3.0, 11.0][rng.usize(..3)];
        let velocity = Point { x: pace * rng.f64(), y: pace * rng.f64() };
        let t = rng.i64(0..=1000) * SECOND;
        let [a, b] = [origin, beside].map(|point| straight(point.at(t), velocity, &mut rng));
        let [row] = Asked::within(5.0 * size).of(&a, &b)[..] else { panic!("seed {seed}") };
        assert_eq!((row.span, row.closest.unwrap().t), (a.span(), 0), "seed {seed}");
        assert_eq!(Asked::within(5.0 * size - 1e-6).of(&a, &b), []);

        // The other one passes at a right angle to the offset, and is beside it at one instant.
        let speed = 0.1 + rng.f64();
        let faster = Point { x: velocity.x + 4.0 * speed, y: velocity.y - 3.0 * speed };
        let passing = straight(beside.at(t), faster, &mut rng);
        assert_eq!(Asked::within(5.0 * size).of(&a, &passing), [], "seed {seed}");
        assert_eq!(Asked::within(5.0 * size + 1e-6).of(&a, &passing).len(), 1, "seed {seed}");
    }
}

#[test]
fn two_that_sail_side_by_side_are_closest_at_the_start() {
    let settings = Settings { srid: WGS84, ..planar(100.0) };
    let [a, b] = [(7, 60.0), (11, 60.001)].map(|(step, y)| {
        let rows = (0..=77 / step).map(|i| (600 * i * step, 179.0 + (i * step) as f64 / 32.0, y));
        trajectory(&fixes(&Vec::from_iter(rows)), settings)
    });
    let [row] = Asked::within(200.0).of(&a, &b)[..] else { panic!() };
    assert_eq!((row.span, row.closest.unwrap().t), (a.span(), 0));
}

#[test]
fn tracks_that_are_far_apart_are_hardly_read() {
    let walk = long_walk(200_000, &mut Rng::with_seed(3));
    // The other takes the same way, a day later and with few fixes, so their extents overlap.
    let later = Vec::from_iter(walk.iter().step_by(2000).map(|fix| Fix { t: fix.t + DAY, ..*fix }));
    let [a, b] = [&walk, &later].map(|fixes| trajectory(fixes, planar(30.0)));
    assert_eq!(Asked::within(100.0).of(&a, &b), []);
    assert!(a.pages_touched() + b.pages_touched() < 60, "{}", a.pages_touched());
}

#[test]
fn the_largest_coordinates_and_distances_do_not_overflow() {
    let [a, b] =
        [1e308, -1e308].map(|x| trajectory(&fixes(&[(0, x, 0.0), (8, -x, 0.0)]), planar(1.0)));
    let [row] = Asked::within(1e308).of(&a, &b)[..] else { panic!() };
    assert_eq!((row.span, row.closest.unwrap().t), (Span::new(2 * SECOND, 6 * SECOND), 4 * SECOND));
}
