//! The long edges of a path.

use fastrand::Rng;
use hotspot::calendar::{HOUR, MINUTE, SECOND};
use hotspot::geometry::Span;
use hotspot::query::{Silence, SilenceKind, Silences, assumed};

use crate::oracle::{self, edge_length, is_gap, wait};
use crate::tracks::{for_tracks, long_walk, planar, trajectory};

#[test]
fn are_the_long_edges_cut_to_the_window() {
    for_tracks(3000, |track, rng| {
        let (trajectory, window, settings) = (track.open(), track.window(rng), &track.settings);
        let limit = [0, 2 * SECOND, 10 * SECOND, HOUR][rng.usize(..4)];
        let mut silences = Silences::new(window, limit).unwrap();
        for (a, b) in track.fixes.iter().zip(&track.fixes[1..]) {
            if b.t - a.t > limit && a.t < window.end && window.start < b.t {
                let length = edge_length(a, b, settings);
                let kind = match is_gap(a, b, settings) {
                    true => SilenceKind::Gap,
                    false if length == 0.0 || wait(a, b, settings) > 0 => SilenceKind::Wait,
                    false => SilenceKind::Move,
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
    assert_eq!(assumed(&trajectory, Span::ALWAYS, 15 * MINUTE).unwrap(), 0);
    assert!(trajectory.pages_touched() <= 10, "{}", trajectory.pages_touched());
}
