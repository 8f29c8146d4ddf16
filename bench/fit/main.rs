//! Fits the constants of the model for stops, and reports how well they do:
//! `cargo bench --no-default-features --bench fit -- [SECONDS] [NAME=VALUE ...]`.
//!
//! The search starts from `Model::FITTED`, with any values that are given, and runs for so many
//! seconds. It changes up to three constants at a time, and keeps each change that lowers the
//! loss. Copy the constants that it prints to `src/query/stops/model.rs`.

#![allow(dead_code, reason = "it uses only a part of the tests' modules")]

#[path = "../../tests/core/false_stops.rs"]
mod false_stops;
#[path = "../../tests/core/journey.rs"]
mod journey;
#[path = "../../tests/core/oracle.rs"]
mod oracle;
#[path = "../../tests/core/scenario.rs"]
mod scenario;
mod sets;
#[path = "../../tests/core/stops.rs"]
mod stops;
#[path = "../../tests/core/tracks.rs"]
mod tracks;

use std::path::PathBuf;
use std::time::Instant;
use std::{env, panic};

use fastrand::Rng;
use hotspot::query::Model;

use scenario::{MODEL, SHARE};
use sets::{SETS, Set};

/// The loss is in points of one set's F1. An hour of stops under way costs this much.
const HOUR_UNDER_WAY: f64 = 0.1;
/// A scenario costs this much if it fails its test, and this much more if all its seeds fail.
const FAILED_TEST: f64 = 5.0;
const FAILED_SEEDS: f64 = 20.0;
/// A set with this many true stops has half the weight of a large one.
const FEW_STOPS: f64 = 15.0;
/// A change that gains less is chance.
const LEAST_GAIN: f64 = 0.2;

type Scenario = (&'static str, fn());

fn main() {
    let (mut model, mut seconds) = (Model::FITTED, 0);
    for argument in env::args().skip(1).filter(|argument| argument != "--bench") {
        match argument.split_once('=') {
            Some((name, value)) => {
                let found = model.constants().into_iter().find(|(known, _)| *known == name);
                *found.expect("the name of a constant").1 = value.parse().expect("a number");
            }
            None => seconds = argument.parse().expect("a number of seconds"),
        }
    }
    let shared = PathBuf::from(env::var("HOTSPOT_SHARED").unwrap_or("../shared".into()));
    let sets = SETS.map(|set| Set::read(&shared, set));
    let scenarios = [stops::ALL, false_stops::ALL].concat();
    if env::var_os("SHOW_FAILURES").is_none() {
        panic::set_hook(Box::new(|_| {}));
    }
    if seconds > 0 {
        model = search(model, seconds, &sets, &scenarios);
    }
    report(model, &sets, &scenarios);
}

/// The share of its seeds that a scenario gets right, and whether that passes its test.
fn run((_, scenario): Scenario, model: Model) -> (f64, bool) {
    MODEL.set(model);
    SHARE.set(None);
    let passes = panic::catch_unwind(scenario).is_ok();
    (SHARE.get().unwrap_or(if passes { 1.0 } else { 0.8 }), passes)
}

/// The loss of a model, or `None` as soon as it is over `limit`.
fn loss(model: Model, limit: f64, sets: &[Set], scenarios: &mut [Scenario]) -> Option<f64> {
    let mut sum = 0.0;
    for [fitted, ..] in sets.iter().map(|set| set.score(model)) {
        let weight = fitted.true_stops / (fitted.true_stops + FEW_STOPS);
        sum +=
            100.0 * (1.0 - fitted.smooth_f1()) * weight + HOUR_UNDER_WAY * fitted.hours_under_way;
    }
    for number in 0..scenarios.len() {
        if sum > limit {
            return None;
        }
        let (share, passes) = run(scenarios[number], model);
        sum += FAILED_SEEDS * (1.0 - share) + FAILED_TEST * f64::from(!passes);
        if share < 1.0 {
            // Those that fail often come first, which rules out most trials early.
            scenarios[..=number].rotate_right(1);
        }
    }
    (sum <= limit).then_some(sum)
}

fn search(mut best: Model, seconds: u64, sets: &[Set], scenarios: &[Scenario]) -> Model {
    let (start, mut scenarios) = (Instant::now(), scenarios.to_vec());
    let mut least = loss(best, f64::INFINITY, sets, &mut scenarios).unwrap();
    let mut rng = Rng::with_seed(least.to_bits());
    while start.elapsed().as_secs() < seconds {
        let mut model = best;
        for _ in 0..rng.usize(1..=3) {
            change_one(&mut model, &mut rng);
        }
        if let Some(loss) = loss(model, least - LEAST_GAIN, sets, &mut scenarios) {
            (best, least) = (model, loss);
            eprintln!("loss {least:.1}");
        }
    }
    best
}

/// Multiplies or divides one constant, to two digits, which is all that the tracks can tell.
fn change_one(model: &mut Model, rng: &mut Rng) {
    let (_, value) = rng.choice(model.constants()).unwrap();
    let factor = 1.05 + 0.7 * rng.f64() * rng.f64();
    let changed = if rng.bool() { *value * factor } else { *value / factor };
    *value = format!("{changed:.1e}").parse().unwrap();
}

fn report(mut model: Model, sets: &[Set], scenarios: &[Scenario]) {
    println!("set        F1 fitted  held out    all  hours under way");
    for set in sets {
        let scores = set.score(model);
        let ([fitted, held_out, all], hours) = (scores.map(|s| s.f1()), scores[2].hours_under_way);
        println!("{:10} {fitted:9.3} {held_out:9.3} {all:6.3} {hours:6.1}", set.name);
    }
    for &scenario in scenarios {
        match run(scenario, model) {
            (1.0, true) => {}
            (share, passes) => {
                println!("{} {share:.3} {}", if passes { "ok    " } else { "FAILED" }, scenario.0);
            }
        }
    }
    let constants = model.constants().into_iter().map(|(name, value)| format!("{name}={value}"));
    println!("{}", Vec::from_iter(constants).join(" "));
}
