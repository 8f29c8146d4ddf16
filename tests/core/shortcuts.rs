//! The short ways give what the plain ones do, bit for bit.

use fastrand::Rng;
use hotspot::fleet::chunk::path;
use hotspot::geometry::{Cells, Course, Gauge, Point, Rect, Step, Sweep, fitting};
use hotspot::settings::{Settings, WGS84};

use crate::tracks::{for_tracks, planar};

#[test]
fn a_course_gives_the_optimum_of_each_cell() {
    for_tracks(1500, |track, _| {
        let gauge = Gauge::new(&track.settings);
        let path = path(&track.fixes, &gauge).unwrap();
        let course = Course::new(&path, gauge).unwrap();
        let sweep = Sweep::along(&course, Cells::Every);
        let (plain, mut steps) = (Sweep::over(&path, gauge), Vec::new());
        let note = |step: &Step| {
            steps.push(*step);
            Ok(())
        };
        sweep.run(note).unwrap();

        for step in &steps {
            let (cell, plain) = (sweep.cell(step), plain.cell(step));
            let stay = cell.stay(cell.best_times([f64::INFINITY; 2]));
            assert_eq!(stay, plain.optimum(plain.outline()));
        }
    });
}

#[test]
fn boxes_near_each_other_get_the_room_that_each_has_alone() {
    let mut rng = Rng::with_seed(1);
    for start in [-90.0, -60.0, -0.2, 0.0, 51.9, 89.5] {
        for side in [1.0, 100.0, 1e6] {
            let gauge = Gauge::new(&Settings { srid: WGS84, ..planar(side) });
            let (mut fits, mut south) = (fitting(&gauge), start);
            for _ in 0..2000 {
                south = f64::clamp(south + (rng.f64() - 0.45) * 0.02, -90.0, 90.0);
                // From far off the room's size down to its last bits.
                let mut nearly = || 1.0 + (rng.f64() - 0.5) * 0.5_f64.powi(rng.i32(0..54));
                let mut rect = Rect::of(Point { x: 0.0, y: south });
                rect.max.y = f64::min(south + gauge.room(&rect).y * nearly(), 90.0);
                let room = gauge.room(&rect);
                rect.max.x = room.x * nearly();
                assert_eq!(fits(rect), gauge.fits(&rect), "{rect:?}");
            }
        }
    }
}
