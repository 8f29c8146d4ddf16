//! Visits to a box.

use hotspot::calendar::SECOND;
use hotspot::geometry::{Rect, Span};
use hotspot::query::visits;
use hotspot::settings::Settings;

use crate::oracle::{NOISE, Path};
use crate::tracks::{fixes, for_tracks, planar, trajectory};

#[test]
fn equal_the_oracle_rounded_inwards() {
    for_tracks(3000, |track, rng| {
        let (trajectory, window) = (track.open(), track.window(rng));
        let path = Path::new(&track.fixes, &track.settings, window);
        let near = track.fixes[rng.usize(..track.fixes.len())];
        let size = path.size(track.settings.side, near.y);
        let turns = if track.settings.is_lonlat() { f64::from(rng.i8(-1..=1)) } else { 0.0 };
        let mut reach =
            |size: f64| if track.on_grid { f64::from(rng.u8(..4)) } else { size * rng.f64() };
        let (x, y) = (near.x + 360.0 * turns, near.y);
        let area = Rect::from([
            x - reach(size[0]),
            y - reach(size[1]),
            x + reach(size[0]),
            y + reach(size[1]),
        ]);

        let found = visits(&trajectory, area, window).unwrap();
        let mut expected = path.visits(area);
        expected.retain(|(from, to)| (from - NOISE).ceil() <= to + NOISE);
        assert_eq!(found.len(), expected.len(), "{area:?} {window:?}: {found:?} {expected:?}");
        // A degree's last digit is a few microseconds of a slow walk.
        let slack = if track.settings.is_lonlat() { 10.0 } else { NOISE };
        for (visit, (from, to)) in found.iter().zip(expected) {
            for inwards in [visit.start as f64 - from, to - visit.end as f64] {
                assert!((-slack..=1.0 + slack).contains(&inwards), "{visit:?} {from} {to}");
            }
        }
    });
}

#[test]
fn longitudes_match_modulo_360() {
    // Twice round the earth, eastwards, at one degree a second.
    let rows: Vec<_> = (0..=8).map(|i| (90 * i, (90 * (i % 4)) as f64, 0.0)).collect();
    let trajectory = trajectory(&fixes(&rows), Settings { srid: 4326, ..planar(100.0) });
    let seconds = |west: f64, east: f64| {
        let found = visits(&trajectory, Rect::from([west, -1.0, east, 1.0]), Span::ALWAYS).unwrap();
        Vec::from_iter(found.iter().map(|visit| (visit.start / SECOND, visit.end / SECOND)))
    };
    for turns in [-3000.0, -1.0, 0.0, 1.0] {
        assert_eq!(seconds(170.0 + 360.0 * turns, 190.0 + 360.0 * turns), [(170, 190), (530, 550)]);
    }
    assert_eq!(seconds(20.0, 370.0), [(0, 10), (20, 370), (380, 720)]);
    assert_eq!(seconds(-180.0, 180.0), [(0, 720)]);
    assert_eq!(seconds(f64::NEG_INFINITY, f64::INFINITY), [(0, 720)]);
}
