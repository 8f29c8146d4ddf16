//! Packed leaves lose nothing.

use fastrand::Rng;
use hotspot::build::build;
use hotspot::calendar::FINITE;
use hotspot::geometry::Fix;

use crate::tracks::{open, planar};

const SPECIAL: [f64; 9] =
    [0.0, -0.0, f64::MAX, f64::MIN, f64::MIN_POSITIVE, 5e-324, 0.1 + 0.2, 1e15, -1e-15];

/// A column of one kind of number, now and then with one of another kind in it.
fn column(count: usize, rng: &mut Rng) -> Vec<f64> {
    let (kind, decimals, digits) = (rng.u8(..5), rng.u8(..18), rng.u32(1..19));
    let (base, odd_one) = (rng.i64(..) % 10_i64.pow(digits), rng.usize(..4 * count));
    let spread = 1 << rng.u8(..58);
    let value = |i: usize| match if i == odd_one { rng.u8(..5) } else { kind } {
        0 => SPECIAL[rng.usize(..SPECIAL.len())],
        1 => Some(f64::from_bits(rng.u64(..))).filter(|v| v.is_finite()).unwrap_or(1.0),
        2 => f64::from_bits(53.0_f64.to_bits() + rng.u64(..spread)),
        _ => format!("{}e-{decimals}", base + rng.u64(..spread) as i64).parse().unwrap(),
    };
    (0..count).map(value).collect()
}

pub fn wild_fixes(rng: &mut Rng) -> Vec<Fix> {
    let count = rng.usize(1..400);
    let (unit, steps) = ([1, 1000, 1_000_000][rng.usize(..3)], 1 << rng.u8(..34));
    let mut t = rng.i64(FINITE.start..FINITE.end / 2);
    let positions = column(count, rng).into_iter().zip(column(count, rng));
    let fixes = positions.map(|(x, y)| {
        t += unit * rng.i64(1..=steps);
        Fix { t, x, y }
    });
    fixes.collect()
}

pub fn bits(fixes: &[Fix]) -> Vec<(i64, u64, u64)> {
    fixes.iter().map(|fix| (fix.t, fix.x.to_bits(), fix.y.to_bits())).collect()
}

#[test]
fn every_float8_comes_back_bit_for_bit() {
    for seed in 0..5000 {
        let fixes = wild_fixes(&mut Rng::with_seed(seed));
        let trajectory = open(build(fixes.to_vec(), planar(1.0)).unwrap());
        assert_eq!(bits(&trajectory.fixes().unwrap()), bits(&fixes), "seed {seed}");
        trajectory.check().unwrap();
    }
}

/// Steps that are mostly short and now and then long, up or down, as a patched list takes them.
fn uneven(count: usize, rng: &mut Rng) -> Vec<i64> {
    let (short, long, share) = (1 << rng.u8(..12), 1 << rng.u8(12..36), rng.f64().powi(2));
    let (least, mut sum) = (if rng.bool() { 1 } else { -long }, 0);
    let sums = (0..count).map(|_| {
        sum += if rng.f64() < share { rng.i64(least..=long) } else { rng.i64(1..=short) };
        sum
    });
    sums.collect()
}

#[test]
fn uneven_steps_come_back_bit_for_bit() {
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..400);
        let [t, x, y] = [(); 3].map(|()| uneven(count, &mut rng));
        let (unit, mut now) = ([1, 1000, 1_000_000][rng.usize(..3)], 0);
        let fixes = Vec::from_iter((0..count).map(|i| {
            now += unit * ((t[i] - t[i.saturating_sub(1)]).abs() % (1 << 32)).max(1);
            Fix { t: now, x: x[i] as f64 / 1e3, y: y[i] as f64 }
        }));
        let trajectory = open(build(fixes.to_vec(), planar(50.0)).unwrap());
        assert_eq!(bits(&trajectory.fixes().unwrap()), bits(&fixes), "seed {seed}");
        // This compares the stored peaks, whose fractions are patched too, with fresh ones.
        trajectory.check().unwrap();
    }
}

#[test]
fn reals_come_back_bit_for_bit_and_take_no_more_room() {
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let narrow = |v: f64| Some(f64::from(v as f32)).filter(|v| v.is_finite()).unwrap_or(v);
        let as_reals = |fixes: &[Fix]| {
            Vec::from_iter(fixes.iter().map(|fix| Fix {
                x: narrow(fix.x),
                y: narrow(fix.y),
                ..*fix
            }))
        };
        let size = |fixes: &[Fix]| {
            // Within so large a square, there is one peak.
            let value = build(fixes.to_vec(), planar(1e6)).unwrap();
            let size = value.len();
            assert_eq!(bits(&open(value).fixes().unwrap()), bits(fixes), "seed {seed}");
            size
        };
        size(&as_reals(&wild_fixes(&mut rng)));
        let recorded = Vec::from_iter((0..300).map(|t| {
            let [x, y] = [(); 2].map(|()| rng.i64(4_000_000..4_000_500) as f64 / 1e5);
            Fix { t, x, y }
        }));
        assert!(size(&as_reals(&recorded)) <= size(&recorded), "seed {seed}");
    }
}
