//! The timeline's rows meet end to end, and add up.

use hotspot::calendar::{HOUR, MINUTE, Micros, SECOND};
use hotspot::format::Trajectory;
use hotspot::geometry::Span;
use hotspot::query::{Part, Rule, State, stops, timeline};

use crate::journey::for_journeys;
use crate::oracle::{self, Path};
use crate::tracks::trajectory;

fn trips(whole: &Trajectory, window: Span, rule: &Rule) -> Vec<Part> {
    let parts = timeline(whole, window, rule, None).unwrap();
    parts.iter().filter_map(|part| part.trip(rule.settings.is_lonlat())).collect()
}

#[test]
fn the_rows_fill_the_window_and_describe_their_fixes() {
    let mut kinds = std::collections::BTreeSet::new();
    for_journeys(400, |journey, rng| {
        journey.interval = journey.interval.max(5.0);
        journey.settings.max_gap = Some([2 * MINUTE, HOUR][rng.usize(..2)]);
        let (fixes, settings) = (journey.wander(rng).fixes(), journey.settings);
        let trajectory = journey.open();
        let rule = Rule::new(*trajectory.settings(), 5 * MINUTE, 5 * MINUTE).unwrap();
        let [a, b] = [(); 2].map(|()| rng.i64(-HOUR..trajectory.span().end + HOUR));
        for (window, filled) in [
            (Span::ALWAYS, trajectory.span()),
            (Span::new(a.min(b), a.max(b)), Span::new(a.min(b), a.max(b))),
        ] {
            let after = rng.bool().then_some(15 * MINUTE);
            let rows = timeline(&trajectory, window, &rule, after).unwrap();
            let reached = rows.iter().fold(filled.start, |t, row| {
                assert!(row.span.start == t && row.span.end > t, "{row:?}");
                row.span.end
            });
            assert_eq!(reached, filled.end);
            assert!(rows.windows(2).all(|two| two[0].kind.name() != two[1].kind.name()));

            let listed = rows.iter().filter_map(|row| {
                Some((row.span, row.position(settings.is_lonlat())?, row.fixes as usize))
            });
            let expected = stops(&trajectory, window, &rule).unwrap();
            assert!(listed.eq(expected.iter().map(|stop| (stop.span, stop.mean, stop.fixes))));
            let inside = |span: Span| fixes.iter().map(|fix| fix.t).filter(move |&t| span.holds(t));
            let counted: usize = rows.iter().map(|row| row.fixes as usize).sum();
            assert!(rows.is_empty() || counted == inside(filled).count());

            for &Part { kind, span, silence, assumed, distance, .. } in &rows {
                kinds.insert(kind.name());
                let times =
                    Vec::from_iter([span.start].into_iter().chain(inside(span)).chain([span.end]));
                assert_eq!(Some(silence), times.windows(2).map(|two| two[1] - two[0]).max());
                assert_eq!(assumed, oracle::assumed(&fixes, &settings, span, after));
                let path = Path::new(&fixes, &settings, span);
                let known = path.edges().map(|(from, to)| to[0] - from[0]).sum::<f64>() as Micros;
                match kind {
                    State::Gap => assert_eq!(known, 0),
                    State::Trip => {
                        assert_eq!(known, span.duration());
                        assert!(distance <= 1.001 * path.length(&settings) + 1e-6);
                    }
                    State::Stop => {}
                }
            }
        }
    });
    assert_eq!(kinds.len(), 3);
}

#[test]
fn distance_and_top_speed_are_those_of_the_travel_and_add_up_over_windows() {
    for_journeys(300, |journey, rng| {
        let (mut length, mut top_speed, mut heading) = (0.0, 0.0_f64, 0.0);
        for _ in 0..6 {
            let (speed, seconds) = (3.0 + 25.0 * rng.f64(), 200.0 + 400.0 * rng.f64());
            heading += [std::f64::consts::PI, 3.0 * rng.f64() - 1.5][rng.usize(..2)];
            journey.go(speed * seconds, speed, heading);
            (length, top_speed) = (length + speed * seconds, top_speed.max(speed));
        }
        // Some fixes are stamped late, by most of an interval or by 2 s.
        let (mut fixes, late) =
            (journey.fixes(), (0.9 * journey.interval).min(2.0) * SECOND as f64);
        fixes.iter_mut().skip(3).step_by(17).for_each(|fix| fix.t += late as Micros);
        let whole = trajectory(&fixes, journey.settings);
        let rule = Rule::new(journey.settings, 5 * MINUTE, 0).unwrap();
        let travel = |window| {
            let trips = trips(&whole, window, &rule);
            let mean = |trip: &Part| trip.distance * 1e6 / trip.span.duration() as f64;
            assert!(trips.iter().all(|trip| trip.max_speed >= mean(trip)));
            let top = trips.iter().map(|trip| trip.max_speed).fold(0.0, f64::max);
            (trips.iter().map(|trip| trip.distance).sum::<f64>(), top)
        };
        // Far from the origin's latitude, a degree is a little longer or shorter.
        let tolerance = if journey.settings.is_lonlat() { 0.03 } else { 0.015 };
        let (distance, top) = travel(Span::ALWAYS);
        assert!((distance / length - 1.0).abs() < tolerance, "{distance} for {length}");
        assert!((top / top_speed - 1.0).abs() < 0.05, "{top} for {top_speed}");
        let t = rng.i64(0..whole.span().end);
        let parts = travel(Span::new(Micros::MIN, t)).0 + travel(Span::new(t, Micros::MAX)).0;
        assert!((parts - distance).abs() < 1e-6 * distance);
    });
}

#[test]
fn wrong_fixes_give_no_top_speed_but_a_flight_does() {
    let top_speed = |seconds: i64, steps: &[i64]| {
        let steps = [&[10 * seconds; 20], steps, &[10 * seconds; 20]].concat();
        let x = |i: usize| steps[..i].iter().sum::<i64>() as f64;
        let rows = Vec::from_iter((0..=steps.len()).map(|i| (seconds * i as i64, x(i), 0.0)));
        let whole = trajectory(&crate::tracks::fixes(&rows), crate::tracks::planar(100.0));
        let rule = Rule::new(*whole.settings(), 5 * MINUTE, 0).unwrap();
        let trips = trips(&whole, Span::ALWAYS, &rule);
        let [trip] = trips[..] else { panic!("{trips:?}") };
        (trip.max_speed, trip.distance / (seconds * steps.len() as i64) as f64)
    };
    // Within a drive at 10 m/s: there and back, two hops in a row, and one long edge that is undone.
    for (seconds, steps) in [(30, [900, -900]), (30, [3000, 3000]), (1800, [90_000, -90_000])] {
        let (top, mean) = top_speed(seconds, &steps);
        assert!((top - mean.max(10.0)).abs() < 1e-9, "{top} with {steps:?}");
    }
    assert_eq!(top_speed(30, &[6000; 4]).0, 200.0);
    assert_eq!(top_speed(300, &[60_000; 2]).0, 200.0);
    assert_eq!(top_speed(1800, &[360_000]).0, 200.0);
}

#[test]
fn sparse_and_noisy_fixes_give_the_top_speed_of_the_travel() {
    // A boat at 5 m/s, whose fixes are up to an interval older than their times say.
    let mut rng = fastrand::Rng::with_seed(1);
    let mut tops = [(); 51].map(|()| {
        let row = |i: i64| (360 * i, 1800.0 * (i as f64 - rng.f64()), 0.0);
        let rows = crate::tracks::fixes(&Vec::from_iter((0..100).map(row)));
        let whole = trajectory(&rows, crate::tracks::planar(100.0));
        let rule = Rule::new(*whole.settings(), 5 * MINUTE, 0).unwrap();
        trips(&whole, Span::ALWAYS, &rule)[0].max_speed
    });
    tops.sort_by(f64::total_cmp);
    // Two edges in a row can be too fast by a half, and six by a sixth.
    assert!(tops[0] > 4.9 && tops[25] < 5.0 * 7.0 / 6.0, "{tops:?}");
}
