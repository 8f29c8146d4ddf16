//! The model for stops is local: part of a track has the rows of the whole, where it is certain.

use fastrand::Rng;
use hotspot::calendar::{DAY, FINITE, HOUR, MINUTE, Micros, SECOND};
use hotspot::geometry::{Fix, Gauge, Span, longitude};
use hotspot::query::{Diary, Found, Part, Rule, State, timeline};
use hotspot::settings::Settings;

use crate::journey::{Journey, for_journeys};
use crate::tracks::{fixes, for_tracks, planar, trajectory};

const ASSUMED_AFTER: Option<i64> = None;

/// A track with all that each step of the model looks for, and a rule for it. Its creeps are
/// from `slowest` metres a second up.
fn eventful(journey: &mut Journey, rng: &mut Rng, slowest: f64) -> (Vec<Fix>, Rule) {
    let usual = journey.interval.max(15.0) * [1.0, 1.0, 8.0][rng.usize(..3)];
    journey.settings.max_gap = Some([HOUR, DAY][rng.usize(..2)]);
    for _ in 0..rng.usize(10..40) {
        let (heading, here, noise) = (7.0 * rng.f64(), journey.place(), journey.noise);
        journey.interval = usual;
        match rng.u8(..8) {
            0 => _ = journey.go(500.0 * rng.f64() + 1.0, slowest * 30_f64.powf(rng.f64()), heading),
            1 => (0..rng.usize(2..12)).for_each(|_| {
                journey.stand(60.0 + 260.0 * rng.f64()).go(10.0 + 80.0 * rng.f64(), 3.0, heading);
            }),
            2 => (0..rng.usize(1..25)).for_each(|_| {
                journey.go(300.0, 15.0, heading).stand(90.0 + 160.0 * rng.f64());
                journey.go_to(here, 20.0).stand(10.0 + 240.0 * rng.f64());
            }),
            3 => {
                journey.noise = 40.0 * rng.f64();
                journey.stand(9000.0 * rng.f64() + 1.0).noise = noise;
            }
            4 => {
                let frozen = 2500.0 * rng.f64() + 1.0;
                journey.noise = 0.0;
                journey.go(900.0, 10.0, heading).stand(frozen);
                journey.go(10.0 * frozen, 10.0 * frozen / usual, heading).go(900.0, 10.0, heading);
                journey.noise = noise;
            }
            5 => _ = journey.go(30_000.0 * rng.f64() + 1.0, 8.0, heading),
            _ => _ = journey.wander(rng),
        }
    }
    let least = [20 * SECOND, 5 * MINUTE, 5 * MINUTE, HOUR][rng.usize(..4)];
    let absence = [0, 5 * MINUTE, 5 * MINUTE, 2 * HOUR][rng.usize(..4)];
    let rule = Rule::new(journey.settings, least, absence).unwrap();
    (unwrapped(&journey.fixes(), &journey.settings), rule)
}

fn unwrapped(fixes: &[Fix], settings: &Settings) -> Vec<Fix> {
    if settings.is_lonlat() { longitude::unwrapped(fixes, 0).unwrap().into() } else { fixes.into() }
}

fn diary<'a>(fixes: &'a [Fix], rule: &Rule) -> Diary<'a> {
    Diary::new(fixes, Found::in_fixes(fixes, rule).unwrap(), rule, ASSUMED_AFTER)
}

/// The time in which a slice of a track says that it has the rows of the whole.
fn certain(slice: &[Fix], all: &[Fix], rule: &Rule) -> Option<Span> {
    let (from, to) = (rule.certain_from(slice), rule.settled(slice));
    let from = if slice[0] == all[0] { all[0].t } else { from? };
    let to = if slice.last() == all.last() { all.last()?.t } else { to? };
    (from < to).then_some(Span::new(from, to))
}

/// Two ways to measure a row may differ only by rounding.
pub fn assert_same_row(row: &Part, expected: &Part, gauge: &Gauge) {
    let counts = |row: &Part| (row.kind, row.span, row.fixes, row.silence, row.assumed);
    assert_eq!(counts(row), counts(expected));
    let positions = row.position(gauge.is_lonlat()).zip(expected.position(gauge.is_lonlat()));
    let is_close = |a: f64, b: f64| (a - b).abs() < f64::min(1e-3, 1e-6 * (1.0 + b));
    assert!(
        positions.is_none_or(|(a, b)| gauge.length(&a.at(0), &b.at(1)) < 1e-3)
            && is_close(row.distance, expected.distance)
            && is_close(row.max_speed, expected.max_speed),
        "{row:?}\n{expected:?}"
    );
}

#[test]
fn a_run_within_an_absence_is_not_certain_that_it_is_a_trip() {
    // It stands for 3 hours, drives out and back in 100 minutes, and stands again.
    let east = |minute: i64| 600.0 * (50 - (minute - 230).abs()).max(0) as f64;
    let fixes = Vec::from_iter((0..460).map(|i| Fix { t: i * MINUTE, x: east(i), y: 0.0 }));
    let rule = Rule::new(planar(100.0), MINUTE, 2 * HOUR).unwrap();
    let whole = diary(&fixes, &rule).parts(Span::new(0, 459 * MINUTE)).unwrap();
    assert_eq!(Vec::from_iter(whole.iter().map(|part| part.kind)), [State::Stop]);
    assert_eq!(certain(&fixes[185..275], &fixes, &rule), None);
}

#[test]
fn a_late_jump_does_not_make_repeats_stale_across_gaps() {
    let stands = (0..40).flat_map(|i| [0, 600].map(|second| (7200 * i + second, 0.0, 0.0)));
    let later = [(281_460, 276_000.0, 0.0), (281_520, 276_120.0, 0.0)];
    let all =
        fixes(&Vec::from_iter([(-1000, -2000.0, 0.0)].into_iter().chain(stands).chain(later)));
    let settings = Settings { max_gap: Some(30 * MINUTE), ..planar(100.0) };
    let rule = Rule::new(settings, 5 * MINUTE, 5 * MINUTE).unwrap();
    let span = certain(&all[..81], &all, &rule).unwrap();
    let parts = diary(&all, &rule).parts(span).unwrap();
    assert!(parts.iter().any(|part| part.kind == State::Stop));
    assert_eq!(parts, diary(&all[..81], &rule).parts(span).unwrap());
}

#[test]
fn the_longest_history_has_a_settled_time() {
    let early = (0..8).map(|i| (HOUR * i, 1000.0 * (i - 1).max(0) as f64));
    let late = [2, 1, 0].map(|i| (Micros::MAX - i * SECOND, 1e5 * (3 - i) as f64));
    let all = early.chain(late).map(|(t, x)| Fix { t: FINITE.start + t, x, y: 0.0 });
    let (all, rule) = (Vec::from_iter(all), Rule::new(planar(100.0), HOUR, 0));
    assert!(rule.unwrap().settled(&all).is_none_or(|t| t <= all[7].t));
}

/// Counts the slices that were certain of anything.
fn assert_local(fixes: &[Fix], rule: &Rule, rng: &mut Rng) -> usize {
    let whole = diary(fixes, rule);
    let checks = (0..30).filter_map(|i| {
        let [a, b] = [(); 2].map(|()| rng.usize(..fixes.len()));
        let slice = [&fixes[..=a], &fixes[a..], &fixes[a.min(b)..=a.max(b)]][i % 3];
        let span = certain(slice, fixes, rule)?;
        let (found, expected) = (diary(slice, rule).parts(span), whole.parts(span));
        let (found, expected) = (found.unwrap(), expected.unwrap());
        let differs = found.iter().zip(&expected).find(|(a, b)| a != b);
        assert!(
            found == expected,
            "{span:?} of {} to {}: {differs:?}",
            slice[0].t,
            slice[slice.len() - 1].t
        );
        let t = rng.i64(span.start..span.end);
        let (first, rest) = (rule.first_needed(fixes, t).unwrap_or(0), Span::new(t, span.end));
        let needed = &fixes[first..fixes.partition_point(|fix| fix.t <= slice[slice.len() - 1].t)];
        assert!(diary(needed, rule).parts(rest).unwrap() == whole.parts(rest).unwrap(), "{rest:?}");
        Some(())
    });
    checks.count()
}

#[test]
fn no_fix_before_or_after_a_slice_changes_what_it_is_certain_of() {
    let mut checked = 0;
    for_journeys(150, |journey, rng| {
        let (fixes, rule) = eventful(journey, rng, 0.01);
        checked += assert_local(&fixes, &rule, rng);
    });
    assert!(checked > 3000, "{checked}");
    // Ties and touching sides, with an hour for every few seconds.
    for_tracks(300, |track, rng| {
        track.fixes.iter_mut().for_each(|fix| fix.t *= 100);
        let settings = &mut track.settings;
        settings.max_gap = settings.max_gap.map(|gap| gap * 100);
        settings.min_speed = settings.min_speed.map(|speed| speed / 100.0);
        let rule = Rule::new(*settings, rng.i64(1..HOUR), rng.i64(0..HOUR)).unwrap();
        assert_local(&unwrapped(&track.fixes, settings), &rule, rng);
    });
}

#[test]
fn a_creep_is_local_too() {
    let mut checked = 0;
    for_journeys(30, |journey, rng| {
        (journey.interval, journey.noise) = (60.0, journey.noise * 0.1 * rng.f64());
        for _ in 0..12 {
            let speed = 1e-4 * 100_f64.powf(rng.f64());
            let metres = speed * 200_000.0 * rng.f64();
            journey.go(metres + 1.0, speed, rng.f64()).stand(20_000.0 * rng.f64().powi(4) + 1.0);
        }
        let rule = Rule::new(journey.settings, 5 * MINUTE, 5 * MINUTE).unwrap();
        checked += assert_local(&unwrapped(&journey.fixes(), &journey.settings), &rule, rng);
    });
    assert!(checked > 400, "{checked}");
}

/// How far the fixes have a say in a block, from the first of `ticks` on: a passage of 32 steps or
/// a freeze of 30 minutes, and then a context of 8 steps and 10 minutes.
fn reach(mut ticks: impl Iterator<Item = Micros>) -> Option<Micros> {
    let mut t = ticks.nth(2)?;
    for (steps, time) in [(31, 30 * MINUTE + 1), (8, 10 * MINUTE)] {
        t = ticks.by_ref().skip(steps - 1).find(|later| (later - t).abs() >= time)?;
    }
    Some(t)
}

#[test]
fn the_doubt_at_each_end_is_bounded() {
    const BLOCK: Micros = 30 * MINUTE;
    for_journeys(100, |journey, rng| {
        let (fixes, _) = eventful(journey, rng, 0.04);
        let rule = Rule::new(journey.settings, 5 * MINUTE, 5 * MINUTE).unwrap();
        // The first fix of each 20 seconds is a sample. Other samples only shorten the reach.
        let mut ticks = Vec::from_iter(fixes.iter().map(|fix| fix.t));
        ticks.dedup_by_key(|t| *t / (20 * SECOND));
        // Beyond the reach comes the border of a block. Joining then looks 95 minutes back, 45 ahead.
        let next_block = |inner| ticks.iter().find(|&&t| t / BLOCK > inner / BLOCK);
        if let Some(start) = reach(ticks.iter().copied()).and_then(next_block) {
            let from = rule.certain_from(&fixes).unwrap_or(fixes[fixes.len() - 1].t);
            assert!(from <= start + 95 * MINUTE + 1);
        }
        if let Some(inner) = reach(ticks.iter().copied().rev()) {
            assert!(rule.settled(&fixes).unwrap_or(0) >= inner / BLOCK * BLOCK - 45 * MINUTE - 1);
        }
    });
    // With dense fixes, a passage or a freeze takes up to 31 minutes, and a context 10.
    for speed in [0.0, 0.001, 10.0] {
        for_journeys(20, |journey, _| {
            journey.interval = journey.interval.min(10.0);
            let fixes = journey.go_to([0.0, 20_000.0 * speed], 20_000.0).fixes();
            let fixes = unwrapped(&fixes, &journey.settings);
            let rule = Rule::new(journey.settings, 5 * MINUTE, 5 * MINUTE).unwrap();
            assert!(rule.certain_from(&fixes).unwrap() <= (31 + 10 + 31 + 96) * MINUTE);
            let doubt = 20_000 * SECOND - rule.settled(&fixes).unwrap();
            assert!(doubt <= (31 + 10 + 31 + 46) * MINUTE);
        });
    }
}

#[test]
fn the_doubt_of_evenly_spaced_fixes_is_exactly_their_reach() {
    const BLOCK: Micros = 30 * MINUTE;
    let rule = Rule::new(planar(100.0), 5 * MINUTE, 5 * MINUTE).unwrap();
    // Two steps lead to the third sample. A passage ends 31 steps after it, and a freeze with the
    // first step past 30 minutes. A context then takes 10 minutes, or 8 steps if they are longer.
    for (seconds, metres, steps) in [(20, 50.0, 31 + 30), (20, 0.0, 91 + 30), (120, 50.0, 31 + 8)] {
        let (step, reach) = (seconds * SECOND, (2 + steps) * seconds * SECOND);
        // The ends of the track fall on each step of a block in turn.
        for first in 0..BLOCK / step {
            let fix = |i: i64| Fix { t: i * step, x: metres * i as f64, y: 0.0 };
            let fixes = Vec::from_iter((first..=first + 1000).map(fix));
            let from = ((first * step + reach) / BLOCK + 1) * BLOCK;
            let until = ((first + 1000) * step - reach) / BLOCK * BLOCK;
            assert_eq!(rule.certain_from(&fixes), Some(from + 95 * MINUTE + 1));
            assert_eq!(rule.settled(&fixes), Some(until - 45 * MINUTE - 1));
        }
    }
}

#[test]
fn the_parts_of_adjoining_windows_make_the_rows_of_the_whole() {
    for_journeys(100, |journey, rng| {
        let (fixes, rule) = eventful(journey, rng, 0.01);
        let (lonlat, mut rows, mut first) = (rule.gauge.is_lonlat(), Vec::<Part>::new(), 0);
        while first + 1 < fixes.len() {
            let last = (first + rng.usize(1..400)).min(fixes.len() - 1);
            let window = Span::new(fixes[first].t, fixes[last].t);
            let slices = (4..).map(|power| {
                &fixes[first.saturating_sub(1 << power)..fixes.len().min(last + (1 << power))]
            });
            let covers = |slice: &&[Fix]| {
                certain(slice, &fixes, &rule).is_some_and(|span| span.contains(window))
            };
            for mut part in diary({ slices }.find(covers).unwrap(), &rule).parts(window).unwrap() {
                part.mean.x += if lonlat { longitude::degrees(rng.i32(-1..2)) } else { 0.0 };
                match part.continues {
                    true => rows.last_mut().unwrap().absorb(&part, lonlat),
                    false => rows.push(part),
                }
            }
            first = last;
        }
        let stored = trajectory(&journey.fixes(), journey.settings);
        let expected = timeline(&stored, Span::ALWAYS, &rule, ASSUMED_AFTER).unwrap();
        assert_eq!(rows.len(), expected.len());
        for (row, expected) in rows.iter().zip(expected) {
            assert_same_row(row, &expected, &rule.gauge);
            if row.kind == State::Stop {
                let again = Part::measure(
                    row.kind,
                    row.span,
                    [true; 2],
                    &fixes,
                    &rule.gauge,
                    ASSUMED_AFTER,
                );
                assert_eq!(
                    (again.fixes, again.silence, again.assumed),
                    (row.fixes, row.silence, row.assumed)
                );
            }
        }
    });
}

#[test]
fn a_repeat_of_the_last_fix_after_a_silence_is_standing() {
    for_journeys(100, |journey, rng| {
        journey.go(5000.0, 1.5 + 20.0 * rng.f64(), 1.0);
        let mut fixes = unwrapped(&journey.fixes(), &journey.settings);
        let last = fixes[fixes.len() - 1];
        fixes.push(Fix { t: last.t + rng.i64(5 * MINUTE..DAY), ..last });
        let rule = Rule::new(journey.settings, 5 * MINUTE, 5 * MINUTE).unwrap();
        let row = diary(&fixes, &rule).parts(Span::ALWAYS).unwrap().pop().unwrap();
        assert!(row.kind == State::Stop && (last.t - MINUTE..=last.t).contains(&row.span.start));
    });
}

#[test]
fn a_long_track_has_the_stops_of_its_slices() {
    // It has several times the fixes that the model takes at a time.
    for_journeys(2, |journey, rng| {
        let mut fixes = Vec::new();
        while fixes.len() < 50_000 {
            (journey.interval, fixes) = (15.0, eventful(journey, rng, 0.01).0);
        }
        let rule = Rule::new(journey.settings, 5 * MINUTE, 5 * MINUTE).unwrap();
        let whole = diary(&fixes, &rule);
        let slices = fixes.windows(12_000).step_by(4_000);
        let checks = slices.filter_map(|slice| Some((slice, certain(slice, &fixes, &rule)?)));
        let checks = checks.inspect(|&(slice, span)| {
            assert!(diary(slice, &rule).parts(span).unwrap() == whole.parts(span).unwrap());
        });
        assert!(checks.count() > 5);
    });
}
