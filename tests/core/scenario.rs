//! Scenarios: stories whose true stops are known. They are tests, and `bench/fit` runs them too.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use hotspot::build::strays;
use hotspot::calendar::{MINUTE, Micros, SECOND};
use hotspot::fleet::chunk;
use hotspot::format::Trajectory;
use hotspot::geometry::{Fix, Gauge, Span};
use hotspot::query::{Found, Model, Rule, stops};
use hotspot::search::Stay;
use hotspot::settings::Settings;

use crate::journey::Journey;
use crate::tracks::{fixes, seeds, trajectory};

thread_local! {
    /// The model on trial.
    pub static MODEL: Cell<Model> = const { Cell::new(Model::FITTED) };
    /// The share of its seeds that the last scenario got right.
    pub static SHARE: Cell<Option<f64>> = const { Cell::new(None) };
}

/// Lists functions as `ALL`, and makes a test of each.
macro_rules! scenarios {
    ($($name:ident),* $(,)?) => {
        #[allow(dead_code, reason = "only the fitting reads it")]
        pub const ALL: &[(&str, fn())] = &[$((stringify!($name), $name)),*];

        mod scenario {
            $(#[test] fn $name() { super::$name() })*
        }
    };
}
pub(crate) use scenarios;

/// Like `for_journeys`, but 2% of the seeds may fail. Noise can make a wrong reading the likeliest.
pub fn for_most_journeys(count: u64, mut test: impl FnMut(&mut Journey, &mut Rng)) {
    let seeds = Vec::from_iter(seeds(count));
    let failed = Vec::from_iter(seeds.iter().filter_map(|&seed| {
        let (mut journey, mut rng) = Journey::seeded(seed);
        let outcome = catch_unwind(AssertUnwindSafe(|| test(&mut journey, &mut rng)));
        outcome.is_err().then_some((seed, journey.interval, journey.noise))
    }));
    SHARE.set(Some(1.0 - failed.len() as f64 / seeds.len() as f64));
    assert!(50 * failed.len() <= seeds.len(), "seeds, intervals and noise: {failed:?}");
}

pub fn rule(settings: Settings, min_duration: Micros, max_absence: Micros) -> Rule {
    Rule::with_model(settings, min_duration, max_absence, MODEL.get()).unwrap()
}

pub fn stops_in(trajectory: &Trajectory, window: Span, max_absence: Micros) -> Vec<Stay> {
    stops(trajectory, window, &rule(*trajectory.settings(), 5 * MINUTE, max_absence)).unwrap()
}

/// The fixes as the model gets them: without strays, and with longitudes unwrapped.
pub fn path(fixes: &[Fix], settings: &Settings) -> Vec<Fix> {
    let (gauge, mut fixes) = (Gauge::new(settings), fixes.to_vec());
    let judged = strays::judge(&mut fixes, &gauge, strays::MAX_RUN).unwrap();
    chunk::path(judged.path, &gauge).unwrap().into()
}

pub fn all_stops(journey: &Journey) -> Vec<Stay> {
    stops_with(journey, 5 * MINUTE, 5 * MINUTE)
}

/// It builds no trajectory, which would take most of the time of a fitting.
pub fn stops_with(journey: &Journey, min_duration: Micros, max_absence: Micros) -> Vec<Stay> {
    let fixes = path(&journey.fixes(), &journey.settings);
    let rule = rule(journey.settings, min_duration, max_absence);
    let found = Found::in_fixes(&fixes, &rule).unwrap();
    let up_to = |t: Micros| fixes.partition_point(|fix| fix.t <= t);
    let count = |stop: Span| up_to(stop.end) - up_to(stop.start - 1);
    found.stops.iter().map(|&stop| found.stay(stop, count(stop), &rule)).collect()
}

/// The stops of minutes and metres along a line, in minutes.
pub fn stops_along(preset: &str, rows: &[(i64, f64)]) -> Vec<(Micros, Micros)> {
    let rows = Vec::from_iter(rows.iter().map(|&(minute, x)| (60 * minute, x, 0.0)));
    let track = trajectory(&fixes(&rows), Settings::preset(preset).unwrap());
    let found = stops_in(&track, Span::ALWAYS, 5 * MINUTE);
    found.iter().map(|stop| (stop.span.start / MINUTE, stop.span.end / MINUTE)).collect()
}

pub fn seconds(t: Micros) -> f64 {
    t as f64 / SECOND as f64
}
