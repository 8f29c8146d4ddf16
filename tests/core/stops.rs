//! What the manual promises of stops.

use std::f64::consts::PI;

use hotspot::calendar::{HOUR, MINUTE, Micros, SECOND};
use hotspot::geometry::{Fix, Span};
use hotspot::settings::Settings;

use crate::journey::SIDE;
use crate::oracle::distance;
use crate::scenario::{
    all_stops, for_most_journeys, scenarios, seconds, stops_along, stops_in, stops_with,
};
use crate::tracks::{fixes, planar, trajectory};

fn a_brief_absence_does_not_end_a_stop_or_move_it() {
    for_most_journeys(400, |journey, rng| {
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
        let found = stops_with(journey, 5 * MINUTE, max_absence * SECOND);
        let [stop] = found[..] else { panic!("{found:?}") };
        assert!(seconds(stop.span.duration()) > journey.now[0] - 120.0, "{stop:?}");
        assert!(journey.away(stop.mean, place) < 2.0 + journey.noise, "{stop:?}");
        assert!(journey.away(stop.square.centre(), place) < 2.0 + journey.noise);
    });
}

fn absences_that_go_to_one_other_place_do_not_end_it_either() {
    for_most_journeys(200, |journey, rng| {
        let place = journey.place();
        journey.stand(400.0);
        // The halts over there are the longest of all, and are joined first.
        for _ in 0..rng.usize(2..5) {
            journey.go(900.0, 10.0, 1.0).stand(700.0 + 300.0 * rng.f64());
            journey.go_to(place, 90.0).stand(400.0);
        }
        let found = stops_with(journey, 5 * MINUTE, 30 * MINUTE);
        let [stop] = found[..] else { panic!("{found:?}") };
        assert!(journey.away(stop.mean, place) < 2.0 + journey.noise, "{stop:?}");
    });
}

fn a_longer_absence_ends_it_and_so_does_any_if_none_is_allowed() {
    for_most_journeys(200, |journey, rng| {
        let (max_absence, place) = ([0, 300][rng.usize(..2)], journey.place());
        // The time within a side of the place is not counted as absent.
        let out = 30.0 + max_absence as f64 * (0.6 + rng.f64());
        journey.stand(900.0).go(12.0 * out, 12.0, 1.0).go_to(place, out).stand(900.0);
        assert_eq!(stops_with(journey, 5 * MINUTE, max_absence * SECOND).len(), 2);
    });
}

fn each_place_has_its_stop_from_arrival_to_departure() {
    for_most_journeys(600, |journey, rng| {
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

fn a_place_that_shares_a_square_with_both_its_neighbours_has_its_stop() {
    for_most_journeys(400, |journey, rng| {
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

fn a_short_stop_with_sparse_and_noisy_fixes_is_found() {
    for_most_journeys(400, |journey, rng| {
        let (speed, heading) = (8.0 + 12.0 * rng.f64(), 7.0 * rng.f64());
        journey.settings.min_speed = journey.settings.min_speed.and(Some(5.0));
        // That is 15 m on each axis, as a standard deviation.
        (journey.interval, journey.noise) = ([96.0, 120.0][rng.usize(..2)], 26.0);
        journey.go(960.0 * speed, speed, heading).stand(480.0).go(960.0 * speed, speed, heading);
        let (found, halt) = (all_stops(journey), Span::new(959 * SECOND, 1441 * SECOND));
        assert!(matches!(found[..], [stop] if halt.contains(stop.span)), "{found:?}");
    });
}

fn a_stop_is_where_its_fixes_are() {
    let mut count = 0;
    for_most_journeys(400, |journey, rng| {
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

fn a_long_silence_between_two_places_has_no_stop_on_the_way() {
    let rows =
        fixes(&[(0, 0.0, 0.0), (600, 0.0, 0.0), (90_000, 5000.0, 0.0), (90_600, 5000.0, 0.0)]);
    for side in [SIDE, 1e-9] {
        let found = stops_in(&trajectory(&rows, planar(side)), Span::ALWAYS, 0);
        let found = Vec::from_iter(found.iter().map(|stop| (stop.span.duration(), stop.mean.x)));
        assert_eq!(found, [(600 * SECOND, 0.0), (600 * SECOND, 5000.0)]);
    }
}

fn noise_wider_than_a_rest_still_gives_one_stop() {
    for_most_journeys(200, |journey, rng| {
        journey.go(1000.0, 10.0, 0.0);
        journey.noise = 20.0 + 25.0 * rng.f64();
        journey.stand(3600.0).go(1000.0, 10.0, 0.0);
        let found = all_stops(journey);
        assert!(matches!(found[..], [stop] if stop.span.duration() > 55 * MINUTE), "{found:?}");
    });
}

fn wide_noise_is_standing_at_any_side_and_min_duration() {
    for_most_journeys(100, |journey, rng| {
        let (side, least) = [(SIDE, 20 * SECOND), (SIDE, MINUTE), (500.0, HOUR)][rng.usize(..3)];
        (journey.interval, journey.noise) = (1.0, side / 5.0);
        journey.stand(7200.0).settings.side = side;
        let found = stops_with(journey, least, 5 * MINUTE);
        assert!(matches!(found[..], [stop] if stop.span.duration() == 2 * HOUR), "{found:?}");
    });
}

fn a_parked_vehicle_with_noise_has_no_trip() {
    for_most_journeys(200, |journey, rng| {
        journey.noise = 5.0 + 15.0 * rng.f64();
        let end = (journey.stand(3600.0).now[0] * 1e6) as Micros;
        let found = all_stops(journey);
        assert!(matches!(found[..], [stop] if stop.span == Span::new(0, end)), "{found:?}");
    });
}

fn a_short_stop_nearby_at_either_end_of_the_track_is_its_own() {
    for_most_journeys(100, |journey, rng| {
        let mut seconds = [3600.0, 310.0 + 60.0 * rng.f64()];
        rng.shuffle(&mut seconds);
        journey.noise = journey.noise.min(2.0);
        journey.stand(seconds[0]).go(105.0 + 25.0 * rng.f64(), 5.0, 7.0 * rng.f64());
        assert_eq!(all_stops(journey.stand(seconds[1])).len(), 2);
    });
}

fn one_wild_fix_does_not_split_a_stop() {
    for_most_journeys(200, |journey, rng| {
        let (place, wild) = (journey.place(), [200.0 * 500_f64.powf(rng.f64()), 0.0]);
        let interval = 10.0 + 280.0 * rng.f64();
        journey.interval = interval;
        journey.stand(3600.0).go_to(wild, interval).go_to(place, interval).stand(3600.0);
        let found = all_stops(journey);
        let [stop] = found[..] else { panic!("{found:?}") };
        assert!(journey.away(stop.mean, place) < 1.0 + journey.noise, "{stop:?}");
    });
}

fn one_sparse_fix_less_than_a_side_off_does_not_split_a_stop() {
    for_most_journeys(300, |journey, rng| {
        let (place, interval) = (journey.place(), 90.0 + 200.0 * rng.f64());
        (journey.interval, journey.noise) = (interval, journey.noise.min(2.0));
        let (metres, heading) = (SIDE * rng.f64(), 7.0 * rng.f64());
        journey.stand(3600.0).go(metres, metres / interval * 1.001, heading);
        journey.go_to(place, interval).stand(3600.0);
        assert_eq!(all_stops(journey).len(), 1, "{metres} m");
    });
}

fn a_sparse_fix_that_is_a_little_off_is_no_absence_and_does_not_end_a_stop_early() {
    let rows = [(-12, 0.0), (-8, 0.5), (-4, 0.0), (0, 70.0), (4, 0.5), (8, 2e3), (12, 4e3)];
    assert_eq!(stops_along("vehicle", &rows), [(-12, 4)]);
    let rows = (-10..=10).map(|i| (200 * i, if i == 0 { 70.0 } else { 0.5 * (i % 2) as f64 }, 0.0));
    let track = trajectory(&fixes(&Vec::from_iter(rows)), Settings::preset("vehicle").unwrap());
    assert_eq!(stops_in(&track, Span::ALWAYS, 0).len(), 1);
}

fn a_single_good_fix_after_one_that_is_off_belongs_to_the_stop() {
    let parked = [(-12, 0.0), (-8, 0.5), (-4, 0.0), (0, 70.0), (4, 0.5)];
    let then = |rows: &[(i64, f64)]| stops_along("vehicle", &[&parked, rows].concat());
    assert_eq!(then(&[(8, 70.0), (12, 0.0), (16, 0.5), (20, 0.0)]), [(-12, 20)]);
    // The 300 m take a minute at the preset's speed, so it leaves just after minute 7.
    assert_eq!(then(&[(8, 300.0), (12, 4e3)]), [(-12, 7)]);
}

fn many_sparse_fixes_that_are_off_do_not_split_a_stop() {
    for_most_journeys(300, |journey, rng| {
        let (place, interval) = (journey.place(), 90.0 + 200.0 * rng.f64());
        (journey.interval, journey.noise) = (interval, journey.noise.min(2.0));
        journey.stand(12.0 * interval);
        for _ in 0..10 {
            let (metres, heading) = (0.9 * SIDE * rng.f64(), 7.0 * rng.f64());
            journey.go(metres, metres / interval * 1.001, heading).go_to(place, interval);
            (0..rng.u8(..3)).for_each(|_| _ = journey.stand(interval));
        }
        let found = all_stops(journey.stand(3600.0));
        assert_eq!(found.len(), 1, "{interval} s: {found:?}");
    });
}

fn one_fix_after_a_short_gap_may_be_wild_too() {
    let parked = |from: i64| (0..=10).map(move |minute| (from + 60 * minute, 0.0, 0.0));
    let rows = Vec::from_iter(parked(0).chain([(870, 2e3, 0.0)]).chain(parked(1050)));
    let track = trajectory(&fixes(&rows), Settings { max_gap: Some(3 * MINUTE), ..planar(SIDE) });
    // The gap of four and a half minutes is the only absence.
    let found = stops_in(&track, Span::ALWAYS, 5 * MINUTE);
    assert!(matches!(found[..], [stop] if stop.span == track.span()), "{found:?}");
}

fn two_far_fixes_over_max_absence_apart_end_a_stop() {
    for (preset, side) in [("ais", 500.0), ("vehicle", 100.0), ("animal", 100.0)] {
        let standing = |from: i64| (0..6).map(move |i| (from + 2 * i, 0.0));
        let away = [(12, 2.2 * side), (18, 4.0 * side)];
        let rows = Vec::from_iter(standing(0).chain(away).chain(standing(21)));
        let stops = stops_along(preset, &rows);
        let is_home = |&&(start, end): &&(i64, i64)| end <= 12 || start >= 18;
        assert_eq!(stops.iter().filter(is_home).count(), 2, "{preset}: {stops:?}");
    }
}

fn a_round_trip_with_a_few_sparse_fixes_counts_its_way_out_and_back() {
    let around = |away: &[(i64, f64)]| {
        let berth = |from: i64| [0, 5, 10].map(|minute| (from + minute, 0.0));
        stops_along("ais", &[&berth(0), away, &berth(26)].concat())
    };
    // Both long edges are too fast for a wait, so the ship is away from minute 10 to 26.
    assert_eq!(around(&[(16, 1300.0), (18, 2100.0), (19, 2400.0)]), [(0, 10), (26, 36)]);
    assert_eq!(around(&[(18, 2100.0), (19, 2400.0)]), [(0, 10), (26, 36)]);
    assert_eq!(around(&[(18, 2100.0)]), [(0, 36)], "one fix may be wild");
    let wild = [(15, 0.0), (16, 2100.0), (17, 2400.0), (18, 0.0), (22, 0.0)];
    assert_eq!(around(&wild), [(0, 36)], "two wild fixes take only three minutes");
}

fn an_error_that_wanders_slowly_does_not_split_a_stop() {
    for_most_journeys(100, |journey, rng| {
        // The error goes straight to a new value every 40 s.
        for _ in 0..180 {
            journey.go_to([(); 2].map(|()| 40.0 * rng.f64() - 20.0), 40.0);
        }
        let found = all_stops(journey);
        assert!(matches!(found[..], [stop] if stop.span.duration() == 120 * MINUTE), "{found:?}");
    });
}

fn a_night_without_fixes_is_a_stop_on_a_short_track_too() {
    let rows = fixes(&[(0, 0.0, 0.0), (600, 6.0, 0.0), (50_000, 150.0, 0.0), (50_600, 153.0, 0.0)]);
    let track = trajectory(&rows, Settings::preset("vehicle").unwrap());
    let found = stops_in(&track, Span::ALWAYS, 5 * MINUTE);
    assert!(matches!(found[..], [night, _] if night.span.duration() > 13 * HOUR), "{found:?}");
}

fn a_halt_that_shifts_within_a_side_is_one_stop() {
    for_most_journeys(200, |journey, rng| {
        journey.interval *= 2.0;
        journey.go(3000.0, 15.0, 0.0).stand(600.0).go(
            10.0 + 48.0 * rng.f64(),
            2.0,
            7.0 * rng.f64(),
        );
        let found = all_stops(journey.stand(600.0).go(3000.0, 15.0, 0.0));
        assert!(matches!(found[..], [stop] if stop.span.duration() > 19 * MINUTE), "{found:?}");
    });
}

fn a_shift_within_a_side_between_sparse_fixes_is_no_trip() {
    for metres in [90.0, 250.0, 450.0] {
        let east = |i: i64| if i > 10 { metres } else { 0.0 } + (i * 7 % 10) as f64;
        let rows = Vec::from_iter((0..=20).map(|i| (22 * i, east(i))));
        assert_eq!(stops_along("ais", &rows), [(0, 440)], "{metres} m");
    }
}

fn a_long_change_of_berths_is_a_trip_but_a_drift_is_none() {
    // An hour at one berth, 400 m in so many minutes, and an hour at the next.
    let stops = |minutes: i64| {
        let east = |i: i64| 400.0 * i.clamp(0, minutes) as f64 / minutes as f64;
        stops_along("ais", &Vec::from_iter((-60..=minutes + 60).map(|i| (i, east(i)))))
    };
    assert_eq!(stops(3), [(-60, 63)]);
    assert_eq!(stops(8), [(-60, 0), (8, 68)]);
    // This one takes as long, but covers only 100 m.
    let drift = (-60..=68).map(|i: i64| (i, 12.5 * i.clamp(0, 8) as f64));
    assert_eq!(stops_along("ais", &Vec::from_iter(drift)), [(-60, 68)]);
}

fn a_slow_shift_of_under_half_an_hour_is_no_trip() {
    let east = |i: i64| 16.0 * i.clamp(0, 25) as f64;
    let rows = Vec::from_iter((-60..=85).map(|i| (i, east(i))));
    assert_eq!(stops_along("ais", &rows), [(-60, 85)]);
}

fn a_slow_swing_to_the_other_side_of_the_anchor_is_no_trip() {
    // Six hours on each side, and half a turn on 220 m of chain in the 39 minutes between them.
    for minutes in [3, 4, 12] {
        let angle = |i: i64| PI * (minutes * i).clamp(0, 39) as f64 / 39.0;
        let fix = |i: i64| (60 * minutes * i, 220.0 * angle(i).cos(), 220.0 * angle(i).sin());
        let rows = fixes(&Vec::from_iter((-360 / minutes..=396 / minutes).map(fix)));
        let track = trajectory(&rows, Settings::preset("ais").unwrap());
        let found = stops_in(&track, Span::ALWAYS, 5 * MINUTE);
        assert!(matches!(found[..], [stop] if stop.span == track.span()), "{minutes}: {found:?}");
    }
}

fn a_device_that_wakes_with_a_wild_position_for_a_while_has_not_moved() {
    // Between two silences of 20 minutes, it gives three fixes that are 150 m off.
    let burst = |start: i64, count: i64, x: f64| (0..count).map(move |i| (start + 10 * i, x, 0.0));
    let rows = burst(0, 60, 0.0).chain(burst(1800, 3, 150.0)).chain(burst(3000, 60, 0.0));
    let track = trajectory(&fixes(&Vec::from_iter(rows)), Settings::preset("person").unwrap());
    let found = stops_in(&track, Span::ALWAYS, 5 * MINUTE);
    assert!(matches!(found[..], [stop] if stop.span == track.span()), "{found:?}");
}

fn a_brief_rest_close_by_belongs_to_the_stop_before_it() {
    // Ten minutes at a shop, and two at a stall 60 m on.
    let rows = [(-2, -160.0), (-1, -80.0)].into_iter().chain((0..=10).map(|i| (i, 0.0)));
    let rows = rows.chain([(11, 60.0), (12, 60.0), (13, 60.0), (14, 140.0), (15, 220.0)]);
    assert_eq!(stops_along("person", &Vec::from_iter(rows)), [(0, 13)]);
}

fn lone_sparse_fixes_a_few_sides_off_do_not_split_a_stop() {
    for metres in [150.0, 400.0, 800.0] {
        let east = |i: i64| if i % 13 == 9 { metres } else { (i * 7 % 10) as f64 };
        let rows = Vec::from_iter((0..=60).map(|i| (10 * i, east(i))));
        assert_eq!(stops_along("person", &rows), [(0, 600)], "{metres} m");
    }
}

fn an_hour_between_tall_buildings_is_standing() {
    for_most_journeys(100, |journey, rng| {
        // The error is the sum of the last 48 shakes, which is 20 m as a standard deviation.
        let shakes = Vec::from_iter((0..3648).map(|_| [(); 2].map(|()| 10.0 * (rng.f64() - 0.5))));
        (journey.interval, journey.noise) = (4.0, 0.0);
        for last in shakes.windows(48).step_by(4) {
            journey.go_to([0, 1].map(|axis| last.iter().map(|shake| shake[axis]).sum()), 4.0);
        }
        let found = all_stops(journey);
        let time: Micros = found.iter().map(|stop| stop.span.duration()).sum();
        assert!(found.len() <= 2 && time >= 48 * MINUTE, "{found:?}");
    });
}

fn a_ship_that_swings_round_its_anchor_has_one_stop() {
    for minutes in [1, 3, 10] {
        let angle = |i: i64| (minutes * i) as f64 / 118.0;
        let fix = |i: i64| (60 * minutes * i, 150.0 * angle(i).cos(), 150.0 * angle(i).sin());
        let rows = fixes(&Vec::from_iter((0..=1440 / minutes).map(fix)));
        let track = trajectory(&rows, Settings::preset("ship").unwrap());
        let found = stops_in(&track, Span::ALWAYS, 5 * MINUTE);
        assert!(matches!(found[..], [stop] if stop.span.duration() >= 1430 * MINUTE), "{found:?}");
    }
}

scenarios![
    a_halt_that_shifts_within_a_side_is_one_stop,
    a_shift_within_a_side_between_sparse_fixes_is_no_trip,
    a_long_change_of_berths_is_a_trip_but_a_drift_is_none,
    a_slow_shift_of_under_half_an_hour_is_no_trip,
    a_slow_swing_to_the_other_side_of_the_anchor_is_no_trip,
    a_device_that_wakes_with_a_wild_position_for_a_while_has_not_moved,
    a_brief_rest_close_by_belongs_to_the_stop_before_it,
    lone_sparse_fixes_a_few_sides_off_do_not_split_a_stop,
    an_hour_between_tall_buildings_is_standing,
    a_ship_that_swings_round_its_anchor_has_one_stop,
    a_brief_absence_does_not_end_a_stop_or_move_it,
    absences_that_go_to_one_other_place_do_not_end_it_either,
    a_longer_absence_ends_it_and_so_does_any_if_none_is_allowed,
    each_place_has_its_stop_from_arrival_to_departure,
    a_place_that_shares_a_square_with_both_its_neighbours_has_its_stop,
    a_short_stop_with_sparse_and_noisy_fixes_is_found,
    a_stop_is_where_its_fixes_are,
    a_long_silence_between_two_places_has_no_stop_on_the_way,
    noise_wider_than_a_rest_still_gives_one_stop,
    wide_noise_is_standing_at_any_side_and_min_duration,
    a_parked_vehicle_with_noise_has_no_trip,
    a_short_stop_nearby_at_either_end_of_the_track_is_its_own,
    one_wild_fix_does_not_split_a_stop,
    one_sparse_fix_less_than_a_side_off_does_not_split_a_stop,
    a_sparse_fix_that_is_a_little_off_is_no_absence_and_does_not_end_a_stop_early,
    a_single_good_fix_after_one_that_is_off_belongs_to_the_stop,
    many_sparse_fixes_that_are_off_do_not_split_a_stop,
    one_fix_after_a_short_gap_may_be_wild_too,
    two_far_fixes_over_max_absence_apart_end_a_stop,
    a_round_trip_with_a_few_sparse_fixes_counts_its_way_out_and_back,
    an_error_that_wanders_slowly_does_not_split_a_stop,
    a_night_without_fixes_is_a_stop_on_a_short_track_too,
];
