//! Criterion benchmarks of the core, on a million fixes in memory:
//! `cargo bench --no-default-features`.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use fastrand::Rng;
use hotspot::build::build;
use hotspot::calendar::{DAY, MINUTE, SECOND};
use hotspot::format::Trajectory;
use hotspot::geometry::{Fix, Span};
use hotspot::query::{Ranking, Rule, busiest_place, hotspot, stops};
use hotspot::settings::{Method, Settings, WGS84};

const COUNT: i64 = 1_000_000;
const SIDE: f64 = 100.0;

/// Rests, strolls and drives, in whole centimetres.
fn track() -> Vec<Fix> {
    let mut rng = Rng::with_seed(1);
    let (mut x, mut y, mut heading, mut speed) = (0.0, 0.0, 0_f64, 0.0);
    let fixes = (0..COUNT).map(|second| {
        if rng.u32(..1200) == 0 {
            speed = [0.0, 1.4, 14.0][rng.usize(..3)];
        }
        heading += 0.2 * (rng.f64() - 0.5);
        (x, y) = (x + speed * heading.cos(), y + speed * heading.sin());
        let [x, y] = [x, y].map(|v| ((v + 10.0 * rng.f64()) * 100.0).round() / 100.0 + 0.0);
        Fix { t: second * SECOND, x, y }
    });
    fixes.collect()
}

fn building(criterion: &mut Criterion) {
    let fixes = track();
    let degrees = |metres: f64, origin: f64| ((origin + metres / 1e5) * 1e7).round() / 1e7;
    let on_earth = |fix: &Fix| Fix { t: fix.t, x: degrees(fix.x, 5.0), y: degrees(fix.y, 52.0) };
    let lonlat = Vec::from_iter(fixes.iter().map(on_earth));
    let sparse = Vec::from_iter(lonlat.iter().copied().step_by(30));
    let vehicle = Settings { srid: WGS84, ..Settings::preset("vehicle").unwrap() };
    for (name, fixes, settings) in [
        ("build planar", &fixes, Settings::of_side(SIDE)),
        ("build lonlat", &lonlat, Settings { srid: WGS84, ..Settings::of_side(SIDE) }),
        ("build vehicle", &sparse, vehicle),
        ("build vehicle without max_speed", &sparse, Settings { max_speed: None, ..vehicle }),
        (
            "build approximate",
            &fixes,
            Settings { method: Method::Approximate, ..Settings::of_side(SIDE) },
        ),
    ] {
        criterion.bench_function(name, |bench| bench.iter(|| build(fixes.to_vec(), settings)));
    }
}

fn asking(criterion: &mut Criterion) {
    let value = build(track(), Settings::of_side(SIDE)).unwrap();
    let open = || Trajectory::open(&value[..]).unwrap();
    let (cached, mut rng) = (open(), Rng::with_seed(2));
    let mut window = || {
        let start = rng.i64(0..COUNT * SECOND);
        Span::new(start, start + rng.i64(0..DAY))
    };
    let mut run = |name: &str, work: &mut dyn FnMut() -> bool| {
        criterion.bench_function(name, |bench| bench.iter(|| black_box(work())));
    };
    run("window, pages cached", &mut || hotspot(&cached, window(), None).is_ok());
    run("window, first query", &mut || hotspot(&open(), window(), None).is_ok());
    run("another side", &mut || hotspot(&open(), Span::ALWAYS, Some(250.0)).is_ok());
    run("total", &mut || busiest_place(&open(), Span::ALWAYS, None, 0.01).is_ok());
    run("unpack", &mut || open().fixes().is_ok());
    let rule = Rule::new(Settings::of_side(SIDE), 5 * MINUTE, 5 * MINUTE).unwrap();
    run("all stops", &mut || stops(&open(), Span::ALWAYS, &rule).is_ok());
    run("all stays", &mut || {
        let trajectory = open();
        let mut ranking = Ranking::new(&trajectory, Span::ALWAYS, 5 * MINUTE, None, None).unwrap();
        std::iter::from_fn(|| ranking.next(&trajectory).unwrap()).count() > 0
    });
}

criterion_group! {
    name = core;
    config = Criterion::default().sample_size(20);
    targets = building, asking
}
criterion_main!(core);
