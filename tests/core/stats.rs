//! The figures of a track, and distances on the earth.

use hotspot::geometry::{Fix, Gauge, Point};
use hotspot::query::stats;
use hotspot::settings::Settings;

use crate::oracle::{Path, distance, is_gap};
use crate::tracks::{for_tracks, planar};

#[test]
fn equal_those_of_the_fixes_and_the_path() {
    for_tracks(2000, |track, rng| {
        let (trajectory, window, settings) = (track.open(), track.window(rng), track.settings);
        let Some(found) = stats(&trajectory, window).unwrap() else {
            return assert!(window.cut(trajectory.span()).is_none());
        };
        let inside = |edge: &[Fix]| edge[1].t.min(window.end) - edge[0].t.max(window.start);
        let edges = Vec::from_iter(track.fixes.windows(2).filter(|edge| inside(edge) > 0));
        let interval = |edge: &[Fix]| edge[1].t - edge[0].t;
        let (gaps, known): (Vec<&[Fix]>, Vec<_>) =
            edges.iter().partition(|edge| is_gap(&edge[0], &edge[1], &settings));
        let mut intervals = Vec::from_iter(edges.iter().map(|edge| interval(edge)));
        intervals.sort();
        let n = intervals.len();
        assert_eq!(found.fixes, track.fixes.iter().filter(|fix| window.holds(fix.t)).count());
        assert_eq!(found.longest_interval, intervals.last().copied());
        assert_eq!(
            found.median_interval,
            (n > 0).then(|| (intervals[(n - 1) / 2] + intervals[n / 2]) / 2)
        );
        assert_eq!(
            (found.gaps, found.gap_duration),
            (gaps.len(), gaps.iter().map(|e| inside(e)).sum())
        );

        let speeds =
            known.iter().map(|e| 1e6 * distance(&e[0], &e[1], &settings) / interval(e) as f64);
        let is_near = |a: f64, b: f64| (a - b).abs() <= 2e-3 * b + 1e-6;
        assert_eq!(found.max_speed.is_some(), !known.is_empty());
        assert!(is_near(found.max_speed.unwrap_or(0.0), speeds.fold(0.0, f64::max)));
        assert!(is_near(
            found.length,
            Path::new(&track.fixes, &settings, window).length(&settings)
        ));
    });
}

#[test]
fn long_distances_are_those_of_the_ellipsoid() {
    let gauge = Gauge::new(&Settings { srid: 4326, ..planar(1.0) });
    // A quarter of the equator, two quarters of a meridian, and a degree across the antimeridian.
    for (from, to, metres) in [
        ([0.0, 0.0], [90.0, 0.0], 10_018_754.0),
        ([5.0, -90.0], [5.0, 90.0], 2.0 * 10_001_966.0),
        ([179.5, 0.0], [-179.5, 0.0], 111_319.5),
    ] {
        let [from, to] = [from, to].map(|[x, y]| Point { x, y });
        assert!((gauge.distance(from, to) - metres).abs() < 1.0, "{from:?} {to:?}");
    }
}
