//! A chunk's path in a few dozen bytes, which rules out most places and times that its box allows.
//!
//! A taxi's chunk covers hours and half a town. So its edges are split into runs, and each run has
//! five bytes: the end of its time, and its box. Each is a grade from 0 to 255 between the ends of
//! the chunk's span or extent. A larger value never gets a lower grade, so two boxes that meet
//! still meet after grading.

use crate::calendar::Micros;
use crate::geometry::{Fix, Point, Rect, Span, longitude};

const EDGES_IN_A_RUN: usize = 10;
/// It covers the rounding of a longitude that has been moved by a turn.
pub const MARGIN: Point = Point { x: 1e-9, y: 0.0 };

/// The span and the extent of a chunk.
#[derive(Clone, Copy)]
pub struct Scale(pub Span, pub Rect);

impl Scale {
    /// The sketch of a path whose longitudes are unwrapped.
    pub fn sketch(self, path: &[Fix], lonlat: bool) -> Vec<u8> {
        let run = |first: usize| {
            let run = &path[first..path.len().min(first + EDGES_IN_A_RUN + 1)];
            let rect = among_extents(Rect::around(run).grown(MARGIN), lonlat);
            [self.time(run[run.len() - 1].t)].into_iter().chain(self.place(rect))
        };
        (0..path.len().max(2) - 1).step_by(EDGES_IN_A_RUN).flat_map(run).collect()
    }

    /// False if the path is surely not in `area`, a result of [`among_extents`], during `times`.
    pub fn may_meet(self, sketch: &[u8], times: Span, area: Rect) -> bool {
        let ([west, south, east, north], mut start) = (self.place(area), 0);
        let (first, last) = (self.time(times.start), self.time(times.end));
        sketch.as_chunks().0.iter().any(|&[end, min_x, min_y, max_x, max_y]| {
            let is_then = std::mem::replace(&mut start, end) <= last && first <= end;
            is_then && min_x <= east && west <= max_x && min_y <= north && south <= max_y
        })
    }

    fn time(self, t: Micros) -> u8 {
        grade(t as f64, self.0.start as f64, self.0.end as f64)
    }

    fn place(self, rect: Rect) -> [u8; 4] {
        let Rect { min, max } = self.1;
        let (x, y) = (|x| grade(x, min.x, max.x), |y| grade(y, min.y, max.y));
        [x(rect.min.x), y(rect.min.y), x(rect.max.x), y(rect.max.y)]
    }
}

/// The cast saturates, and takes NaN to 0.
fn grade(value: f64, low: f64, high: f64) -> u8 {
    ((value - low) / (high - low) * 256.0) as u8
}

/// The box to look up in the index, to find every chunk with a position in `area`. Like a chunk's
/// extent, it spans all longitudes if it reaches the antimeridian.
pub fn among_extents(area: Rect, lonlat: bool) -> Rect {
    if !lonlat {
        return area;
    }
    let mut area = area.shifted(longitude::normalising_shift(area.min.x));
    if !(-180.0 < area.min.x && area.max.x < 180.0) {
        (area.min.x, area.max.x) = (-180.0, 180.0);
    }
    area
}
