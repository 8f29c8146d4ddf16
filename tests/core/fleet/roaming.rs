//! Seeded tracks of some thousand fixes, whose stops, trips and gaps span several chunks.

use fastrand::Rng;
use hotspot::calendar::{HOUR, MINUTE, SECOND};
use hotspot::fleet::Setup;
use hotspot::geometry::Fix;
use hotspot::settings::Settings;

use crate::oracle::metres_per_degree;

pub fn setup(rng: &mut Rng) -> Setup {
    let min_speed = (rng.u8(..4) > 0).then_some(2.0);
    let settings = Settings {
        srid: if rng.bool() { 4326 } else { 0 },
        max_gap: (rng.u8(..4) > 0).then_some(6 * HOUR),
        min_speed,
        max_jump: min_speed.filter(|_| rng.bool()).map(|_| 500.0),
        max_speed: rng.bool().then(|| [60.0, 400.0][rng.usize(..2)]),
        ..Settings::of_side(100.0)
    };
    let (minutes, assumed_after) =
        [([5, 5], None), ([2, 0], Some(MINUTE)), ([20, 60], None)][rng.usize(..3)];
    Setup::new(settings, minutes.map(|m| m * MINUTE), assumed_after).unwrap()
}

/// On lon/lat it may start at the antimeridian. One fix in a hundred is far off, and some stretches
/// are jammed, frozen, or mixed with a second track.
pub fn track(count: usize, setup: &Setup, rng: &mut Rng) -> Vec<Fix> {
    let (longitude, step) = ([179.99, 5.0][rng.usize(..2)], [10, 30, 180][rng.usize(..3)] * SECOND);
    let (mut t, mut x, mut y, mut fixes) = (0, 0.0, 0.0, Vec::new());
    while fixes.len() < count {
        let (speed, heading) = ([0.0, 0.0, 0.05, 1.5, 12.0][rng.usize(..5)], 6.3 * rng.f64());
        let length = if rng.u8(..4) == 0 { rng.usize(200..700) } else { rng.usize(1..60) };
        for _ in 0..length {
            let silence = if rng.u8(..150) == 0 { rng.i64(0..9 * HOUR) } else { 0 };
            t += step + rng.i64(0..SECOND) + silence;
            x += speed * heading.cos() * (step / SECOND) as f64;
            y += speed * heading.sin() * (step / SECOND) as f64;
            let off = if rng.u8(..100) == 0 { 40_000.0 } else { 6.0 };
            fixes.push(Fix { t, x: x + off * rng.f64(), y: y + 6.0 * rng.f64() });
        }
    }
    for _ in 0..rng.usize(..12) {
        let (start, longest) = (rng.usize(1..count), [8, 40, 500][rng.usize(..3)]);
        let (frozen, run) = (fixes[start - 1].point(), rng.usize(1..30));
        let (kind, end) = (rng.u8(..3), count.min(start + rng.usize(1..longest)));
        for (i, fix) in fixes[start..end].iter_mut().enumerate() {
            match kind {
                0 => *fix = frozen.at(fix.t),
                1 if i / run % 2 == 1 => {}
                _ => fix.y += 90_000.0,
            }
        }
    }
    if setup.is_lonlat() {
        let [east, north] = metres_per_degree(20.0);
        for fix in &mut fixes {
            fix.x = (longitude + fix.x / east + 180.0).rem_euclid(360.0) - 180.0;
            fix.y = (20.0 + fix.y / north).clamp(-80.0, 80.0);
        }
    }
    fixes.truncate(count);
    fixes
}
