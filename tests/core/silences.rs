//! The long edges of a path.

use fastrand::Rng;
use hotspot::build::assemble_with_shape;
use hotspot::calendar::{HOUR, MINUTE, SECOND};
use hotspot::format::Shape;
use hotspot::geometry::{Fix, Span};
use hotspot::query::{Silence, Silences, assumed};

use crate::oracle::{self, edge_length, is_gap, wait};
use crate::tracks::{for_tracks, long_walk, open, planar, trajectory};

#[test]
fn are_the_long_edges_cut_to_the_window() {
    for_tracks(3000, |track, rng| {
        let (trajectory, window, settings) = (track.open(), track.window(rng), &track.settings);
        let limit = [0, 2 * SECOND, 10 * SECOND, HOUR].map(Some)[rng.usize(..4)];
        let mut silences = Silences::new(window, limit).unwrap();
        for (a, b) in track.fixes.iter().zip(&track.fixes[1..]) {
            if Some(b.t - a.t) > limit && a.t < window.end && window.start < b.t {
                let length = edge_length(a, b, settings);
                let kind = match is_gap(a, b, settings) {
                    true => "gap",
                    false if length == 0.0 || wait(a, b, settings) > 0 => "wait",
                    false => "move",
                };
                let span = Span::new(a.t.max(window.start), b.t.min(window.end));
                let found = silences.next(&trajectory).unwrap().unwrap();
                assert_eq!(found, Silence { kind, span, from: a.point(), ..found });
                assert!((found.distance - length).abs() < 1e-6);
            }
        }
        assert_eq!(silences.next(&trajectory).unwrap(), None);
        let expected = oracle::assumed(&track.fixes, settings, window, limit);
        assert_eq!(assumed(&trajectory, window, limit).unwrap(), expected);
    });
}

#[test]
fn a_track_that_was_seen_throughout_is_hardly_read() {
    let trajectory = trajectory(&long_walk(100_000, &mut Rng::with_seed(1)), planar(30.0));
    assert_eq!(assumed(&trajectory, Span::ALWAYS, Some(15 * MINUTE)).unwrap(), 0);
    assert!(trajectory.pages_touched() <= 10, "{}", trajectory.pages_touched());
}

#[test]
fn by_default_they_go_by_the_usual_interval_across_any_leaves() {
    let mut shares = [0, 0];
    for seed in 0..300 {
        let (mut rng, mut t) = (Rng::with_seed(seed), 0);
        let usual = [10 * SECOND, MINUTE, 20 * MINUTE, 3 * HOUR][rng.usize(..4)];
        let fixes = Vec::from_iter((0..rng.i64(2..200)).map(|i| {
            t += usual * [1, 1, 1, 2, 3, 4, 30][rng.usize(..7)];
            Fix { t, x: i as f64, y: 0.0 }
        }));
        let (settings, shape) = (planar(30.0), Shape { leaf: rng.usize(2..40), fan: 3 });
        let trajectory = open(assemble_with_shape(&fixes, &[], settings, shape).unwrap());
        let window = Span::new(rng.i64(0..t / 2), rng.i64(t / 2..t + HOUR));
        let expected = oracle::assumed(&fixes, &settings, window, None);
        assert_eq!(assumed(&trajectory, window, None).unwrap(), expected, "seed {seed}");
        shares[usize::from(expected > 0)] += 1;
    }
    assert!(shares[0] > 0 && shares[1] > 0);
}
