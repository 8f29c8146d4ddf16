//! The square with the most time over all visits.

use std::cell::Cell;

use fastrand::Rng;
use hotspot::build::build;
use hotspot::calendar::SECOND;
use hotspot::format::Trajectory;
use hotspot::geometry::{Fix, Rect, Span};
use hotspot::query::{Place, busiest_place, visits};
use hotspot::settings::Settings;

use crate::exercise::polled;
use crate::oracle::Path;
use crate::tracks::{fixes, for_tracks, planar, trajectory};

#[test]
fn is_the_sum_of_its_visits_and_no_smaller_square_beats_it() {
    for_tracks(900, |track, rng| {
        track.fixes.truncate(40);
        let trajectory = track.with_any_method(rng).open();
        let (window, settings) = (track.window(rng), track.any_side(rng));
        let tolerance = [0.3, 0.01, 0.01, 0.001][rng.usize(..4)];
        let path = Path::new(&track.fixes, &settings, window);
        let found = busiest_place(&trajectory, window, Some(settings.side), tolerance).unwrap();
        assert_eq!(found.is_some(), !path.lines.is_empty());
        let Some(place) = found else { return };

        let own = visits(&trajectory, place.square, window).unwrap();
        assert_eq!(place.total, own.iter().map(|visit| visit.duration()).sum::<i64>());
        assert_eq!(place.span, Span::new(own[0].start, own[own.len() - 1].end));
        assert_eq!(place.visits, own.len());
        assert!(place.square.contains(&Rect::of(place.mean)));
        let (size, ruler) =
            (path.size(settings.side, place.square.centre().y), path.tolerance(settings.side));
        assert!((place.square.width() / size[0] - 1.0).abs() <= ruler + 1e-9);
        assert!((place.square.height() / size[1] - 1.0).abs() <= ruler + 1e-9);
        let moments = own.iter().flat_map(|&visit| {
            let path = Path::new(&track.fixes, &settings, visit);
            Vec::from_iter(
                path.edges().map(|(a, b)| ((a[2] + b[2]) / 2.0 - place.mean.y) * (b[0] - a[0])),
            )
        });
        assert!(moments.sum::<f64>().abs() <= 1e-6 * size[1] * place.total as f64);

        // Squares with a fix on each of two sides, and random ones.
        let vertices: Vec<_> = path.vertices().collect();
        for (a, b) in vertices.iter().flat_map(|a| vertices.iter().map(move |b| (a, b))) {
            let [width, height] =
                path.size(settings.side * (1.0 - tolerance) * (1.0 - ruler), b[2]);
            for (left, below) in
                [(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0), (rng.f64(), rng.f64())]
            {
                let (x, y) = (a[1] - left * width, b[2] - below * height);
                let time = path.time_in(Rect::from([x, y, x + width, y + height]));
                let rounding = 4.0 * (place.visits + 1) as f64;
                assert!(time <= place.total as f64 + rounding, "{time} at {x} {y} beats {place:?}");
            }
        }
    });
}

#[test]
fn a_rest_on_the_edge_of_the_extent_is_not_lost_to_rounding() {
    for seed in 0..2000 {
        // Two rests of 100 seconds in one corner, and one of 150 somewhere else.
        let mut rng = Rng::with_seed(seed);
        // Coordinates smaller than the side round when half of it is added.
        let [x, y] = [(); 2].map(|()| 1e-4 * (rng.f64() - 0.5));
        let [far_x, far_y] = [(); 2].map(|()| if rng.bool() { 1.0 } else { -1.0 });
        let rest = |t: i64, seconds: i64, x: f64, y: f64| [(t, x, y), (t + seconds, x, y)];
        let rows = [rest(0, 100, x, y), rest(101, 150, far_x, far_y), rest(252, 100, x, y)];
        let settings = [planar(0.001), Settings { srid: 4326, ..planar(100.0) }][seed as usize % 2];
        let trajectory = trajectory(&fixes(rows.as_flattened()), settings);
        let place = busiest_place(&trajectory, Span::ALWAYS, None, 0.01).unwrap().unwrap();
        assert!(place.total >= 200 * SECOND, "seed {seed}");
    }
}

/// The place of a track with one fix a second, found in few steps for each fix.
fn promptly(count: i64, settings: Settings, position: impl Fn(i64) -> (f64, f64)) -> Place {
    in_steps(1000 + count / 10, count, settings, position)
}

fn in_steps(
    most: i64,
    count: i64,
    settings: Settings,
    position: impl Fn(i64) -> (f64, f64),
) -> Place {
    thread_local!(static STEPS: Cell<i64> = const { Cell::new(0) });
    let fixes = Vec::from_iter((0..count).map(|i| Fix {
        t: i * SECOND,
        x: position(i).0,
        y: position(i).1,
    }));
    let value = build(fixes.to_vec(), settings).unwrap();
    let trajectory = Trajectory::open(value).unwrap();
    let search = || busiest_place(&trajectory, Span::ALWAYS, None, 0.01).unwrap().unwrap();
    let place = polled(|| STEPS.set(STEPS.get() + 1), search);
    let steps = STEPS.replace(0);
    assert!((1..=most).contains(&steps), "{steps} regions and pages");
    place
}

#[test]
fn no_smaller_square_beats_it_where_time_is_spread_evenly() {
    for seed in 0..40 {
        // A field of 30 by 30, mown in slanting lanes at a pace that varies a little.
        let mut rng = Rng::with_seed(seed);
        let fold = |v: f64| (v % 60.0 - 30.0).abs();
        let stride = [0.5, 3.0, 17.0][seed as usize % 3];
        let fixes = Vec::from_iter((0..1500).map(|i| Fix {
            t: i * SECOND + rng.i64(0..SECOND / 50),
            x: fold(i as f64 * stride),
            y: fold(i as f64 * stride * 0.0437),
        }));
        let (settings, tolerance) = (planar(7.0), [0.01, 0.05][seed as usize % 2]);
        let place = busiest_place(&trajectory(&fixes, settings), Span::ALWAYS, None, tolerance);
        let (place, path) = (place.unwrap().unwrap(), Path::new(&fixes, &settings, Span::ALWAYS));
        assert!(
            (path.time_in(place.square) - place.total as f64).abs() <= 2.0 * place.visits as f64
        );
        for _ in 0..1500 {
            let (x, y, side) =
                (25.0 * rng.f64() - 1.0, 25.0 * rng.f64() - 1.0, 7.0 * (1.0 - tolerance));
            assert!(path.time_in(Rect::from([x, y, x + side, y + side])) <= place.total as f64);
        }
    }
}

#[test]
fn ends_promptly_on_a_device_that_never_moved() {
    let place = promptly(200_001, planar(10.0), |_| (3.0, 4.0));
    assert_eq!((place.total, place.visits), (200_000 * SECOND, 1));
}

#[test]
fn ends_promptly_on_a_long_straight_drive() {
    for (count, east, north) in [(200_000, 16.0, 0.0), (200_000, 16.0, 7.0), (3, 1e7, 1e7)] {
        let place = promptly(count, planar(100.0), |i| (east * i as f64, north * i as f64));
        assert!((place.total as f64 - 100.0 / east * 1e6).abs() <= 2.0);
    }
}

#[test]
fn ends_promptly_on_two_places_exactly_one_side_apart() {
    let place = promptly(200_001, planar(10.0), |i| (10.0 * (i / 1000 % 2) as f64, 0.0));
    assert_eq!((place.total, place.visits), (200_000 * SECOND, 1));
    // With trips to a third place, which has less time than either.
    let x = |i: i64| [0.0, 0.0, 10.0, 10.0, 500.0][(i / 1000 % 5) as usize];
    let place = promptly(200_000, planar(10.0), |i| (x(i), 0.0));
    assert!(place.total >= 40 * 1999 * SECOND);
}

#[test]
fn ends_promptly_on_a_track_that_comes_back_across_the_antimeridian() {
    // Ten times round the earth, with a rest of 1,000 seconds on the antimeridian.
    let longitude = |i: i64| (i % 4600 - 1000).max(0) as f64 / 10.0 - 180.0;
    let place =
        promptly(46_000, Settings { srid: 4326, ..planar(100.0) }, |i| (longitude(i), 10.0));
    assert_eq!((place.total / SECOND, place.visits), (10_000, 10));
    assert!(place.mean.x.abs() > 179.999);
}

/// Crossings between two harbours, with fixes in harbour only, at paces that differ.
fn ferry(crossings: i64, far: (f64, f64), rng: &mut Rng) -> Vec<Fix> {
    let (spreads, mut t) = ([(); 2].map(|()| 400.0 * rng.f64()), 0);
    let fixes = (0..=crossings).map(|i| {
        let (end, spread) = ((i % 2) as f64, spreads[i as usize % 2]);
        t += rng.i64(3000 * SECOND..4000 * SECOND);
        Fix { t, x: end * far.0 + spread * rng.f64(), y: end * far.1 + spread * rng.f64() }
    });
    fixes.collect()
}

#[test]
fn no_smaller_square_beats_it_on_a_ferry_lane() {
    for seed in 0..48 {
        let mut rng = Rng::with_seed(seed);
        let (north, east) = (seed as f64 * std::f64::consts::PI / 12.0).sin_cos();
        let fixes = ferry(150, (20_000.0 * east, 20_000.0 * north), &mut rng);
        let (settings, tolerance) = (planar(100.0), [0.01, 0.005][seed as usize / 24]);
        let place = busiest_place(&trajectory(&fixes, settings), Span::ALWAYS, None, tolerance);
        let (place, path) = (place.unwrap().unwrap(), Path::new(&fixes, &settings, Span::ALWAYS));
        // Climbs from random points of the lane.
        let half = 50.0 * (1.0 - tolerance);
        let time =
            |x: f64, y: f64| path.time_in(Rect::from([x - half, y - half, x + half, y + half]));
        for _ in 0..8 {
            let along = 20_000.0 * rng.f64();
            let mut best = (0.0, along * east + 100.0, along * north + 100.0);
            for _ in 0..400 {
                let (on, aside) = (3000.0 * rng.f64().powi(4), 100.0 * rng.f64().powi(3));
                let [on, aside] = [on, aside].map(|step| if rng.bool() { step } else { -step });
                let (x, y) =
                    (best.1 + on * east - aside * north, best.2 + on * north + aside * east);
                if time(x, y) > best.0 {
                    best = (time(x, y), x, y);
                }
            }
            assert!(best.0 <= (place.total + 4 * place.visits as i64) as f64, "seed {seed}");
        }
    }
}

#[test]
fn ends_promptly_on_a_ferry_lane() {
    for far in [(200_000.0, 3000.0), (-90_000.0, 100_000.0), (0.0, 200_000.0)] {
        let fixes = ferry(10_000, far, &mut Rng::with_seed(1));
        let position = |i: i64| (fixes[i as usize].x, fixes[i as usize].y);
        // A square is crossed once in each crossing at most, at the pace of a second for each.
        let place = in_steps(20_000, 10_001, planar(100.0), position);
        assert!(place.total as f64 <= 1.01 * 10_000.0 * 100.0 / far.0.max(far.1) * 1e6);
    }
}
