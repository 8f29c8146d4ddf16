//! Seeded journeys whose true stops are known. Positions are in metres.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use hotspot::build::assemble_with_shape;
use hotspot::calendar::{DAY, SECOND};
use hotspot::format::{Shape, Trajectory};
use hotspot::geometry::{Fix, Point};
use hotspot::settings::Settings;

use crate::oracle::{distance, metres_per_degree};
use crate::tracks::{open, seeds};

pub const SIDE: f64 = 100.0;

#[derive(Debug)]
pub struct Journey {
    pub settings: Settings,
    /// Seconds between two fixes.
    pub interval: f64,
    /// The most that a fix is off on each axis.
    pub noise: f64,
    /// Where 0, 0 lies on lon/lat.
    origin: Point,
    /// The second, x and y of each fix, and of the object now.
    rows: Vec<[f64; 3]>,
    pub now: [f64; 3],
    rng: Rng,
}

/// Runs `test` on `count` empty journeys: planar and lon/lat, with and without `min_speed`.
pub fn for_journeys(count: u64, mut test: impl FnMut(&mut Journey, &mut Rng)) {
    for seed in seeds(count) {
        let (mut journey, mut rng) = Journey::seeded(seed);
        let outcome = catch_unwind(AssertUnwindSafe(|| test(&mut journey, &mut rng)));
        let Journey { settings, interval, noise, .. } = journey;
        assert!(outcome.is_ok(), "seed {seed}: {settings:?}, every {interval} s, noise {noise}");
    }
}

impl Journey {
    /// An empty journey, and the random numbers for its story.
    pub fn seeded(seed: u64) -> (Self, Rng) {
        let mut rng = Rng::with_seed(seed);
        let journey = Self {
            settings: Settings {
                srid: [0, 4326][seed as usize % 2],
                min_speed: [None, Some(1.4)][seed as usize / 2 % 2],
                max_gap: Some(7 * DAY),
                ..Settings::of_side(SIDE)
            },
            interval: [1.0, 5.0, 15.0, 30.0][rng.usize(..4)],
            noise: [0.0, 2.0, 5.0][rng.usize(..3)],
            origin: Point {
                x: [180.0, 5.0][rng.usize(..2)],
                y: [0.0, -52.0, 75.0][rng.usize(..3)],
            },
            rows: vec![[0.0; 3]],
            now: [0.0; 3],
            rng: rng.fork(),
        };
        (journey, rng)
    }

    /// Goes straight to a point in so many seconds, and has a fix on arrival.
    pub fn go_to(&mut self, [x, y]: [f64; 2], seconds: f64) -> &mut Self {
        let (from, to) = (self.now, [self.now[0] + seconds, x, y]);
        let steps = (seconds / self.interval).ceil();
        for step in 1..=steps as u32 {
            let [t, x, y] =
                [0, 1, 2].map(|i| to[i] - (to[i] - from[i]) * (steps - f64::from(step)) / steps);
            let [x, y] = [x, y].map(|v| v + self.noise * (2.0 * self.rng.f64() - 1.0));
            self.rows.push([t, x, y]);
        }
        self.now = to;
        self
    }

    /// Goes so many metres at a speed, on a heading in radians.
    pub fn go(&mut self, metres: f64, speed: f64, heading: f64) -> &mut Self {
        let [_, x, y] = self.now;
        self.go_to([x + metres * heading.cos(), y + metres * heading.sin()], metres / speed)
    }

    pub fn stand(&mut self, seconds: f64) -> &mut Self {
        self.go_to(self.place(), seconds)
    }

    /// Stands without a fix.
    pub fn fall_silent(&mut self, seconds: f64) -> &mut Self {
        self.now[0] += seconds;
        self
    }

    pub fn place(&self) -> [f64; 2] {
        [self.now[1], self.now[2]]
    }

    /// Stops, errands, queues, strays and silences in any order.
    pub fn wander(&mut self, rng: &mut Rng) -> &mut Self {
        for _ in 0..rng.usize(1..40) {
            let (heading, back) = (7.0 * rng.f64(), self.place());
            let seconds = 20.0 * 200_f64.powf(rng.f64());
            match rng.u8(..8) {
                0 | 1 => self.stand(seconds),
                2 => self.fall_silent(5.0 * seconds),
                3 => self.go(0.2 * seconds * rng.f64() + 1.0, 0.2, heading),
                4 => self.go(seconds, 12.0, heading),
                5 => self.go(90.0 * rng.f64() + 1.0, 1.5, heading),
                _ => self.go(300.0, 10.0, heading).stand(seconds / 9.0).go_to(back, 30.0),
            };
        }
        self
    }

    fn fix(&self, [t, x, y]: [f64; 3]) -> Fix {
        let t = (t * SECOND as f64) as i64;
        if !self.settings.is_lonlat() {
            return Fix { t, x, y };
        }
        let [across, up] = metres_per_degree(self.origin.y);
        let x = (self.origin.x + x / across + 180.0).rem_euclid(360.0) - 180.0;
        Fix { t, x, y: self.origin.y + y / up }
    }

    /// The metres from a point of an answer to a place.
    pub fn away(&self, point: Point, [x, y]: [f64; 2]) -> f64 {
        distance(&point.at(0), &self.fix([0.0, x, y]), &self.settings)
    }

    pub fn fixes(&self) -> Vec<Fix> {
        self.rows.iter().map(|&row| self.fix(row)).collect()
    }

    pub fn open(&self) -> Trajectory<'static> {
        let shape = if self.rows.len().is_multiple_of(2) {
            Shape::default()
        } else {
            Shape { leaf: 5, fan: 3 }
        };
        open(assemble_with_shape(&self.fixes(), &[], self.settings, shape).unwrap())
    }
}
