//! Each square is the heaviest of what is left, and joins a place whose first square it overlaps.

use fastrand::Rng;
use hotspot::calendar::MINUTE;
use hotspot::geometry::{Point, Rect, Span};
use hotspot::query::{Rule, Spot, Spots, places, places_of, stops};
use hotspot::settings::Settings;

use crate::journey::for_journeys;
use crate::oracle::metres_per_degree;
use crate::tracks::scaled;

fn ranks(spots: &[Spot], settings: Settings) -> Vec<u32> {
    let mut all = Spots::new(settings);
    spots.iter().for_each(|spot| all.add(*spot).unwrap());
    all.ranks(spots.len(), usize::MAX).unwrap().0
}

/// The spots in the square that has `left` on its left side and `bottom` on its lowest.
fn in_square(
    spots: &[Spot],
    left: Point,
    bottom: Point,
    side: f64,
    lonlat: bool,
) -> impl Iterator<Item = &Spot> {
    let [width, height] =
        if lonlat { metres_per_degree(bottom.y).map(|m| side / m) } else { [side; 2] };
    spots.iter().filter(move |Spot { point, .. }| {
        let east = if lonlat { (point.x - left.x).rem_euclid(360.0) } else { point.x - left.x };
        (0.0..=width).contains(&east) && (0.0..=height).contains(&(point.y - bottom.y))
    })
}

/// The most weight in any square, by trying every pair of sides.
fn heaviest(spots: &[Spot], side: f64, lonlat: bool) -> i64 {
    let pairs = spots.iter().flat_map(|a| spots.iter().map(move |b| (a.point, b.point)));
    pairs
        .map(|(left, bottom)| in_square(spots, left, bottom, side, lonlat).map(|s| s.weight).sum())
        .max()
        .unwrap_or(0)
}

/// The ranks of planar spots.
fn by_brute_force(spots: &[Spot], side: f64) -> Vec<u32> {
    let (mut left, mut places) = (spots.to_vec(), Vec::<(Point, Vec<Spot>)>::new());
    let weight = |spots: &[Spot]| spots.iter().map(|spot| spot.weight).sum::<i64>();
    while !left.is_empty() {
        let pairs = left.iter().flat_map(|a| left.iter().map(move |b| (a.point, b.point)));
        let squares =
            pairs.map(|(a, b)| Vec::from_iter(in_square(&left, a, b, side, false).copied()));
        let own = squares.max_by_key(|own| weight(own)).unwrap();
        left.retain(|spot| own.iter().all(|taken| taken.row != spot.row));
        let centre = own.iter().fold(Rect::EMPTY, |rect, spot| rect.with(spot.point)).centre();
        let overlaps =
            |first: Point| (first.x - centre.x).abs().max((first.y - centre.y).abs()) < side;
        match places.iter_mut().find(|(first, _)| overlaps(*first)) {
            Some((_, members)) => members.extend(own),
            None => places.push((centre, own)),
        }
    }
    places.sort_by_key(|(_, members)| -weight(members));
    let mut ranks = vec![0; spots.len()];
    for ((_, members), rank) in places.iter().zip(1..) {
        members.iter().for_each(|spot| ranks[spot.row as usize] = rank);
    }
    ranks
}

#[test]
fn a_depot_across_the_antimeridian_is_one_place() {
    // Every 56 m along the equator, and once more a kilometre on.
    let xs = [179.9995, 180.0, -179.9995, -179.99];
    let spots = (0..).zip(xs).map(|(row, x)| Spot {
        point: Point { x, y: 0.0 },
        weight: 9 - i64::from(row),
        row,
    });
    let settings = Settings { srid: 4326, ..Settings::of_side(100.0) };
    assert_eq!(ranks(&Vec::from_iter(spots), settings), [1, 1, 1, 2]);
}

#[test]
fn each_gathers_the_heaviest_squares_of_what_is_left_in_any_order() {
    for seed in 0..scaled(1200) {
        let mut rng = Rng::with_seed(seed);
        let (on_grid, lonlat) = [(true, false), (false, false), (false, true)][seed as usize % 3];
        let (side, spread, most) =
            (100.0, [2.0, 5.0, 20.0][rng.usize(..3)], [1, 2, 1 << 40][rng.usize(..3)]);
        let origin =
            Point { x: [180.0, 0.0, 5.0][rng.usize(..3)], y: [0.0, 52.0, -70.0][rng.usize(..3)] };
        let mut spots = Vec::from_iter((0..rng.u32(1..45)).map(|row| {
            let [x, y] = [(); 2].map(|()| side * spread * (rng.f64() - 0.5));
            let point = match metres_per_degree(origin.y) {
                _ if on_grid => {
                    Point { x: (x / 50.0).round() * 50.0, y: (y / 50.0).round() * 50.0 }
                }
                _ if !lonlat => Point { x, y },
                [across, up] => {
                    let west = [-180.0, 0.0][rng.usize(..2)];
                    Point {
                        x: (origin.x + x / across - west).rem_euclid(360.0) + west,
                        y: origin.y + y / up,
                    }
                }
            };
            Spot { point, weight: rng.i64(0..=most), row }
        }));
        let settings = Settings { srid: if lonlat { 4326 } else { 0 }, ..Settings::of_side(side) };
        let found = ranks(&spots, settings);
        rng.shuffle(&mut spots);
        assert_eq!(ranks(&spots, settings), found, "seed {seed}");

        // With such weights there are no ties.
        if most > 2 && !lonlat {
            assert_eq!(found, by_brute_force(&spots, side), "seed {seed}");
        }
        let tolerance = if lonlat { 0.001 } else { 0.0 };
        for rank in 1.. {
            let (own, left): (Vec<Spot>, _) =
                spots.iter().partition(|spot| found[spot.row as usize] == rank);
            let weight = own.iter().map(|spot| spot.weight).sum();
            assert!(rank > 1 || heaviest(&spots, side * (1.0 - tolerance), lonlat) <= weight);
            let counted = Vec::from_iter(own.iter().map(|spot| Spot { weight: 1, ..*spot }));
            let fitting = heaviest(&counted, 3.0 * side * (1.0 + tolerance), lonlat);
            assert!(fitting > 0 && fitting == own.len() as i64, "seed {seed}");
            spots = left;
            if spots.is_empty() {
                break;
            }
        }
    }
}

#[test]
fn every_spot_has_a_place_at_the_poles_and_at_any_scale() {
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let (srid, xs, ys, side) = match seed % 2 {
            0 => (
                4326,
                [-180.0, 180.0, 360.0, 0.0, 77.0],
                [90.0, -90.0, 89.9999, -89.99, 0.0],
                1e6 / 1e3_f64.powi(rng.i32(0..4)),
            ),
            _ => (
                0,
                [f64::MAX, f64::MIN, -0.0, 5e-324, 1.0],
                [f64::MAX, f64::MIN, 0.0, 1e300, 1.0],
                [5e-324, 1.0, f64::MAX][rng.usize(..3)],
            ),
        };
        let spots = Vec::from_iter((0..30).map(|row| Spot {
            point: Point { x: xs[rng.usize(..5)], y: ys[rng.usize(..5)] },
            weight: rng.i64(0..9),
            row,
        }));
        let found = ranks(&spots, Settings { srid, ..Settings::of_side(side) });
        let weights = (1..=*found.iter().max().unwrap()).map(|rank| {
            spots
                .iter()
                .filter(|spot| found[spot.row as usize] == rank)
                .map(|spot| spot.weight)
                .sum::<i64>()
        });
        assert!(!found.contains(&0) && weights.rev().is_sorted(), "seed {seed}");
    }
}

#[test]
fn the_places_of_a_trajectory_share_out_its_stops() {
    for_journeys(200, |journey, rng| {
        let trajectory = journey.wander(rng).wander(rng).open();
        let rule = Rule::new(*trajectory.settings(), 5 * MINUTE, 0).unwrap();
        let all = stops(&trajectory, Span::ALWAYS, &rule).unwrap();
        let ranks =
            places_of(&all, |stop| (stop.span, stop.mean), &rule.settings, usize::MAX).unwrap().1;
        assert!(!ranks.contains(&0));
        let found = places(&trajectory, Span::ALWAYS, &rule, None).unwrap();
        assert_eq!(
            places(&trajectory, Span::ALWAYS, &rule, Some(1)).unwrap(),
            found[..found.len().min(1)]
        );
        for (place, rank) in found.into_iter().zip(1..) {
            let near = |point: Point| match journey.settings.is_lonlat() {
                true => point.shifted(360.0 * ((place.mean.x - point.x) / 360.0).round()),
                false => point,
            };
            let square = place.square.grown(Point { x: 1e-11, y: 1e-11 });
            let own = Vec::from_iter(
                all.iter().zip(&ranks).filter(|(_, own)| **own == rank).map(|(stop, _)| stop),
            );
            assert!(own.iter().all(|stop| square.contains(&Rect::of(near(stop.mean)))));
            let total: i64 = own.iter().map(|stop| stop.span.duration()).sum();
            let span = Span::new(own[0].span.start, own[own.len() - 1].span.end);
            assert_eq!((place.visits, place.total, place.span), (own.len(), total, span));
            let moment: f64 =
                own.iter().map(|stop| near(stop.mean).x * stop.span.duration() as f64).sum();
            assert!((place.mean.x - moment / total as f64).abs() < 1e-9);
        }
    });
}
