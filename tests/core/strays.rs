//! The rule for strays, and what becomes of their marks.

use std::ops::Range;

use fastrand::Rng;
use hotspot::build::{merge, reindex, slice};
use hotspot::calendar::{DAY, MINUTE, Micros, SECOND};
use hotspot::exchange::{binary, text};
use hotspot::fleet::Setup;
use hotspot::format::Trajectory;
use hotspot::geometry::{Fix, Span};
use hotspot::query::{self, Rule, State, equal};
use hotspot::search::hotspot_of_chunks;
use hotspot::settings::Settings;

use crate::exchange::to_text;
use crate::fleet::memory::Memory;
use crate::journey::{Journey, for_journeys};
use crate::stand_ins::OutputOnly;
use crate::tracks::{fixes, open, trajectory};

fn vehicle() -> Settings {
    Settings::preset("vehicle").unwrap()
}

fn strays(trajectory: &Trajectory) -> Vec<Fix> {
    trajectory.strays(Span::ALWAYS).unwrap()
}

/// The strays that a fleet ends up with, when the fixes come in batches of any size.
fn strays_of_a_fleet(mut fixes: &[Fix], settings: Settings, rng: &mut Rng) -> Vec<Fix> {
    let setup = Setup::new(settings, [5 * MINUTE; 2], None).unwrap();
    let (store, most) = (Memory::default(), fixes.len() / 4);
    while !fixes.is_empty() {
        let new = fixes.split_off(..rng.usize(1..most).min(fixes.len())).unwrap();
        store.change(Span::new(new[0].t, new[new.len() - 1].t), new, Micros::MAX, &setup);
    }
    store.strays.borrow().values().copied().collect()
}

/// The stops of a trajectory, and the distance of its trips.
fn diary(trajectory: &Trajectory) -> (Vec<Span>, f64) {
    let rule = Rule::new(*trajectory.settings(), 5 * MINUTE, 5 * MINUTE).unwrap();
    let (mut stops, mut distance) = (Vec::new(), 0.0);
    for row in query::timeline(trajectory, Span::ALWAYS, &rule, None).unwrap() {
        match row.kind {
            State::Stop => stops.push(row.span),
            State::Trip => distance += row.distance,
            State::Gap => panic!("{row:?}"),
        }
    }
    (stops, distance)
}

/// Parks, drives straight for half an hour, and parks. Returns the numbers of the drive's fixes.
fn commute(journey: &mut Journey, rng: &mut Rng) -> Range<usize> {
    journey.settings = Settings { srid: journey.settings.srid, ..vehicle() };
    let (speed, heading) = (5.0 + 20.0 * rng.f64(), 7.0 * rng.f64());
    let start = journey.stand(1200.0).fixes().len();
    let end = journey.go(1800.0 * speed, speed, heading).fixes().len();
    journey.stand(1200.0);
    start..end
}

/// Makes some fixes false, in the way that `kind` names, and returns their numbers.
fn spoil(
    kind: &str,
    fixes: &mut [Fix],
    drive: Range<usize>,
    journey: &Journey,
    rng: &mut Rng,
) -> Vec<usize> {
    let (count, interval) = (fixes.len(), journey.interval);
    let metre = if journey.settings.is_lonlat() { 1.0 / 111_000.0 } else { 1.0 };
    let anywhere = |length: usize, rng: &mut Rng| {
        let start = rng.usize(12..count - 12 - length);
        start..start + length
    };
    let mut displace = |run: Range<usize>, metres: f64| {
        fixes[run.clone()].iter_mut().for_each(|fix| fix.y += metres * metre);
        Vec::from_iter(run)
    };
    let far = 20_000.0 + 200_000.0 * rng.f64();
    match kind {
        "spike" => displace(anywhere(rng.usize(1..=3), rng), far),
        "possible spike" => {
            let at = rng.usize(3..drive.start - 5);
            displace(at..at + 1, 150.0 + 20.0 * interval)
        }
        "mast" => {
            (rng.usize(3..9)..count - 3).step_by(7).flat_map(|i| displace(i..i + 1, far)).collect()
        }
        "jamming" => {
            let start = drive.start + rng.usize(2..drive.len() / 2);
            displace(start..start + drive.len() / 3, far)
        }
        "jamming twice" => {
            let length = (300.0 / interval) as usize;
            let start = drive.start + rng.usize(2..length);
            let again = start + length + rng.usize(4..length);
            [start, again].into_iter().flat_map(|i| displace(i..i + length, far)).collect()
        }
        "first" => displace(0..1, far),
        "last" => displace(count - 1..count, far),
        "reset clock" => {
            let run = 0..rng.usize(1..=3);
            fixes[run.clone()].iter_mut().for_each(|fix| fix.t -= 20 * 365 * DAY);
            run.collect()
        }
        "stale" => {
            let length = (rng.f64() * 200.0 / interval + 60.0 / interval) as usize;
            let start = rng.usize(drive.start + 3..drive.end - 3 - length);
            let frozen = fixes[start - 1].point();
            fixes[start..start + length].iter_mut().for_each(|fix| *fix = frozen.at(fix.t));
            (start..start + length).collect()
        }
        _ => unreachable!(),
    }
}

#[test]
fn each_kind_of_stray_is_left_out_of_a_journey_and_nothing_else() {
    let kinds = [
        "spike",
        "possible spike",
        "mast",
        "jamming",
        "jamming twice",
        "first",
        "last",
        "reset clock",
        "stale",
    ];
    for_journeys(60, |journey, rng| {
        journey.noise = journey.noise.min(0.2 * journey.interval);
        let drive = commute(journey, rng);
        let (stops, distance) = diary(&trajectory(&journey.fixes(), journey.settings));
        assert_eq!(stops.len(), 2);
        for kind in kinds {
            let mut fixes = journey.fixes();
            let false_ones = spoil(kind, &mut fixes, drive.clone(), journey, rng);
            let spoilt = trajectory(&fixes, journey.settings);
            assert!(strays(&spoilt).iter().eq(false_ones.iter().map(|&i| &fixes[i])), "{kind}");
            assert_eq!(spoilt.recorded().unwrap(), fixes);
            assert_eq!(strays_of_a_fleet(&fixes, journey.settings, rng), strays(&spoilt), "{kind}");

            // An arrival or a departure is known only as well as the fixes that are left tell it.
            let lost = if kind == "mast" { 1 } else { false_ones.len() };
            let slack = ((lost + 2) as f64 * journey.interval + 30.0) as i64 * SECOND;
            let (found, length) = diary(&spoilt);
            assert_eq!(found.len(), 2, "{kind}: {found:?}");
            for (found, stop) in found.iter().zip(&stops) {
                let errors = [found.start - stop.start, found.end - stop.end];
                assert!(errors.iter().all(|error| error.abs() <= slack), "{kind}: {errors:?}");
            }
            assert!((length / distance - 1.0).abs() < 0.01, "{kind}: {length} for {distance}");
        }
    });
}

#[test]
fn a_clean_journey_has_no_stray_however_it_turns_and_however_sparse_its_fixes_are() {
    for_journeys(400, |journey, rng| {
        let (name, top_speed) =
            [("vehicle", 35.0), ("person", 250.0), ("ship", 12.0)][rng.usize(..3)];
        journey.settings =
            Settings { srid: journey.settings.srid, ..Settings::preset(name).unwrap() };
        journey.interval = [1.0, 10.0, 60.0, 300.0, 1800.0][rng.usize(..5)];
        // A flight from the north could pass the pole.
        journey.settings.srid *= i32::from(top_speed < 100.0);
        // An exact repeat before a faster edge cannot be told from a stale one.
        journey.noise += 1.0;
        for _ in 0..10 {
            let (speed, heading) = (1.0 + (top_speed - 1.0) * rng.f64(), 7.0 * rng.f64());
            let (back, seconds) = (journey.place(), 20.0 + 900.0 * rng.f64());
            match rng.u8(..4) {
                0 => journey.stand(seconds),
                1 => journey.fall_silent(10.0 * seconds),
                // There and back, with one fix at the far end if they are sparse.
                2 => journey
                    .go(speed.min(10.0) * (seconds + 40.0), speed.min(10.0), heading)
                    .go_to(back, seconds + 40.0),
                _ => journey.go(speed * (seconds + 40.0 * speed), speed, heading),
            };
        }
        let fixes = journey.fixes();
        if let Some(stray) = strays(&trajectory(&fixes, journey.settings)).first() {
            let at = fixes.partition_point(|fix| fix.t < stray.t);
            panic!("{stray:?} in {:?}", &fixes[at.saturating_sub(3)..fixes.len().min(at + 4)]);
        }
    });
}

#[test]
fn a_u_turn_at_speed_is_no_stray() {
    for (interval, speed) in [(10, 30.0), (60, 30.0), (600, 35.0)] {
        let x = |i: i64| speed * (interval * (10 - (i - 10).abs())) as f64;
        let rows = Vec::from_iter((0..=20).map(|i| (i * interval, x(i), 0.0)));
        assert_eq!(strays(&trajectory(&fixes(&rows), vehicle())), []);
    }
}

#[test]
fn of_two_tracks_under_one_id_one_is_kept() {
    for run in [1, 2, 5, 40] {
        let y = |i: i64| (800_000 * (i / run % 2)) as f64;
        let rows = Vec::from_iter((0..=30 * run).map(|i| (5 * i, 50.0 * i as f64, y(i))));
        let path = trajectory(&fixes(&rows), vehicle()).fixes().unwrap();
        assert!(path.iter().eq(fixes(&rows).iter().filter(|fix| fix.y == 0.0)), "runs of {run}");
    }
}

#[test]
fn a_position_that_a_device_is_stuck_on_loses_to_the_drive() {
    for way in [-1, 1] {
        let rows =
            Vec::from_iter((0..=180).map(|i| (10 * i, (way * 140 * i * (1 - i % 2)) as f64, 0.0)));
        let path = trajectory(&fixes(&rows), vehicle()).fixes().unwrap();
        let later = path.iter().filter(|fix| fix.t >= 300 * SECOND);
        assert!(later.eq(fixes(&rows)[30..].iter().step_by(2)), "{path:?}");
    }
}

#[test]
fn a_scrap_between_two_impossible_edges_makes_no_trip() {
    // It stands, hops 5 km, covers 200 m in 2 s, hops 5 km on, and stands there.
    let x = |i: i64| match i {
        ..50 => 0.0,
        50..53 => 100.0 * i as f64,
        _ => 10_000.0,
    };
    let rows = fixes(&Vec::from_iter((0..100).map(|i| (i, x(i), 0.0))));
    assert_eq!(strays(&trajectory(&rows, vehicle())), rows[50..53]);
    // A few sparse fixes are a scrap for longer than a minute.
    let x = |i: i64| 100.0 * i as f64 + 9000.0 * f64::from(u8::from(i >= 50) + u8::from(i >= 54));
    let rows = fixes(&Vec::from_iter((0..100).map(|i| (30 * i, x(i), 0.0))));
    assert_eq!(strays(&trajectory(&rows, vehicle())), rows[50..54]);
    let flight = fixes(&Vec::from_iter((0..100).map(|i| (10 * i, 2500.0 * i as f64, 0.0))));
    assert_eq!(strays(&trajectory(&flight, vehicle())), []);
}

#[test]
fn the_fixes_before_a_hop_are_stale_for_as_long_as_it_takes_at_an_ordinary_speed() {
    // A phone stands, is found 4 km away 30 s later, and stands there. That takes 100 s at 40 m/s.
    let person = Settings::preset("person").unwrap();
    let x = |i: i64| (if i < 50 { 0 } else { 4000 } + i % 3) as f64;
    let rows = fixes(&Vec::from_iter((0..100).map(|i| (30 * i, x(i), 0.0))));
    assert_eq!(strays(&trajectory(&rows, person)), rows[47..50]);
    assert_eq!(strays_of_a_fleet(&rows, person, &mut Rng::with_seed(1)), rows[47..50]);
    // So is a first fix that the phone had cached.
    assert_eq!(strays(&trajectory(&rows[49..], person)), rows[49..50]);
    // An aircraft that takes off goes on, and one that lands was on its way.
    for x in [|i: i64| 4000 * (i - 50).max(0), |i: i64| 4000 * i.min(50)] {
        let rows = Vec::from_iter((0..100).map(|i| (30 * i, (x(i) + i % 3) as f64, 0.0)));
        assert_eq!(strays(&trajectory(&fixes(&rows), person)), []);
    }
}

/// Fixes along a line, from the seconds and metres of each edge.
fn along(legs: &[&[(i64, f64)]]) -> Vec<Fix> {
    let mut rows = vec![(0, 0.0, 0.0)];
    for (seconds, metres) in legs.concat() {
        let (t, x, _) = rows[rows.len() - 1];
        rows.push((t + seconds, x + metres, 0.0));
    }
    fixes(&rows)
}

fn strays_under(preset: &str, fixes: &[Fix]) -> Vec<Fix> {
    let settings = Settings::preset(preset).unwrap();
    let found = strays(&trajectory(fixes, settings));
    assert_eq!(strays_of_a_fleet(fixes, settings, &mut Rng::with_seed(1)), found);
    found
}

#[test]
fn a_phone_that_boards_a_flight_or_a_train_loses_no_fix() {
    let stand = [(60, 3.0), (60, -3.0)].repeat(10);
    let ways: [(&str, &[(i64, f64)]); 6] = [
        ("next seen at another airport", &[(7200, 1.5e6)]),
        ("a short flight", &[(1200, 200e3)]),
        ("a train, at each station", &[(300, 15e3), (300, 18e3), (300, 15e3)]),
        ("a train, silent after its first edge", &[(120, 5400.0), (36_000, 30e3)]),
        ("a flight, off for a day after take-off", &[(120, 10e3), (86_400, 800e3)]),
        ("a flight, each fix sent twice", &[(300, 36e3), (1, 0.0), (300, 70e3), (1, 0.0)]),
    ];
    for (name, way) in ways {
        assert_eq!(strays_under("person", &along(&[&stand, way, &stand])), [], "{name}");
    }
}

#[test]
fn a_fast_train_or_a_flight_has_no_stray_whichever_of_its_fixes_are_heard() {
    for_journeys(300, |journey, rng| {
        journey.settings = Settings::preset("person").unwrap();
        (journey.interval, journey.noise) = (1.0, journey.noise + 1.0);
        // The top speed, and what it gains in a second.
        let (top, gain) = [(85.0, 0.7), (250.0, 1.0)][rng.usize(..2)];
        for _ in 0..3 {
            journey.stand(60.0 + 1200.0 * rng.f64());
            let seconds = rng.u32(600..3000);
            for second in 1..seconds {
                let speed = f64::min(gain * f64::from(second.min(seconds - second)), top);
                journey.go(speed, speed, 0.0);
            }
        }
        let (all, interval) = (journey.stand(600.0).fixes(), [10, 60, 120, 300][rng.usize(..4)]);
        let heard = Vec::from_iter(all.into_iter().step_by(interval).filter(|_| rng.u8(..3) > 0));
        assert_eq!(strays(&trajectory(&heard, journey.settings)), [], "every {interval} s");
    });
}

#[test]
fn a_u_turn_between_two_silences_is_no_stray() {
    let stand = [(30, 1.0), (30, -1.0)].repeat(10);
    let errand = [(3000, 310.0), (31, 310.0), (31, -310.0), (31, -310.0), (3000, 1.0)];
    assert_eq!(strays_under("vehicle", &along(&[&stand, &errand, &stand])), []);
}

#[test]
fn a_stretch_that_leads_nowhere_back_is_false_if_its_leaps_would_take_longer() {
    // A moored ship seems to sail for 40 minutes, far from where it was and from where it is next.
    let (moored, sails) = ([(180, 1.0), (180, -1.0)].repeat(30), [(120, 2400.0); 20]);
    let rows = along(&[&moored, &[(90, 300e3)], &sails, &[(90, 200e3)], &moored]);
    assert_eq!(strays_under("ais", &rows), rows[61..82]);
    // At 40 m/s, 20 km take only 8 minutes.
    let rows = along(&[&moored, &[(90, 300e3)], &sails, &[(90, 20e3)], &moored]);
    assert_eq!(strays_under("ais", &rows), []);
}

#[test]
fn scraps_and_ends_never_take_the_whole_path() {
    let (leap, step) = ((1, 9000.0), (1, 1.0));
    let rows = along(&[&[leap, step, leap, step, leap]]);
    assert_eq!(strays(&trajectory(&rows, vehicle())), [rows[0], rows[5]]);
}

#[test]
fn a_single_repeat_right_before_a_lone_fast_edge_was_cached() {
    let (stand, drift) = ([(360, 9.0), (360, -9.0)].repeat(10), [(360, 400.0), (360, 0.0)]);
    let rows = along(&[&stand, &drift, &[(180, 1800.0)], &stand]);
    assert_eq!(strays_under("ais", &rows), [rows[22]]);
    // On its beat, or with more travel after it, the edge may well follow a true halt.
    for way in [&[(360, 3600.0)][..], &[(180, 1800.0); 2]] {
        assert_eq!(strays_under("ais", &along(&[&stand, &drift, way, &stand])), []);
    }
}

#[test]
fn a_far_fix_among_sparse_and_noisy_ones_is_wild() {
    let rest = |noise: f64| [(3000, noise), (5000, -noise)].repeat(10);
    let errand = |noise, way: [(i64, f64); 2]| along(&[&rest(noise), &way, &rest(noise)]);
    let dash_and_crawl = [(6000, 90e3), (22_000, -90e3)];
    let rows = errand(800.0, dash_and_crawl);
    assert_eq!(strays_under("animal", &rows), [rows[21]]);
    // A bird with a good receiver, one whose tag keeps its beat, a lorry, and a phone that flies.
    assert_eq!(strays_under("animal", &errand(20.0, dash_and_crawl)), []);
    assert_eq!(strays_under("animal", &errand(800.0, [(6000, 90e3), (6000, -90e3)])), []);
    assert_eq!(strays_under("vehicle", &errand(800.0, [(4500, 90e3), (22_000, -90e3)])), []);
    assert_eq!(strays_under("person", &errand(800.0, [(6000, 900e3), (22_000, -900e3)])), []);
}

#[test]
fn an_edge_that_is_still_impossible_is_a_gap_at_every_side() {
    // 100 units a second allow 1000 in 10 s, and a side more.
    for (step, is_gap) in [(1100.0, false), (1101.0, true)] {
        let x = |i: i64| if i < 5 { 0.0 } else { step };
        let rows = Vec::from_iter((0..10).map(|i| (10 * i, x(i), 0.0)));
        let whole = trajectory(&fixes(&rows), vehicle());
        // The edge that is possible is a hop, which takes 25 s at an ordinary speed.
        let stale = if is_gap { vec![] } else { fixes(&rows[3..5]) };
        assert_eq!((whole.header().gaps, strays(&whole)), (is_gap, stale));
        let stay = query::hotspot(&whole, Span::ALWAYS, Some(5000.0)).unwrap().unwrap();
        assert_eq!(stay.span.duration(), if is_gap { 40 * SECOND } else { 90 * SECOND });
    }
}

/// Parked, with a fix every 10 s, of which every third from the 30th on lies far off.
fn spiked(count: i64) -> Vec<Fix> {
    let x = |i: i64| if i >= 30 && i % 3 == 0 { 90_000.0 } else { (i % 3) as f64 };
    fixes(&Vec::from_iter((0..count).map(|i| (10 * i, x(i), 0.0))))
}

#[test]
fn input_and_slices_keep_the_marks() {
    let whole = trajectory(&spiked(1001), vehicle());
    whole.check().unwrap();
    assert_eq!(strays(&whole).len(), 324);
    let (written, sent) = (to_text(&whole), binary::write(&whole).unwrap());
    for value in [text::read(&written, &OutputOnly), binary::read(&sent)] {
        assert!(equal(&open(value.unwrap()), &whole).unwrap());
    }
    let unmarked = open(text::read(&written.replace("STRAY ", ""), &OutputOnly).unwrap());
    assert_eq!((strays(&unmarked), unmarked.header().gaps), (vec![], true));
    assert!(equal(&open(reindex(&unmarked, vehicle()).unwrap()), &whole).unwrap());

    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let start = rng.i64(0..1000) * 10 * SECOND + 1;
        let window = Span::new(start, start + rng.i64(0..500) * 10 * SECOND);
        let part = open(slice(&whole, window).unwrap().unwrap());
        assert!(strays(&part).iter().eq(strays(&whole).iter().filter(|fix| window.holds(fix.t))));
    }
}

#[test]
fn input_refuses_marks_that_cannot_be() {
    for (settings, second, fault) in [
        ("", "POINT(0 0)@2025-01-01 00:01:00+00", "needs the setting MAX_SPEED"),
        ("MAX_SPEED=9;", "STRAY POINT(0 0)@2025-01-01 00:01:00+00", "all fixes are strays"),
        ("MAX_SPEED=9;", "POINT(0 0)@2025-01-01 00:00:00+00", "are both at"),
    ] {
        let input = format!("SIDE=1;{settings}[STRAY POINT(0 0)@2025-01-01 00:00:00+00, {second}]");
        let error = text::read(&input, &OutputOnly).unwrap_err().to_string();
        assert!(error.contains(fault), "{error}");
    }
}

#[test]
fn a_merge_equals_one_build_and_a_search_over_chunks_takes_their_marks() {
    let all = spiked(101);
    for cut in 1..all.len() {
        let chunks = [&all[..cut], &all[cut..]].map(|part| trajectory(part, vehicle()));
        let merged = open(merge(chunks.iter().map(Ok), true).unwrap().value.unwrap());
        assert!(equal(&merged, &trajectory(&all, vehicle())).unwrap(), "cut at {cut}");
    }
    // Two chunks that overlap, of which the second is nothing but a far fix.
    let chunks = [&all[..30], &fixes(&[(105, 90_000.0, 0.0)])];
    let opener = |number: usize| Ok(trajectory(chunks[number], vehicle()));
    let stay = hotspot_of_chunks(2, opener, Span::ALWAYS, None).unwrap().0.unwrap();
    assert_eq!(stay.span, Span::new(110 * SECOND, 290 * SECOND));
}

#[test]
fn merging_an_old_preset_with_the_new_one_gives_the_statement_to_run() {
    let old = Settings { max_jump: None, max_speed: None, ..vehicle() };
    for [a, b] in [[old, vehicle()], [vehicle(), old]] {
        let error = a.require_same(&b).unwrap_err();
        assert!(error.hint().unwrap().ends_with("SET traj = trajectory_reindex(traj, 'vehicle');"));
    }
}
