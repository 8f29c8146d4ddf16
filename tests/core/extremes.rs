//! Values at the ends of what the types hold.

use fastrand::Rng;
use hotspot::build::build;
use hotspot::calendar::{FINITE, SECOND};
use hotspot::error::{Error, Refusal};
use hotspot::format::Trajectory;
use hotspot::geometry::{Fix, Rect, Span};
use hotspot::query::{busiest_place, hotspot};
use hotspot::settings::{Method, Settings};

use crate::exercise;
use crate::packing::wild_fixes;
use crate::scenario::stops_in;
use crate::tracks::{fixes, planar, trajectory};

fn assert_all_answers(fixes: &[Fix], settings: Settings, seed: u64) {
    let value = build(fixes.to_vec(), settings).unwrap();
    let open = || Trajectory::open(&value[..]);
    let errors = exercise::errors(open);
    assert!(errors.is_empty(), "seed {seed}: {errors:?}");
    let stay = hotspot(&open().unwrap(), Span::ALWAYS, None).unwrap().unwrap();
    assert!(
        stay.square.is_proper() && stay.square.contains(&Rect::of(stay.mean)),
        "seed {seed}: {stay:?}"
    );
}

#[test]
fn any_finite_coordinates_and_side_have_answers() {
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let settings = Settings {
            method: [Method::Exact, Method::Approximate][rng.usize(..2)],
            min_speed: [None, None, Some(5e-324), Some(1.0), Some(f64::MAX)][seed as usize % 5],
            ..planar([5e-324, 1e-9, 1.0, 1e300, f64::MAX][rng.usize(..5)])
        };
        let mut fixes = wild_fixes(&mut rng);
        fixes.truncate(if rng.bool() { 400 } else { 3 });
        assert_all_answers(&fixes, settings, seed);
    }
}

#[test]
fn a_side_below_the_last_digit_of_the_coordinates_needs_no_search() {
    let drive = fixes(&[(0, 0.0, 6e12), (2_000_000_000, 0.0, 6e12 + 1e6)]);
    let trajectory = trajectory(&drive, planar(1e-9));
    assert!(busiest_place(&trajectory, Span::ALWAYS, None, 0.01).unwrap().is_some());
    assert!(trajectory.pages_touched() < 100);
}

#[test]
fn poles_and_half_turns_have_answers() {
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let side = [0.001, 100.0, 1e6][rng.usize(..3)];
        let rows = (0..rng.i64(1..300) % [7, 300][rng.usize(..2)] + 1).map(|t| {
            let x = [-180.0, 0.0, 180.0, 360.0, 179.9999, 90.0, 270.0][rng.usize(..7)];
            (t, x, [90.0, -90.0, 89.9999, 89.0, 0.0][rng.usize(..5)])
        });
        assert_all_answers(
            &fixes(&Vec::from_iter(rows)),
            Settings { srid: 4326, min_speed: (seed % 2 == 0).then_some(1e7), ..planar(side) },
            seed,
        );
    }
}

#[test]
fn a_stay_can_last_as_long_as_an_interval() {
    let rest = |start, end| [start, end].map(|t| Fix { t, x: 0.0, y: 0.0 });
    for (start, end) in [(0, FINITE.end - 1), (FINITE.start, SECOND)] {
        let stay = hotspot(&trajectory(&rest(start, end), planar(1.0)), Span::ALWAYS, None);
        assert_eq!(stay.unwrap().unwrap().span, Span::new(start, end));
        assert_all_answers(&rest(start, end), planar(1.0), 0);
    }
    let too_long = build(rest(FINITE.start, FINITE.end - 1).into(), planar(1.0));
    let Err(Error::Refused { why: Refusal::Limit, message, .. }) = too_long else {
        panic!("so long a history is not refused as beyond a limit");
    };
    assert!(message.ends_with("more than 292000 years"), "{message}");
}

#[test]
fn a_stop_of_two_fixes_and_200_000_years_stays_apart_from_one_nearby() {
    let end = 200_000 * 365 * 86_400;
    let rows = fixes(&[(0, 0.0, 0.0), (600, 0.0, 0.0), (630, 110.0, 0.0), (end, 110.0, 0.0)]);
    let found = stops_in(&trajectory(&rows, planar(100.0)), Span::ALWAYS, 0);
    let spans = Vec::from_iter(found.iter().map(|stop| stop.span));
    assert_eq!(spans, [Span::new(0, 600 * SECOND), Span::new(630 * SECOND, end * SECOND)]);
}
