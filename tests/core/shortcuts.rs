//! The short ways give what the plain ones do, bit for bit.

use fastrand::Rng;
use hotspot::fleet::chunk::path;
use hotspot::geometry::{Batch, Cells, Course, Fitting, Gauge, Point, Rect, Step, Sweep};
use hotspot::settings::{Settings, WGS84};

use crate::tracks::{for_tracks, never_cancel, planar};

#[test]
fn a_batch_gives_the_optimum_of_each_cell() {
    for_tracks(1500, |track, _| {
        let gauge = Gauge::new(&track.settings);
        let path = path(&track.fixes, &gauge).unwrap();
        let course = Course::new(&path, gauge, never_cancel).unwrap();
        let sweep = Sweep::along(&course, Cells::Every, never_cancel);
        let (plain, mut steps) = (Sweep::over(&path, gauge, never_cancel), Vec::new());
        let note = |step: &Step| {
            steps.push(*step);
            Ok(())
        };
        sweep.run(note).unwrap();

        let mut batch = Batch::empty();
        for steps in steps.chunks(Batch::SIZE) {
            steps.iter().for_each(|step| batch.push(&sweep.cell(step)));
            let cells = steps.iter().map(|step| plain.cell(step));
            assert_eq!(
                Vec::from_iter(batch.drain(&gauge).map(|(stay, _)| stay)),
                Vec::from_iter(cells.map(|cell| cell.optimum(cell.outline())))
            );
        }
    });
}

#[test]
fn boxes_near_each_other_get_the_room_that_each_has_alone() {
    let mut rng = Rng::with_seed(1);
    for start in [-90.0, -60.0, -0.2, 0.0, 51.9, 89.5] {
        for side in [1.0, 100.0, 1e6] {
            let gauge = Gauge::new(&Settings { srid: WGS84, ..planar(side) });
            let (mut fitting, mut south) = (Fitting::new(&gauge), start);
            for _ in 0..2000 {
                south = f64::clamp(south + (rng.f64() - 0.45) * 0.02, -90.0, 90.0);
                // From far off the room's size down to its last bits.
                let mut nearly = || 1.0 + (rng.f64() - 0.5) * 0.5_f64.powi(rng.i32(0..54));
                let mut rect = Rect::of(Point { x: 0.0, y: south });
                rect.max.y = f64::min(south + gauge.room(&rect).y * nearly(), 90.0);
                let room = gauge.room(&rect);
                rect.max.x = room.x * nearly();
                assert_eq!(fitting.fits(rect), gauge.fits(&rect), "{rect:?}");

                let (mut x, mut y) = ([0.0], [0.0]);
                gauge.rooms(&[rect.min.y], &[rect.max.y], &mut x, &mut y);
                assert_eq!((x, y), ([room.x], [room.y]), "{rect:?}");
            }
        }
    }
}
