//! What only looks like a stop: slow travel, stale positions and queues.

use std::f64::consts::FRAC_PI_2;

use hotspot::calendar::{MINUTE, Micros, SECOND};
use hotspot::geometry::Span;

use crate::journey::{Journey, SIDE};
use crate::scenario::{all_stops, for_most_journeys, scenarios, seconds, stops_along, stops_in};
use crate::tracks::{fixes, planar, trajectory};

fn a_halt_in_a_slow_queue_is_found_without_the_queue() {
    for_most_journeys(200, |journey, rng| {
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

fn an_even_pace_is_no_stop_however_slow() {
    for_most_journeys(1500, |journey, rng| {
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

fn a_creep_with_dense_fixes_is_no_stop_but_a_halt_in_it_is() {
    let rows = Vec::from_iter((0..=20_000).map(|i| (10 * i, 0.2 * i as f64, 0.0)));
    assert_eq!(stops_in(&trajectory(&fixes(&rows), planar(SIDE)), Span::ALWAYS, 5 * MINUTE), []);
    for_most_journeys(60, |journey, rng| {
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

fn a_stale_position_is_no_stop_but_the_same_repeats_at_rest_are() {
    for_most_journeys(200, |journey, rng| {
        let (speed, seconds) = (3.0 + 30.0 * rng.f64(), 400.0 + 1200.0 * rng.f64());
        let (is_stale, interval) = (rng.bool(), journey.interval);
        (journey.noise, journey.settings.max_speed) = (0.0, rng.bool().then_some(100.0));
        journey.go(3000.0, speed, 1.0).stand(seconds);
        if is_stale {
            journey.go(speed * seconds, 1.001 * speed * seconds / interval, 1.0);
        }
        journey.go(3000.0, speed, 1.0);
        assert_eq!(all_stops(journey).len(), usize::from(!is_stale));
    });
}

fn a_stale_position_on_a_winding_way_is_no_stop() {
    for_most_journeys(200, |journey, rng| {
        let (speed, seconds) = (10.0 + 10.0 * rng.f64(), 400.0 + 500.0 * rng.f64());
        (journey.interval, journey.noise) = ([1.0, 5.0][rng.usize(..2)], 0.0);
        journey.settings.max_speed = rng.bool().then_some(100.0);
        // Bends and lights leave a fifth of the way that this speed would make in a line.
        let across = speed * seconds / 5.0;
        journey.go(3000.0, speed, 1.0).stand(seconds);
        journey.go(across, 1.001 * across / journey.interval, 1.0).go(3000.0, speed, 1.0);
        assert_eq!(all_stops(journey), []);
    });
}

fn exact_repeats_are_a_stop_between_slow_parking_and_a_quick_start() {
    for_most_journeys(200, |journey, rng| {
        let (speed, seconds) = (15.0 + 5.0 * rng.f64(), 360.0 + 120.0 * rng.f64());
        (journey.interval, journey.noise) = (60.0, 0.0);
        journey.go(3000.0, speed, 1.0).go(100.0, 2.0, 0.0).stand(seconds);
        // It meets a red light after the first fix of the drive.
        journey.go(59.0 * speed, speed, 1.0).go(200.0, 4.0, 1.0).go(3000.0, speed, 1.0);
        assert_eq!(all_stops(journey).len(), 1);
    });
}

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

fn a_traffic_jam_has_no_stop_but_a_round_of_calls_has_each() {
    for_most_journeys(200, |journey, rng| {
        let (is_jam, heading) = (rng.bool(), 7.0 * rng.f64());
        let (seconds, metres) = match is_jam {
            true => (30.0 + 130.0 * rng.f64(), 10.0 + 80.0 * rng.f64()),
            false => (400.0 + 300.0 * rng.f64(), 105.0 + 45.0 * rng.f64()),
        };
        journey.noise = journey.noise.min(2.0);
        journey.go(3000.0, 15.0, heading);
        (0..30).for_each(|_| _ = journey.stand(seconds).go(metres, 2.5, heading));
        journey.go(3000.0, 15.0, heading);
        let found = all_stops(journey);
        assert_eq!(found.len(), if is_jam { 0 } else { 30 }, "{seconds} s, {metres} m: {found:?}");
    });
}

fn an_uneven_jam_has_no_stop() {
    for_most_journeys(300, |journey, rng| {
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

fn a_jam_with_dense_and_noisy_fixes_has_no_stop() {
    for_most_journeys(100, |journey, rng| {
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

/// Ten calls along one street each lie in a stop, with noise that fills a spot.
fn assert_noisy_calls_are_stops(journey: &mut Journey, seconds: f64, metres: f64, heading: f64) {
    journey.noise = 10.5;
    journey.go(3000.0, 15.0, heading);
    let mut middles = Vec::new();
    for _ in 0..10 {
        middles.push((journey.now[0] + seconds / 2.0) as Micros * SECOND);
        journey.stand(seconds).go(metres, 2.5, heading);
    }
    let found = all_stops(journey.go(3000.0, 15.0, heading));
    let is_in_a_stop = |&t: &Micros| found.iter().any(|stop| stop.span.holds(t));
    assert!(middles.iter().all(is_in_a_stop), "{found:?}");
}

fn a_noisy_round_of_short_calls_along_one_street_is_no_queue() {
    for_most_journeys(100, |journey, rng| {
        let heading = 7.0 * rng.f64();
        journey.interval = [1.0, 5.0][rng.usize(..2)];
        assert_noisy_calls_are_stops(journey, 380.0, 80.0, heading);
    });
}

fn a_noisy_round_of_evenly_spaced_calls_is_no_slow_travel() {
    for_most_journeys(100, |journey, rng| {
        assert_noisy_calls_are_stops(journey, 600.0, 65.0, 7.0 * rng.f64());
    });
}

fn a_tow_of_a_few_hourly_fixes_is_one_trip_with_or_without_a_berth_at_each_end() {
    for (hours, metres) in (3..8).flat_map(|hours| [500.0, 3000.0].map(|metres| (hours, metres))) {
        for (before, after) in [(3, 3), (3, 0), (0, 3)] {
            let fix = |i: i64| (60 * i, metres * i.clamp(0, hours) as f64);
            let rows = Vec::from_iter((-before..=hours + after).map(fix));
            let berths = [(-60 * before, 0), (60 * hours, 60 * (hours + after))];
            let berths = Vec::from_iter(berths.into_iter().filter(|(from, to)| from < to));
            assert_eq!(stops_along("ship", &rows), berths, "{hours} hours of {metres} m");
        }
    }
}

fn a_few_steady_silences_after_a_drive_with_dense_fixes_are_stops() {
    // Each drive of 900 m takes 3 minutes at the preset's speed, and the rest of an edge is a call.
    let rows = [
        (-2, -1e3),
        (-1, -200.0),
        (0, 0.0),
        (60, 900.0),
        (120, 1800.0),
        (180, 2700.0),
        (181, 3500.0),
    ];
    assert_eq!(stops_along("vehicle", &rows), [(0, 57), (60, 117), (120, 177)]);
}

fn a_short_tow_is_one_trip_after_a_gap_or_a_fix_off_the_timer() {
    let tow = [(60, 3e3), (120, 6e3), (180, 9e3), (240, 9e3), (300, 9e3)];
    let after = |berth: &[i64]| {
        stops_along("ship", &Vec::from_iter(berth.iter().map(|&t| (t, 0.0)).chain(tow)))
    };
    assert_eq!(after(&[-20_000, 0]), [(180, 300)], "a gap");
    assert_eq!(after(&[-240, -180, -120, 0]), [(-240, 0), (180, 300)], "a missed fix");
    for late in [-4, 4] {
        assert_eq!(after(&[-180, -120, -60, late]), [(-180, late), (180, 300)], "a late fix");
    }
}

fn no_stop_rests_on_a_silence_that_the_object_may_have_spent_travelling() {
    // With a fix a minute, it is lost at minute 0 and found so many minutes and metres on.
    let stops = |speed: f64, minutes: i64, metres: f64| {
        let before = (-5..=0).map(|i| (i, 60.0 * i as f64 * if i < -1 { 15.0 } else { speed }));
        let after = (0..5).map(|i| (minutes + i, metres + 900.0 * i as f64));
        stops_along("vehicle", &Vec::from_iter(before.chain(after)))
    };
    assert_eq!(stops(15.0, 14, 2000.0), [], "lost at speed");
    assert_eq!(stops(15.0, 600, 2000.0), [], "lost at speed, for a night");
    assert_eq!(stops(2.0, 60, 9000.0), [], "on its way for half of the time");
    // The wait leaves a minute for each 300 m.
    assert_eq!(stops(15.0, 60, 150.0), [(0, 59)], "found close by");
    assert_eq!(stops(15.0, 600, 1500.0), [(0, 595)], "parked before its next report");
    assert_eq!(stops(2.0, 600, 6000.0), [(0, 580)], "parked, and woken late");
}

scenarios![
    no_stop_rests_on_a_silence_that_the_object_may_have_spent_travelling,
    a_halt_in_a_slow_queue_is_found_without_the_queue,
    an_even_pace_is_no_stop_however_slow,
    a_creep_with_dense_fixes_is_no_stop_but_a_halt_in_it_is,
    a_stale_position_is_no_stop_but_the_same_repeats_at_rest_are,
    a_stale_position_on_a_winding_way_is_no_stop,
    exact_repeats_are_a_stop_between_slow_parking_and_a_quick_start,
    exact_repeats_are_a_stop_if_no_edge_catches_up,
    sparse_repeats_on_the_way_are_stale_if_they_are_made_up_for_or_one_brief_beat,
    a_traffic_jam_has_no_stop_but_a_round_of_calls_has_each,
    an_uneven_jam_has_no_stop,
    a_jam_with_dense_and_noisy_fixes_has_no_stop,
    a_noisy_round_of_short_calls_along_one_street_is_no_queue,
    a_noisy_round_of_evenly_spaced_calls_is_no_slow_travel,
    a_tow_of_a_few_hourly_fixes_is_one_trip_with_or_without_a_berth_at_each_end,
    a_few_steady_silences_after_a_drive_with_dense_fixes_are_stops,
    a_short_tow_is_one_trip_after_a_gap_or_a_fix_off_the_timer,
];
