//! A value whose unpacked pages do not fit the cache.

use std::cell::Cell;
use std::ops::Range;

use fastrand::Rng;
use hotspot::build::build;
use hotspot::calendar::SECOND;
use hotspot::error::Result;
use hotspot::format::{CACHE_BYTES, Storage, Trajectory};
use hotspot::geometry::{Fix, Span};
use hotspot::query::hotspot;

use crate::tracks::planar;

struct Counted<'a>(&'a [u8], &'a Cell<usize>);

impl Storage for Counted<'_> {
    fn size(&self) -> usize {
        self.0.len()
    }

    fn read<'a>(&'a self, range: Range<usize>, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        self.1.update(|reads| reads + 1);
        self.0.read(range, buffer)
    }
}

#[test]
fn gives_the_same_answers_and_is_soon_read_no_more() {
    let (mut rng, mut x) = (Rng::with_seed(1), 0.0);
    let count = (CACHE_BYTES / size_of::<Fix>()) as i64 * 5 / 4;
    let fixes = Vec::from_iter((0..count).map(|i| {
        x += f64::from(rng.i8(-3..=3));
        Fix { t: i * SECOND, x, y: f64::from(rng.u8(..9)) }
    }));
    let (value, reads) = (build(fixes.to_vec(), planar(20.0)).unwrap(), Cell::new(0));
    let cached = Trajectory::open(Counted(&value, &reads)).unwrap();
    let mut pass = || {
        for start in (0..count - 100).step_by(100) {
            let window = Span::new(start * SECOND, (start + 100) * SECOND);
            let found = hotspot(&cached, window, None).unwrap();
            if rng.u8(..20) == 0 {
                let fresh = Trajectory::open(&value).unwrap();
                assert_eq!(found, hotspot(&fresh, window, None).unwrap());
            }
        }
        reads.replace(0)
    };
    // The first pass overflows, and the second keeps packed what the first had dropped.
    assert!(pass() > count as usize / 128 && pass() > 0);
    assert_eq!(pass(), 0);
}
