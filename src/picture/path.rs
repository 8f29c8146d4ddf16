//! The path as SVG path data of bounded size.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::survey::trace_unwrapped;
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Point, Span};

const MOST_BYTES: usize = 340_000;
/// Pixels between grid lines. The last grid has so few pairs of points that
/// all of them together stay within the bytes.
const GRIDS: [f64; 5] = [0.5, 2.0, 6.0, 20.0, 60.0];

/// Snaps the path to a grid and draws each step between two grid points once.
/// It takes the finest grid that is short enough.
pub fn data(
    trajectory: &Trajectory,
    window: Span,
    to_pixels: impl Fn(Point) -> Point,
) -> Result<String> {
    let mut data = String::new();
    for grid in GRIDS {
        data.clear();
        let mut drawn = FxHashSet::default();
        let (mut last, mut pen) = ([0; 2], None);
        trace_unwrapped(trajectory, window, |fix, starts_line| {
            if data.len() > MOST_BYTES {
                return;
            }
            let pixel = to_pixels(fix.point());
            let to = [pixel.x, pixel.y].map(|v| (v / grid + 0.5) as i16);
            let from = if starts_line { to } else { last };
            last = to;
            // A line starts with a step of no length, which shows a lone fix.
            if (starts_line || from != to) && drawn.insert((from.min(to), from.max(to))) {
                let mut write = |command: char, at: [i16; 2]| {
                    let [x, y] = at.map(|v| f64::from(v) * grid);
                    let _ = write!(data, "{command}{x} {y}");
                };
                if pen.replace(to) != Some(from) {
                    write('M', from);
                }
                write('L', to);
            }
        })?;
        if data.len() <= MOST_BYTES {
            break;
        }
    }
    Ok(data)
}
