//! What the manual promises of stops.

use std::f64::consts::FRAC_PI_2;

use hotspot::calendar::{HOUR, MINUTE, Micros, SECOND};
use hotspot::format::Trajectory;
use hotspot::geometry::{Fix, Span};
use hotspot::query::{Rule, stops};
use hotspot::search::Stay;
use hotspot::settings::Settings;

use crate::journey::{Journey, SIDE, for_journeys};
use crate::oracle::distance;
use crate::tracks::{fixes, planar, trajectory};

pub fn stops_in(trajectory: &Trajectory, window: Span, max_absence: Micros) -> Vec<Stay> {
    stops(trajectory, window, &Rule::new(trajectory, 5 * MINUTE, max_absence, None).unwrap())
        .unwrap()
}

fn all_stops(journey: &Journey) -> Vec<Stay> {
    stops_in(&journey.open(), Span::ALWAYS, 5 * MINUTE)
}

fn seconds(t: Micros) -> f64 {
    t as f64 / SECOND as f64
}

#[test]
fn a_brief_absence_does_not_end_a_stop_or_move_it() {
    for_journeys(400, |journey, rng| {
        let (max_absence, place) = (rng.i64(60..900), journey.place());
        journey.stand(200.0 + 900.0 * rng.f64());
        for _ in 0..rng.usize(1..4) {
            let away = max_absence as f64 * (0.3 + 0.7 * rng.f64());
            let metres = [150.0, 400.0, 9000.0][rng.usize(..3)];
            let travel = away * (0.05 + 0.4 * rng.f64());
            journey.go(metres, metres / travel, 7.0 * rng.f64()).stand(away - 2.0 * travel);
            // Some returns are too brief for a stay.
            journey.go_to(place, travel).stand([20.0, 400.0][rng.usize(..2)]);
        }
        journey.stand(200.0);
        let found = stops_in(&journey.open(), Span::ALWAYS, max_absence * SECOND);
        let [stop] = found[..] else { panic!("{found:?}") };
        assert!(seconds(stop.span.duration()) > journey.now[0] - 120.0, "{stop:?}");
        assert!(journey.away(stop.mean, place) < 2.0 + journey.noise, "{stop:?}");
        assert!(journey.away(stop.square.centre(), place) < 2.0 + journey.noise);
    });
}

#[test]
fn absences_that_go_to_one_other_place_do_not_end_it_either() {
    for_journeys(200, |journey, rng| {
        let place = journey.place();
        journey.stand(400.0);
        // The halts over there are the longest of all, and are joined first.
        for _ in 0..rng.usize(2..5) {
            journey.go(900.0, 10.0, 1.0).stand(700.0 + 300.0 * rng.f64());
            journey.go_to(place, 90.0).stand(400.0);
        }
        let found = stops_in(&journey.open(), Span::ALWAYS, 30 * MINUTE);
        let [stop] = found[..] else { panic!("{found:?}") };
        assert!(journey.away(stop.mean, place) < 2.0 + journey.noise, "{stop:?}");
    });
}

#[test]
fn a_longer_absence_ends_it_and_so_does_any_if_none_is_allowed() {
    for_journeys(200, |journey, rng| {
        let (max_absence, place) = ([0, 300][rng.usize(..2)], journey.place());
        // The time within a side of the place is not counted as absent.
        let out = 30.0 + max_absence as f64 * (0.6 + rng.f64());
        journey.stand(900.0).go(12.0 * out, 12.0, 1.0).go_to(place, out).stand(900.0);
        assert_eq!(stops_in(&journey.open(), Span::ALWAYS, max_absence * SECOND).len(), 2);
    });
}

#[test]
fn each_place_has_its_stop_from_arrival_to_departure() {
    for_journeys(600, |journey, rng| {
        let speed = [1.5, 4.0, 15.0][rng.usize(..3)];
        let (mut truth, mut heading) = (Vec::new(), 7.0 * rng.f64());
        let mut share_a_square = false;
        for _ in 0..rng.usize(1..6) {
            heading += rng.f64() - 0.5;
            let metres = SIDE + 4.0 * journey.noise + [8.0, 60.0, 2000.0][rng.usize(..3)];
            share_a_square |= metres < 1.5 * SIDE;
            let arrival = journey.go(metres, speed, heading).now[0];
            match (400.0 + 5000.0 * rng.f64(), journey.settings.min_speed.is_some() && rng.bool()) {
                // The edge after a silence is travelled at min_speed. Five minutes must remain.
                (time, true) => {
                    let edge = journey.interval * speed + 3.0 * journey.noise;
                    journey.fall_silent(time.max(301.0 + edge / 1.4))
                }
                (time, false) => journey.stand(time),
            };
            truth.push((arrival, journey.now[0], journey.place()));
        }
        journey.go(500.0, speed, heading);
        let found = all_stops(journey);
        assert_eq!(found.len(), truth.len(), "{found:?}");
        // Noise hides the last third of a side. After a silence, the first edge
        // is taken at min_speed. Crossing the square would take 100 / speed.
        let blur =
            if journey.noise > 0.0 { 35.0 / speed + 2.0 * journey.interval } else { 8.0 / speed };
        // Noise may end a stay that holds two places just after the second is reached.
        let blur = blur + if share_a_square && journey.noise > 0.0 { 120.0 } else { 0.0 };
        let waking = journey.interval * (speed + 2.0 * journey.noise) / 1.4;
        for (stop, (arrival, departure, place)) in found.iter().zip(truth) {
            let early = if stop.fixes < 3 || journey.noise > 0.0 { waking } else { 0.0 };
            assert!((seconds(stop.span.start) - arrival).abs() <= blur, "{stop:?} {arrival}");
            let late = seconds(stop.span.end) - departure;
            assert!(
                (-blur - early..=blur.max(early.min(journey.interval))).contains(&late),
                "{stop:?} {departure}"
            );
            assert!(journey.away(stop.mean, place) < 1.0 + 2.0 * journey.noise, "{stop:?}");
        }
    });
}

#[test]
fn a_place_that_shares_a_square_with_both_its_neighbours_has_its_stop() {
    for_journeys(400, |journey, rng| {
        let (metres, heading) = (SIDE + 4.0 * journey.noise + 8.0, 0.6 + 0.4 * rng.f64());
        for seconds in [4000.0, 900.0 + 600.0 * rng.f64(), 3000.0] {
            journey.go(metres, 15.0, heading);
            match journey.settings.min_speed {
                Some(_) => journey.fall_silent(seconds),
                None => journey.stand(seconds),
            };
        }
        journey.go(500.0, 15.0, heading);
        let found = all_stops(journey);
        assert_eq!(found.len(), 3, "{found:?}");
    });
}

#[test]
fn a_halt_in_a_slow_queue_is_found_without_the_queue() {
    for_journeys(200, |journey, rng| {
        let (speed, heading) = (0.1 + 0.3 * rng.f64(), 7.0 * rng.f64());
        let arrival = journey.go(500.0, speed, heading).now[0];
        journey.stand(1800.0).go(500.0, speed, heading);
        let found = all_stops(journey);
        let [stop] = found[..] else { panic!("{found:?}") };
        let slack = (if journey.noise > 0.0 { 60.0 } else { 5.0 }) / speed + 2.0 * journey.interval;
        assert!((seconds(stop.span.start) - arrival).abs() < slack, "{stop:?} {arrival}");
        assert!((seconds(stop.span.end) - arrival - 1800.0).abs() < slack, "{stop:?} {arrival}");
    });
}

#[test]
fn an_even_pace_is_no_stop_however_slow() {
    for_journeys(1500, |journey, rng| {
        let speed = 0.001 * 1000_f64.powf(rng.f64());
        let (step, heading) = (0.5 * 1000_f64.powf(rng.f64()), 7.0 * rng.f64());
        journey.interval = step / speed;
        // A sparse track shows its pace only if its noise is small beside its steps.
        journey.noise = journey.noise.min(if step > 5.0 { step / 20.0 } else { 2.0 });
        let leg =
            |rng: &mut fastrand::Rng| step * ((200.0 + 600.0 * rng.f64()) / step).ceil().max(3.0);
        journey.go(leg(rng), speed, heading);
        if rng.bool() {
            journey.go(leg(rng), speed, heading + FRAC_PI_2 * rng.f64());
        }
        assert_eq!(all_stops(journey), [], "{step} m a step at {speed} m/s");
    });
}

#[test]
fn a_creep_with_dense_fixes_is_no_stop_but_a_halt_in_it_is() {
    let rows = Vec::from_iter((0..=20_000).map(|i| (10 * i, 0.2 * i as f64, 0.0)));
    assert_eq!(stops_in(&trajectory(&fixes(&rows), planar(SIDE)), Span::ALWAYS, 5 * MINUTE), []);
    for_journeys(60, |journey, rng| {
        let (speed, heading) = (0.001 * 30_f64.powf(rng.f64()), 7.0 * rng.f64());
        journey.interval = journey.interval.max(5.0);
        // The way of half an hour must show beside the noise.
        journey.noise = journey.noise.min(150.0 * speed);
        journey.go(400.0, speed, heading);
        assert_eq!(all_stops(journey), [], "{speed} m/s");
        let middle = journey.stand(100.0 / speed).now[0];
        journey.stand(100.0 / speed).go(400.0, speed, heading);
        let found = all_stops(journey);
        assert!(
            matches!(found[..], [stop] if stop.span.holds((middle * 1e6) as Micros)
                && seconds(stop.span.duration()) < 400.0 / speed),
            "{speed} m/s: {found:?}"
        );
    });
}

#[test]
fn a_short_stop_with_sparse_and_noisy_fixes_is_found() {
    for_journeys(400, |journey, rng| {
        let (speed, heading) = (8.0 + 12.0 * rng.f64(), 7.0 * rng.f64());
        journey.settings.min_speed = journey.settings.min_speed.and(Some(5.0));
        // That is 15 m on each axis, as a standard deviation.
        (journey.interval, journey.noise) = ([96.0, 120.0][rng.usize(..2)], 26.0);
        journey.go(960.0 * speed, speed, heading).stand(480.0).go(960.0 * speed, speed, heading);
        let (found, halt) = (all_stops(journey), Span::new(959 * SECOND, 1441 * SECOND));
        assert!(matches!(found[..], [stop] if halt.contains(stop.span)), "{found:?}");
    });
}

#[test]
fn a_slow_swing_between_a_rest_and_a_quick_departure_is_no_passage() {
    for_journeys(40, |journey, _| {
        journey.interval = 60.0;
        journey.go(2000.0, 4.0, 0.0).stand(5000.0).go(30.0, 0.5, 0.0).go(95.0, 0.003, 0.0);
        let swung = journey.now[0];
        journey.go(2000.0, 4.0, 0.0);
        let last = all_stops(journey).pop().unwrap();
        assert!(seconds(last.span.end) > 0.8 * swung, "{last:?}");
    });
}

#[test]
fn a_stop_is_where_its_fixes_are() {
    let mut count = 0;
    for_journeys(400, |journey, rng| {
        journey.interval *= [1.0, 40.0][rng.usize(..2)];
        let fixes = journey.wander(rng).fixes();
        let found = all_stops(journey);
        assert!(found.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start));
        for stop in found {
            let own = Vec::from_iter(fixes.iter().filter(|fix| stop.span.holds(fix.t)));
            assert_eq!((stop.fixes, own[0].t), (own.len(), stop.span.start));
            let is_near =
                |fix: &&Fix| distance(fix, &stop.mean.at(0), &journey.settings) < 0.8 * SIDE;
            assert!(own.iter().any(is_near) && stop.span.duration() >= 5 * MINUTE, "{stop:?}");
            count += 1;
        }
    });
    assert!(count > 800);
}

#[test]
fn a_long_silence_between_two_places_has_no_stop_on_the_way() {
    let rows =
        fixes(&[(0, 0.0, 0.0), (600, 0.0, 0.0), (90_000, 5000.0, 0.0), (90_600, 5000.0, 0.0)]);
    for side in [SIDE, 1e-9] {
        let found = stops_in(&trajectory(&rows, planar(side)), Span::ALWAYS, 0);
        let found = Vec::from_iter(found.iter().map(|stop| (stop.span.duration(), stop.mean.x)));
        assert_eq!(found, [(600 * SECOND, 0.0), (600 * SECOND, 5000.0)]);
    }
}

#[test]
fn noise_wider_than_a_rest_still_gives_one_stop() {
    for_journeys(200, |journey, rng| {
        journey.go(1000.0, 10.0, 0.0);
        journey.noise = 20.0 + 25.0 * rng.f64();
        journey.stand(3600.0).go(1000.0, 10.0, 0.0);
        let found = all_stops(journey);
        assert!(matches!(found[..], [stop] if stop.span.duration() > 55 * MINUTE), "{found:?}");
    });
}

#[test]
fn wide_noise_is_standing_at_any_side_and_min_duration() {
    for_journeys(100, |journey, rng| {
        let (side, least) = [(SIDE, 20 * SECOND), (SIDE, MINUTE), (500.0, HOUR)][rng.usize(..3)];
        (journey.interval, journey.noise) = (1.0, side / 5.0);
        let track = journey.stand(7200.0).open();
        let rule = Rule::new(&track, least, 5 * MINUTE, Some(side)).unwrap();
        let found = stops(&track, Span::ALWAYS, &rule).unwrap();
        assert!(matches!(found[..], [stop] if stop.span == track.span()), "{found:?}");
    });
}

#[test]
fn a_parked_vehicle_with_noise_has_no_trip() {
    for_journeys(200, |journey, rng| {
        journey.noise = 5.0 + 15.0 * rng.f64();
        let end = (journey.stand(3600.0).now[0] * 1e6) as Micros;
        let found = all_stops(journey);
        assert!(matches!(found[..], [stop] if stop.span == Span::new(0, end)), "{found:?}");
    });
}

#[test]
fn one_wild_fix_does_not_split_a_stop() {
    for_journeys(200, |journey, rng| {
        let (place, wild) = (journey.place(), [200.0 * 500_f64.powf(rng.f64()), 0.0]);
        let interval = 10.0 + 280.0 * rng.f64();
        journey.interval = interval;
        journey.stand(3600.0).go_to(wild, interval).go_to(place, interval).stand(3600.0);
        let found = all_stops(journey);
        let [stop] = found[..] else { panic!("{found:?}") };
        assert!(journey.away(stop.mean, place) < 1.0 + journey.noise, "{stop:?}");
    });
}

#[test]
fn a_stale_position_is_no_stop_but_the_same_repeats_at_rest_are() {
    for_journeys(200, |journey, rng| {
        let (speed, seconds) = (3.0 + 30.0 * rng.f64(), 400.0 + 1200.0 * rng.f64());
        let (is_stale, interval) = (rng.bool(), journey.interval);
        journey.noise = 0.0;
        journey.go(3000.0, speed, 1.0).stand(seconds);
        if is_stale {
            journey.go(speed * seconds, 1.001 * speed * seconds / interval, 1.0);
        }
        journey.go(3000.0, speed, 1.0);
        assert_eq!(all_stops(journey).len(), usize::from(!is_stale));
    });
}

#[test]
fn a_stale_position_on_a_winding_way_is_no_stop() {
    for_journeys(200, |journey, rng| {
        let (speed, seconds) = (10.0 + 10.0 * rng.f64(), 400.0 + 500.0 * rng.f64());
        (journey.interval, journey.noise) = ([1.0, 5.0][rng.usize(..2)], 0.0);
        // Bends and lights leave a fifth of the way that this speed would make in a line.
        let across = speed * seconds / 5.0;
        journey.go(3000.0, speed, 1.0).stand(seconds);
        journey.go(across, 1.001 * across / journey.interval, 1.0).go(3000.0, speed, 1.0);
        assert_eq!(all_stops(journey), []);
    });
}

#[test]
fn exact_repeats_are_a_stop_between_slow_parking_and_a_quick_start() {
    for_journeys(200, |journey, rng| {
        let (speed, seconds) = (15.0 + 5.0 * rng.f64(), 360.0 + 120.0 * rng.f64());
        (journey.interval, journey.noise) = (60.0, 0.0);
        journey.go(3000.0, speed, 1.0).go(100.0, 2.0, 0.0).stand(seconds);
        // It meets a red light after the first fix of the drive.
        journey.go(59.0 * speed, speed, 1.0).go(200.0, 4.0, 1.0).go(3000.0, speed, 1.0);
        assert_eq!(all_stops(journey).len(), 1);
    });
}

/// The stops of minutes and metres along a line, in minutes.
fn stops_along(preset: &str, rows: &[(i64, f64)]) -> Vec<(Micros, Micros)> {
    let rows = Vec::from_iter(rows.iter().map(|&(minute, x)| (60 * minute, x, 0.0)));
    let track = trajectory(&fixes(&rows), Settings::preset(preset).unwrap());
    let found = stops_in(&track, Span::ALWAYS, 5 * MINUTE);
    found.iter().map(|stop| (stop.span.start / MINUTE, stop.span.end / MINUTE)).collect()
}

#[test]
fn exact_repeats_are_a_stop_if_no_edge_catches_up() {
    let voyage =
        [(0, 0.0), (480, 0.0), (660, 97e3), (870, 196e3), (1320, 196e3), (1740, 0.0), (2160, 0.0)];
    assert_eq!(stops_along("ship", &voyage), [(0, 480), (870, 1320), (1740, 2160)]);
    // The second drive may be the faster one.
    for end in [25e3, 34e3, 51e3] {
        let first = [(0, 0.0), (45, 0.0), (60, 17e3), (65, 17e3), (70, 17e3)];
        let day = [&first[..], &[(85, end), (90, end), (175, end)]].concat();
        assert_eq!(stops_along("vehicle", &day), [(0, 45), (60, 70), (85, 175)]);
    }
    // A call that has a fix only on arrival and on departure.
    let call = [(0, 0.0), (15, 17e3), (21, 17e3), (36, 34e3), (51, 51e3)];
    assert_eq!(stops_along("vehicle", &call), [(15, 21)]);
}

#[test]
fn sparse_repeats_on_the_way_are_stale_if_they_are_made_up_for_or_one_brief_beat() {
    for (beat, repeats) in [5, 15, 60].into_iter().flat_map(|beat| [1, 2, 3].map(|n| (beat, n))) {
        let stops = |made_up: i64| {
            let beats = |i: i64| if i > 4 + repeats { i - repeats + made_up } else { i.min(4) };
            let rows = (0..12).map(|i| (beat * i, 900.0 * (beat * beats(i)) as f64));
            stops_along("vehicle", &Vec::from_iter(rows))
        };
        let stop = (beat * repeats > 5).then_some((4 * beat, (4 + repeats) * beat));
        assert_eq!(stops(0), Vec::from_iter(stop), "{repeats} of {beat} minutes");
        assert_eq!(stops(repeats), [], "{repeats} of {beat} minutes");
    }
}

#[test]
fn a_traffic_jam_has_no_stop_but_a_round_of_calls_has_each() {
    for_journeys(200, |journey, rng| {
        let (is_jam, heading) = (rng.bool(), 7.0 * rng.f64());
        let (seconds, metres) = match is_jam {
            true => (30.0 + 130.0 * rng.f64(), 10.0 + 80.0 * rng.f64()),
            false => (400.0 + 300.0 * rng.f64(), 70.0 + 80.0 * rng.f64()),
        };
        journey.noise = journey.noise.min(2.0);
        journey.go(3000.0, 15.0, heading);
        (0..30).for_each(|_| _ = journey.stand(seconds).go(metres, 2.5, heading));
        journey.go(3000.0, 15.0, heading);
        let found = all_stops(journey);
        assert_eq!(found.len(), if is_jam { 0 } else { 30 }, "{seconds} s, {metres} m: {found:?}");
    });
}

#[test]
fn an_uneven_jam_has_no_stop() {
    for_journeys(300, |journey, rng| {
        let heading = 7.0 * rng.f64();
        journey.noise = journey.noise.min(2.0);
        journey.go(3000.0, 15.0, heading);
        // No two halts share a spot. Two or three in a row often share a place, and last 5 minutes.
        for _ in 0..rng.usize(4..30) {
            journey.stand(90.0 + 150.0 * rng.f64()).go(36.0 + 20.0 * rng.f64(), 2.5, heading);
        }
        journey.go(3000.0, 15.0, heading);
        assert_eq!(all_stops(journey), []);
    });
}

#[test]
fn a_jam_with_dense_and_noisy_fixes_has_no_stop() {
    for_journeys(100, |journey, rng| {
        let heading = 7.0 * rng.f64();
        // The noise fills a spot, so that no halt fits one.
        (journey.interval, journey.noise) = ([1.0, 5.0][rng.usize(..2)], 10.5);
        journey.go(3000.0, 15.0, heading);
        for _ in 0..20 {
            journey.stand(100.0 + 100.0 * rng.f64()).go(30.0 + 20.0 * rng.f64(), 2.5, heading);
        }
        journey.go(3000.0, 15.0, heading);
        assert_eq!(all_stops(journey), []);
    });
}

#[test]
fn a_noisy_round_of_short_calls_along_one_street_is_no_queue() {
    for_journeys(100, |journey, rng| {
        let heading = 7.0 * rng.f64();
        (journey.interval, journey.noise) = ([1.0, 5.0][rng.usize(..2)], 10.5);
        journey.go(3000.0, 15.0, heading);
        let mut middles = Vec::new();
        for _ in 0..10 {
            middles.push((journey.now[0] as Micros + 190) * SECOND);
            journey.stand(380.0).go(80.0, 2.5, heading);
        }
        let found = all_stops(journey.go(3000.0, 15.0, heading));
        let is_in_a_stop = |&t: &Micros| found.iter().any(|stop| stop.span.holds(t));
        assert!(middles.iter().all(is_in_a_stop), "{found:?}");
    });
}

#[test]
fn two_stops_close_together_stay_two() {
    for_journeys(300, |journey, rng| {
        // No fix on the way can share a spot with both: its diagonal is under 28.5 m.
        let (metres, heading) = (57.0 + 3.0 * journey.noise + 40.0 * rng.f64(), 7.0 * rng.f64());
        journey.go(3000.0, 15.0, 0.0).stand(1800.0).go(metres, 2.0, heading).stand(1800.0);
        journey.go(3000.0, 15.0, 0.0);
        assert_eq!(all_stops(journey).len(), 2, "{metres} m");
    });
}

#[test]
fn two_stops_close_together_stay_two_with_a_fix_every_few_minutes() {
    for_journeys(300, |journey, rng| {
        let interval = 90.0 + 150.0 * rng.f64();
        (journey.interval, journey.noise) = (interval, journey.noise.min(2.0));
        let (metres, heading) = (57.0 + 40.0 * rng.f64(), 7.0 * rng.f64());
        journey.go(9000.0, 15.0, 0.0).stand(1800.0).go(metres, metres / interval * 1.001, heading);
        journey.stand(1800.0).go(9000.0, 15.0, 0.0);
        assert_eq!(all_stops(journey).len(), 2, "{metres} m");
    });
}

#[test]
fn an_error_that_wanders_slowly_does_not_split_a_stop() {
    for_journeys(100, |journey, rng| {
        // The error goes straight to a new value every 40 s.
        for _ in 0..180 {
            journey.go_to([(); 2].map(|()| 40.0 * rng.f64() - 20.0), 40.0);
        }
        let found = all_stops(journey);
        assert!(matches!(found[..], [stop] if stop.span.duration() == 120 * MINUTE), "{found:?}");
    });
}

#[test]
fn a_night_without_fixes_is_a_stop_on_a_short_track_too() {
    let rows = fixes(&[(0, 0.0, 0.0), (600, 6.0, 0.0), (50_000, 150.0, 0.0), (50_600, 153.0, 0.0)]);
    let track = trajectory(&rows, Settings::preset("vehicle").unwrap());
    let found = stops_in(&track, Span::ALWAYS, 5 * MINUTE);
    assert!(matches!(found[..], [night, _] if night.span.duration() > 13 * HOUR), "{found:?}");
}
