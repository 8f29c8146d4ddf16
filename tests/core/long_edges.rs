//! Lon/lat edges over many degrees of latitude, along which the scale changes.

use fastrand::Rng;
use hotspot::build::assemble_with_shape;
use hotspot::calendar::SECOND;
use hotspot::format::Shape;
use hotspot::geometry::{Fix, Span};
use hotspot::query::hotspot;
use hotspot::search::hotspot_of_chunks;
use hotspot::settings::Settings;

use crate::oracle::assert_longest;
use crate::tracks::{fixes, open, planar, trajectory};

fn lonlat(side: f64) -> Settings {
    Settings { srid: 4326, ..planar(side) }
}

#[test]
fn a_flight_along_a_meridian_stays_longest_at_the_equator() {
    // A degree of latitude is shortest there, at a(1 - e²)π/180 metres.
    const DEGREE: f64 = 110_574.275_8;
    let degree_an_hour = fixes(&[(-60 * 3600, 10.0, -60.0), (60 * 3600, 10.0, 60.0)]);
    let half = (1800.0 * 1000.0 / DEGREE * SECOND as f64) as i64;
    for built_with in [1000.0, 7.0] {
        let flight = trajectory(&degree_an_hour, lonlat(built_with));
        let stay = hotspot(&flight, Span::ALWAYS, Some(1000.0)).unwrap().unwrap();
        assert!((stay.span.start + half).abs() <= 2 && (stay.span.end - half).abs() <= 2);
    }
}

/// A track that never turns back, so that no corner holds a longer stay.
fn flight(rng: &mut Rng) -> Vec<Fix> {
    let [east, north] = [(); 2].map(|()| if rng.bool() { 1.0 } else { -1.0 });
    let mut latitudes = Vec::from_iter((0..rng.usize(2..7)).map(|_| 160.0 * rng.f64() - 80.0));
    latitudes.sort_by(f64::total_cmp);
    let (mut t, mut x, mut before) = (0, 360.0 * rng.f64(), latitudes[0]);
    let flight = latitudes.into_iter().map(|y| {
        let degrees = y - std::mem::replace(&mut before, y);
        t += 1 + (degrees * (500.0 + 5.0 * rng.f64()) * SECOND as f64) as i64;
        x += east * (degrees * 2.0 * rng.f64()).min(179.0);
        Fix { t, x: x.rem_euclid(360.0) - 180.0, y: north * y }
    });
    flight.collect()
}

#[test]
fn the_longest_stay_is_found_in_the_middle_of_an_edge() {
    let mut rng = Rng::with_seed(3);
    let mut in_the_middle = 0;
    for _ in 0..200 {
        let fixes = flight(&mut rng);
        let max_gap = rng.bool().then_some(30_000 * SECOND);
        let min_speed = (rng.u8(..3) == 0).then_some(400.0);
        let settings =
            Settings { max_gap, min_speed, ..lonlat([1.0, 100.0, 20_000.0][rng.usize(..3)]) };
        let built = |fixes: &[Fix], settings| {
            let shape = Shape { leaf: 2, fan: 2 };
            open(assemble_with_shape(fixes, &[], settings, shape).unwrap())
        };
        let (own, other) =
            (built(&fixes, settings), built(&fixes, Settings { side: 7.0, ..settings }));
        let (early, late) = fixes.split_at(rng.usize(1..fixes.len()));
        let [a, b] = [(); 2].map(|()| rng.i64(0..=own.span().end));
        for window in [own.span(), Span::new(a.min(b), a.max(b))] {
            let stay = hotspot(&own, window, None).unwrap();
            let searched = hotspot(&other, window, Some(settings.side)).unwrap();
            let chunk = |i: usize| Ok(built([early, late][i], settings));
            let (joined, _) = hotspot_of_chunks(2, chunk, window, None).unwrap();
            for found in [stay, searched, joined] {
                assert_longest(found, &fixes, &settings, window);
            }
            let is_free = |span: Span| window.start < span.start && span.end < window.end;
            in_the_middle += i32::from(stay.is_some_and(|s| s.fixes == 0 && is_free(s.span)));
        }
    }
    assert!(in_the_middle > 50);
}
