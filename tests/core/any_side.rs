//! A side other than the one that the trajectory was built with.

use fastrand::Rng;
use hotspot::build::assemble;
use hotspot::calendar::SECOND;
use hotspot::geometry::Span;
use hotspot::query::hotspot;
use hotspot::settings::{Method, Settings};

use crate::oracle::assert_longest;
use crate::tracks::{for_tracks, long_walk, open, planar, trajectory};

#[test]
fn equals_the_oracle_and_an_exact_rebuild() {
    for_tracks(3000, |track, rng| {
        let trajectory = track.with_any_method(rng).open();
        let side = track.settings.side * [0.01, 0.5, 1.5, 2.0, 6.0][rng.usize(..5)];
        let settings =
            Settings { method: Method::Exact, ..track.settings.at_side(Some(side)).unwrap() };
        let rebuilt = open(assemble(&track.fixes, &[], settings).unwrap()).asked_with(settings);
        for _ in 0..6 {
            let window = track.window(rng);
            let found = hotspot(&trajectory, window, Some(settings.side)).unwrap();
            assert_longest(found, &track.fixes, &settings, window);
            if let Some((found, expected)) = found.zip(hotspot(&rebuilt, window, None).unwrap()) {
                // On lon/lat, the scale along a stay's end edges depends on the way there.
                let ruler = if settings.is_lonlat() { found.span.duration() / 200 } else { 0 };
                assert!((found.span.duration() - expected.span.duration()).abs() <= 2 + ruler);
            }
        }
    });
}

#[test]
fn equals_a_rebuild_on_many_leaves_and_reads_few_of_them() {
    let mut rng = Rng::with_seed(2);
    let fixes = long_walk(300_000, &mut rng);
    for side in [0.001, 3.0, 50.0, 2000.0, 100_000.0] {
        let (stored, rebuilt) =
            (trajectory(&fixes, planar(10.0)), trajectory(&fixes, planar(side)));
        assert_eq!(
            hotspot(&stored, Span::ALWAYS, Some(side)).unwrap(),
            hotspot(&rebuilt, Span::ALWAYS, None).unwrap()
        );
        assert!(side < 3.0 || stored.pages_touched() < fixes.len() / 128 / 10, "side {side}");
        for _ in 0..30 {
            let start = rng.i64(0..299_000 * SECOND);
            let window = Span::new(start, start + rng.i64(0..100_000 * SECOND));
            let duration = |of, side| hotspot(of, window, side).unwrap().unwrap().span.duration();
            assert!((duration(&stored, Some(side)) - duration(&rebuilt, None)).abs() <= 2);
        }
    }
}
