//! The exact method.

use std::cell::Cell;
use std::ops::Range;

use fastrand::Rng;
use hotspot::build::build;
use hotspot::calendar::SECOND;
use hotspot::format::{Storage, Trajectory};
use hotspot::geometry::Span;
use hotspot::query::hotspot;

use crate::oracle::{NOISE, Path, assert_longest};
use crate::tracks::{for_tracks, long_walk, planar};

#[test]
fn finds_the_longest_stay_of_every_window() {
    for_tracks(3000, |track, rng| {
        let trajectory = track.open();
        trajectory.check().unwrap();
        for _ in 0..8 {
            let window = track.window(rng);
            let found = hotspot(&trajectory, window, None).unwrap();
            assert_longest(found, &track.fixes, &track.settings, window);
        }
    });
}

#[test]
fn equal_stays_resolve_to_the_earliest() {
    let is_whole = |time: f64| (time - time.round()).abs() < NOISE;
    let mut checked = 0;
    for_tracks(3000, |track, rng| {
        let (window, settings) = (track.window(rng), track.any_side(rng));
        let path = Path::new(&track.fixes, &settings, window);
        if track.on_grid
            && let Some((start, duration)) = path.longest(settings.side)
            && is_whole(start)
            && is_whole(duration)
        {
            let stay = hotspot(&track.open(), window, Some(settings.side)).unwrap().unwrap();
            for (found, expected) in [(stay.span.start, start), (stay.span.end, start + duration)] {
                assert!((found as f64 - expected).abs() <= 1.0 + NOISE, "{stay:?}");
            }
            checked += 1;
        }
    });
    assert!(checked > 500);
}

struct Counted<'a>(&'a [u8], &'a Cell<usize>);

impl Storage for Counted<'_> {
    fn size(&self) -> usize {
        self.0.len()
    }

    fn read<'a>(
        &'a self,
        range: Range<usize>,
        buffer: &'a mut Vec<u8>,
    ) -> hotspot::error::Result<&'a [u8]> {
        self.1.update(|reads| reads + 1);
        self.0.read(range, buffer)
    }
}

#[test]
fn a_first_query_on_a_million_fixes_makes_at_most_twenty_reads() {
    let mut rng = Rng::with_seed(1);
    let value = build(long_walk(1_000_000, &mut rng), planar(30.0)).unwrap();
    for _ in 0..5000 {
        let reads = Cell::new(0);
        let trajectory = Trajectory::open(Counted(&value, &reads)).unwrap();
        let start = rng.i64(0..999_999 * SECOND);
        let window = Span::new(start, start + 10_f64.powf(6.0 + 6.0 * rng.f64()) as i64);
        assert!(hotspot(&trajectory, window, None).unwrap().is_some());
        assert!(reads.get() <= 20, "{} reads for {window:?}", reads.get());
    }
}
