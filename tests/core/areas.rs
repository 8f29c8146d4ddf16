//! Visits to circles and polygons. The server's tests compare both with PostGIS.

use fastrand::Rng;
use hotspot::calendar::SECOND;
use hotspot::geometry::{Fix, Point, Rect, Span};
use hotspot::query::{Polygon, near, visits, within};
use hotspot::settings::Settings;

use crate::oracle::{Path, distance};
use crate::tracks::{fixes, for_tracks, planar, trajectory};

/// Rings with whether each is a hole.
fn polygon(rings: &[(&[Point], bool)], srid: i32) -> Polygon {
    Polygon::new(srid, |see| rings.iter().try_for_each(|(ring, is_hole)| see(ring, *is_hole)))
        .unwrap()
}

#[test]
fn a_polygon_that_is_a_box_has_the_visits_of_the_box() {
    for_tracks(3000, |track, rng| {
        let (trajectory, window) = (track.open(), track.window(rng));
        let at = track.fixes[rng.usize(..track.fixes.len())];
        let size = Path::new(&track.fixes, &track.settings, window).size(track.settings.side, at.y);
        let [west, south, east, north] = [0, 1, 0, 1].map(|axis| {
            if track.on_grid { f64::from(rng.u8(..4)) } else { size[axis] * rng.f64() }
        });
        let area = Rect::from([at.x - west, at.y - south, at.x + east + size[0], at.y + north]);
        let mut ring = area.ring();
        if rng.bool() {
            ring.reverse();
        }
        let found =
            within(&trajectory, &polygon(&[(&ring, false)], track.settings.srid), window).unwrap();
        let expected = visits(&trajectory, area, window).unwrap();
        assert_eq!(found.len(), expected.len(), "{area:?} {found:?} {expected:?}");
        for (a, b) in found.iter().zip(expected) {
            assert!((a.start - b.start).abs().max((a.end - b.end).abs()) <= 10, "{a:?} {b:?}");
        }
    });
}

#[test]
fn borders_of_holes_and_parts_count_as_inside() {
    let ring = |[west, south, east, north]: [f64; 4]| Rect::from([west, south, east, north]).ring();
    let (shell, hole) = (ring([0.0, 0.0, 30.0, 30.0]), ring([10.0, 10.0, 20.0, 20.0]));
    let (overlapping, apart) = (ring([25.0, 0.0, 40.0, 30.0]), ring([50.0, 15.0, 60.0, 30.0]));
    let area =
        polygon(&[(&shell, false), (&hole, true), (&overlapping, false), (&apart, false)], 0);
    // One unit a second, from x = -10 on.
    let seconds = |from: f64, to: f64| {
        let track = trajectory(&fixes(&[(-10, -10.0, from), (90, 90.0, to)]), planar(1.0));
        let found = within(&track, &area, Span::ALWAYS).unwrap();
        Vec::from_iter(found.iter().map(|visit| (visit.start / SECOND, visit.end / SECOND)))
    };
    assert_eq!(seconds(15.0, 15.0), [(0, 10), (20, 40), (50, 60)]);
    assert_eq!(seconds(10.0, 10.0), [(0, 40)]);
    assert_eq!(seconds(-10.0, 90.0), [(0, 10), (20, 30)]);
    assert_eq!(seconds(20.0, 120.0), [(0, 0)]);
}

#[test]
fn holes_are_outside_however_they_overlap() {
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let mut any_box = || {
            let [x, y, width, height] = [0..8, 0..8, 1..7, 1..7].map(|r| f64::from(rng.u8(r)));
            Rect::from([x, y, x + width, y + height])
        };
        // Each part is a shell and its holes.
        let parts = [4, 1, 2].map(|count| Vec::from_iter((0..count).map(|_| any_box())));
        let mut rings = Vec::new();
        for (number, rect) in parts.iter().flat_map(|part| part.iter().enumerate()) {
            for _ in 0..if number > 0 { rng.u8(1..3) } else { 1 } {
                let mut ring = rect.ring();
                if rng.bool() {
                    ring.reverse();
                }
                rings.push((ring, number > 0));
            }
        }
        let area = polygon(&Vec::from_iter(rings.iter().map(|(r, hole)| (&r[..], *hole))), 0);
        // Along a line of the grid or a diagonal, so every touch is at a whole second.
        let (start, slope) = (f64::from(rng.i8(-4..14)), f64::from(rng.i8(-1..=1)));
        let rows = fixes(&[(0, 0.0, start), (16, 16.0, start + 16.0 * slope)]);
        let found = within(&trajectory(&rows, planar(1.0)), &area, Span::ALWAYS).unwrap();
        for half in 0..=32 {
            let (x, y) = (half as f64 / 2.0, start + slope * half as f64 / 2.0);
            let is_within = |r: &Rect| r.min.x < x && x < r.max.x && r.min.y < y && y < r.max.y;
            let expected = parts.iter().any(|part| {
                part[0].contains(&Rect::of(Point { x, y })) && !part[1..].iter().any(is_within)
            });
            let is_visit = found.iter().any(|visit| visit.holds(half * SECOND / 2));
            assert_eq!(is_visit, expected, "seed {seed}: ({x}, {y}) in {parts:?}");
        }
    }
}

#[test]
fn an_edge_whose_length_overflows_still_gets_an_answer() {
    let area = polygon(&[(&Rect::from([0.0, 0.0, 10.0, 10.0]).ring(), false)], 0);
    let rows = fixes(&[(0, -f64::MAX, 5.0), (10, f64::MAX, 5.0), (20, 5.0, 5.0), (30, 5.0, 5.0)]);
    let found = within(&trajectory(&rows, planar(1.0)), &area, Span::ALWAYS).unwrap();
    assert!(found.last().unwrap().contains(Span::new(20 * SECOND, 30 * SECOND)));
}

#[test]
fn both_loops_of_a_shell_that_crosses_itself_are_inside() {
    let bow_tie = [(0.0, 0.0), (20.0, 10.0), (20.0, 0.0), (0.0, 10.0)].map(|(x, y)| Point { x, y });
    let track = trajectory(&fixes(&[(-5, -5.0, 2.0), (25, 25.0, 2.0)]), planar(1.0));
    let found = within(&track, &polygon(&[(&bow_tie, false)], 0), Span::ALWAYS).unwrap();
    assert_eq!(found, [Span::new(0, 4 * SECOND), Span::new(16 * SECOND, 20 * SECOND)]);
}

#[test]
fn a_time_is_in_a_visit_to_a_circle_if_its_position_is() {
    let mut inside = 0;
    for_tracks(3000, |track, rng| {
        let (trajectory, window) = (track.open(), track.window(rng));
        let centre = track.fixes[rng.usize(..track.fixes.len())];
        let radius = track.settings.side * [0.3, 1.0, 4.0][rng.usize(..3)];
        let found = near(&trajectory, centre.point(), radius, window).unwrap();
        assert!(found.windows(2).all(|two| two[0].end < two[1].start));
        let borders =
            found.iter().flat_map(|visit| [visit.start - 2, visit.start, visit.end, visit.end + 2]);
        for t in borders.chain((0..40).map(|_| track.window(rng).end.min(9999 * SECOND))) {
            let at = Path::new(&track.fixes, &track.settings, Span::new(t, t)).vertices().next();
            let away = at.filter(|_| window.holds(t)).map_or(f64::INFINITY, |[_, x, y]| {
                distance(&centre, &Fix { t, x, y }, &track.settings) / radius
            });
            let slack = if track.settings.is_lonlat() { 1e-3 } else { 1e-8 };
            let is_visit = found.iter().any(|visit| visit.holds(t));
            assert!(if is_visit { away <= 1.0 + slack } else { away >= 1.0 - slack }, "{t} {away}");
            inside += usize::from(is_visit);
        }
    });
    assert!(inside > 10_000);
}

#[test]
fn a_fast_object_is_not_in_a_circle_half_a_nanosecond_early() {
    // At a unit a microsecond, it enters at 499,999.0005 µs and leaves at 500,001.0005 µs.
    let track = trajectory(&fixes(&[(0, 0.0, 0.0), (1, 1e6, 0.0)]), planar(1.0));
    let centre = Point { x: 500_000.000_5, y: 0.0 };
    assert_eq!(near(&track, centre, 1.0, Span::ALWAYS).unwrap(), [Span::new(500_000, 500_001)]);
}

#[test]
fn a_path_round_a_pole_is_all_inside_or_all_outside_a_circle_there() {
    // The parallel lies 111,694 m from the pole.
    let rows = fixes(&[(0, 0.0, 89.0), (100, 170.0, 89.0), (200, -20.0, 89.0)]);
    let track = trajectory(&rows, Settings { srid: 4326, ..planar(1.0) });
    let pole = Point { x: 33.0, y: 90.0 };
    assert_eq!(near(&track, pole, 111_750.0, Span::ALWAYS).unwrap(), [track.span()]);
    assert_eq!(near(&track, pole, 111_650.0, Span::ALWAYS).unwrap(), []);
}
