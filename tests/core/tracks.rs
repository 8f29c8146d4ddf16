//! Seeded random tracks and windows.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use hotspot::build::{assemble_with_shape, build};
use hotspot::calendar::{HOUR, SECOND};
use hotspot::format::{Shape, Trajectory};
use hotspot::geometry::{Fix, Span};
use hotspot::settings::{Method, Settings};

use crate::oracle::{distance, metres_per_degree};

pub fn planar(side: f64) -> Settings {
    Settings::of_side(side)
}

/// Fixes from seconds and coordinates.
pub fn fixes(rows: &[(i64, f64, f64)]) -> Vec<Fix> {
    (rows.iter()).map(|&(t, x, y)| Fix { t: t * SECOND, x, y }).collect()
}

pub fn open(value: Vec<u8>) -> Trajectory<'static> {
    Trajectory::open(value).unwrap()
}

pub fn trajectory(fixes: &[Fix], settings: Settings) -> Trajectory<'static> {
    open(build(fixes.to_vec(), settings).unwrap())
}

/// A walk of rests and moves, one fix a second.
pub fn long_walk(count: usize, rng: &mut Rng) -> Vec<Fix> {
    let (mut x, mut y, mut pace) = (0.0, 0.0, 0.0);
    let walk = (0..count as i64).map(|second| {
        if rng.u32(..200) == 0 {
            pace = [0.01, 1.0, 20.0][rng.usize(..3)];
        }
        x += pace * (rng.f64() - 0.4);
        y += pace * (rng.f64() - 0.5);
        Fix { t: second * SECOND, x, y }
    });
    walk.collect()
}

#[derive(Clone, Debug)]
pub struct Track {
    pub fixes: Vec<Fix>,
    pub settings: Settings,
    pub shape: Shape,
    /// Whole coordinates and seconds, which give ties and touching sides.
    pub on_grid: bool,
}

/// A number of random cases, times `HOTSPOT_TEST_SCALE`.
pub fn scaled(count: u64) -> u64 {
    count * std::env::var("HOTSPOT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// The seeds of so many cases, times the scale. `HOTSPOT_TEST_SEED` is the first.
pub fn seeds(count: u64) -> Range<u64> {
    let first = std::env::var("HOTSPOT_TEST_SEED").map_or(0, |seed| seed.parse().unwrap());
    first..first + scaled(count)
}

/// Runs `test` on `count` tracks, and names the seed of one that fails.
pub fn for_tracks(count: u64, mut test: impl FnMut(&mut Track, &mut Rng)) {
    for seed in seeds(count) {
        let mut rng = Rng::with_seed(seed);
        let mut track = Track::random(&mut rng);
        let outcome = catch_unwind(AssertUnwindSafe(|| test(&mut track, &mut rng)));
        assert!(outcome.is_ok(), "seed {seed}: {track:?}");
    }
}

impl Track {
    fn random(rng: &mut Rng) -> Self {
        let (on_grid, lonlat) = [(true, false), (false, false), (false, true)][rng.usize(..3)];
        let count = if rng.bool() { rng.usize(1..9) } else { rng.usize(9..70) };
        let side = if on_grid { f64::from(rng.u8(1..5)) } else { 1.0 + 3.0 * rng.f64() };
        let (mut t, mut x, mut y) = (rng.i64(-50..50) * SECOND, 0.0, 0.0);
        let (mut pace, mut drift) = (1.0, 0.0);
        let mut fixes = Vec::new();
        for _ in 0..count {
            fixes.push(Fix { t, x, y });
            if rng.u8(..7) == 0 {
                pace = [0.0, 0.1, 0.6, 1.0, 2.0, 6.0][rng.usize(..6)];
                drift = [0.0, 0.0, 1.0][rng.usize(..3)];
            }
            let longest = if rng.u8(..8) == 0 { 30 } else { 4 };
            let mut step = |drift: f64| match pace * (2.0 * rng.f64() - 1.0 + drift) {
                step if on_grid => step.round(),
                step => step,
            };
            (x, y) = (x + step(drift), y + step(0.0));
            t += if on_grid { rng.i64(1..longest) * SECOND } else { rng.i64(1..longest * SECOND) };
        }
        let mut track = Self {
            fixes,
            settings: Settings {
                max_gap: rng.bool().then(|| rng.i64(2..12) * SECOND),
                ..planar(side)
            },
            shape: match rng.u8(..8) {
                0 => Shape::default(),
                _ => Shape { leaf: rng.usize(2..6), fan: rng.usize(2..5) },
            },
            on_grid,
        };
        if lonlat {
            track.put_on_earth(rng);
        }
        if rng.bool() {
            let sides_a_second = [0.03125, 0.25, 0.5, 1.0, 8.0][rng.usize(..5)];
            track.settings.min_speed = Some(sides_a_second * track.settings.side);
            if rng.u8(..3) == 0 {
                track.add_long_silences(rng);
            }
        }
        if rng.u8(..3) == 0 {
            track.limit_speed(rng);
        }
        track
    }

    /// Sets a `max_speed` that makes some edges impossible. The strays are dropped, so that the
    /// fixes are those of the path.
    fn limit_speed(&mut self, rng: &mut Rng) {
        let sides_a_second = [0.0625, 0.25, 1.0][rng.usize(..3)];
        let speed = sides_a_second * self.settings.side;
        self.settings.max_speed = Some(speed.max(self.settings.min_speed.unwrap_or(0.0)));
        while let built = trajectory(&self.fixes, self.settings)
            && built.header().stray_count() > 0
        {
            self.fixes = built.fixes().unwrap();
        }
    }

    /// Sets `max_jump`, and gives some edges a wait of about the hour that makes a jump a gap.
    fn add_long_silences(&mut self, rng: &mut Rng) {
        let settings = &mut self.settings;
        settings.max_jump = Some(settings.side * [0.125, 0.5, 1.0, 2.0][rng.usize(..4)]);
        settings.max_gap = settings.max_gap.map(|_| 3 * HOUR / 2);
        let (old, speed) = (self.fixes.clone(), settings.min_speed.unwrap());
        for (i, edge) in old.windows(2).enumerate() {
            let travel = (1e6 * distance(&edge[0], &edge[1], settings) / speed).round() as i64;
            let duration = match rng.u8(..18) {
                // On lon/lat, the last microsecond depends on the ruler.
                0 if !settings.is_lonlat() => travel + HOUR + rng.i64(-1..=1),
                1 | 2 => rng.i64(2400..7200) * SECOND + 500_000 * i64::from(!self.on_grid),
                _ => edge[1].t - edge[0].t,
            };
            self.fixes[i + 1].t = self.fixes[i].t + duration;
        }
    }

    fn put_on_earth(&mut self, rng: &mut Rng) {
        let longitude = [180.0, 0.0, 6.5, -70.0][rng.usize(..4)];
        let latitude = [0.0, 53.0, -35.0, 80.0][rng.usize(..4)];
        let metres = [5.0, 30.0, 400.0][rng.usize(..3)];
        let west = if rng.bool() { -180.0 } else { 0.0 };
        let scale = metres_per_degree(latitude);
        for fix in &mut self.fixes {
            fix.x = (longitude + fix.x * metres / scale[0] - west).rem_euclid(360.0) + west;
            fix.y = latitude + fix.y * metres / scale[1];
        }
        (self.settings.side, self.settings.srid) = (self.settings.side * metres, 4326);
    }

    pub fn value_of(&self, fixes: &[Fix]) -> Vec<u8> {
        assemble_with_shape(fixes, &[], self.settings, self.shape).unwrap()
    }

    pub fn open(&self) -> Trajectory<'static> {
        open(self.value_of(&self.fixes))
    }

    pub fn with_any_method(&mut self, rng: &mut Rng) -> &mut Self {
        self.settings.method = [Method::Exact, Method::Approximate][rng.usize(..2)];
        self
    }

    /// The settings at the track's own side, or at another.
    pub fn any_side(&self, rng: &mut Rng) -> Settings {
        let side = self.settings.side * [1.0, 1.0, 0.25, 0.5, 2.0, 5.0][rng.usize(..6)];
        self.settings.at_side(Some(side)).unwrap()
    }

    /// A window whose ends are at fixes, between them or outside the track.
    pub fn window(&self, rng: &mut Rng) -> Span {
        let (first, last) = (self.fixes[0].t, self.fixes[self.fixes.len() - 1].t);
        let mut time = || match rng.u8(..3) {
            0 => self.fixes[rng.usize(..self.fixes.len())].t,
            1 => rng.i64(first / SECOND - 2..last / SECOND + 3) * SECOND,
            _ => rng.i64(first..=last),
        };
        let (a, b) = (time(), time());
        match rng.u8(..12) {
            0 | 1 => Span::ALWAYS,
            2 => Span::new(a, a),
            3 => Span::new(a, a + rng.i64(0..3 * SECOND)),
            _ => Span::new(a.min(b), a.max(b)),
        }
    }
}
