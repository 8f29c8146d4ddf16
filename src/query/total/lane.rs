//! A bound for long edges that run side by side, as a ferry's do. Halving alone would have to cut
//! the whole length of such a lane as finely as its width.
//!
//! Let the lane run along x with slope `m`, and call `y - m x` a position's offset. An edge of the
//! lane keeps a nearly constant offset, so the time in a square depends on little but the offset of
//! its centre. One pass bounds that time for all offsets. Any `m` gives a valid bound, and the
//! lane's own slope gives a tight one.

use super::content::Piece;
use super::region::Region;
use crate::geometry::{Point, Rect, least, most};

const BINS: usize = 4096;
/// The share of a bin by which a piece reaches further on each side.
const SLACK: f64 = 0.01;
/// With fewer pieces than this, halving is cheaper than filling the bins.
const FEWEST_PIECES: usize = 48;

/// A time that no square of the region exceeds with these pieces, and the most promising centre.
/// There is no lane unless most pieces are longer than a square, and the region is long too.
pub fn find(pieces: &[Piece], region: &Region) -> Option<(f64, Point)> {
    if pieces.len() < FEWEST_PIECES {
        return None;
    }
    let size = region.size;
    let sample = pieces.iter().step_by(pieces.len() / 16).map(Piece::rect);
    let long = |longer: fn(f64, f64) -> bool| {
        let each = sample.clone().map(|rect| (rect.width() / size.x, rect.height() / size.y));
        2 * each.filter(|&(x, y)| longer(x, y)).count() > sample.len()
    };
    if long(|x, y| x > 2.0 && 1.5 * x > y) {
        along_x(pieces, region, |point| point)
    } else if long(|x, y| y > 2.0 && 1.5 * y > x) {
        along_x(pieces, region, |point| Point { x: point.y, y: point.x })
    } else {
        None
    }
}

/// `turn` is its own inverse, and makes the lane run along x.
fn along_x(
    pieces: &[Piece],
    region: &Region,
    turn: impl Fn(Point) -> Point,
) -> Option<(f64, Point)> {
    let (origin, size) = (turn(region.centres.centre()), turn(region.size));
    let local = |point: Point| Point { x: turn(point).x - origin.x, y: turn(point).y - origin.y };
    let [reach, centres] = [region.reach, region.centres]
        .map(|rect| Rect { min: local(rect.min), max: local(rect.max) });
    if centres.width() < size.x / 2.0 {
        return None;
    }
    let ends = |piece: &Piece| match (local(piece.from), local(piece.to)) {
        (from, to) if from.x <= to.x => (from, to),
        (from, to) => (to, from),
    };
    let (run, rise) = (pieces.iter().map(ends))
        .fold((0.0, 0.0), |(run, rise), (a, b)| (run + (b.x - a.x), rise + (b.y - a.y)));
    let slope = rise / run;
    // The least and the most offset of a piece within reach, if it can cross a square.
    let offsets = |piece: &Piece| {
        let (a, b) = ends(piece);
        let at = |x: f64| a.y + (b.y - a.y) * ((x - a.x) / (b.x - a.x)) - slope * x;
        let (first, last) = (at(most(a.x, reach.min.x)), at(least(b.x, reach.max.x)));
        (b.x - a.x > size.x).then(|| (least(first, last), most(first, last), b.x - a.x))
    };

    // Along the middle line of a square, the offset differs by up to `tilt` from that of its
    // centre.
    let (tilt, shear) = (slope.abs() * size.x / 2.0, slope.abs() * centres.width() / 2.0);
    let (low, high) = (pieces.iter().filter_map(offsets))
        .fold((f64::INFINITY, f64::NEG_INFINITY), |all, (a, b, _)| {
            (least(all.0, a), most(all.1, b))
        });
    let low = most(low - size.y / 2.0 - tilt, centres.min.y - shear) - tilt;
    let high = least(high + size.y / 2.0 + tilt, centres.max.y + shear) + tilt;
    let bin = most(high - low, size.y) / (BINS - 4) as f64;
    // Rounding must stay far below the slack.
    let largest = pieces.iter().map(ends).fold(0.0, |largest, (a, b)| {
        most(largest, a.y.abs() + b.y.abs() + slope.abs() * (a.x.abs() + b.x.abs()))
    });
    if !(low <= high && bin.is_finite() && SLACK * bin > 1e-14 * (largest + origin.y.abs())) {
        return None;
    }

    // The time to cross a square, summed over the pieces within half a side of each offset.
    let (mut times, mut short, mut all) = (vec![0.0; BINS + 1], 0.0, 0.0);
    let bin_of = |offset: f64, more: f64| (((offset - low) / bin + more) as usize).min(BINS);
    for piece in pieces {
        let Some((first, last, length)) = offsets(piece) else {
            short += piece.time;
            continue;
        };
        let time = piece.time * (size.x / length);
        times[bin_of(first - size.y / 2.0, -SLACK)] += time;
        times[bin_of(last + size.y / 2.0, 1.0 + SLACK)] -= time;
        all += time;
    }
    (1..BINS).for_each(|i| times[i] += times[i - 1]);

    let (time, middle) = highest_mean(&times[..BINS], most(2.0 * tilt / bin, 1.0));
    let y = (low + middle * bin).clamp(reach.min.y, reach.max.y);
    let centre = region.centres.clamp(turn(Point { x: origin.x, y: origin.y + y }));
    Some((time + short + 1e-9 * all, centre))
}

/// The highest mean over any stretch of `width` bins, and the middle of that stretch. Only
/// stretches with one end on a border between bins are tried, since any other can slide there
/// without loss.
fn highest_mean(bins: &[f64], width: f64) -> (f64, f64) {
    let (whole, part) = ((width as usize).min(bins.len()), width.fract());
    let at = |i: usize| bins.get(i).copied().unwrap_or(0.0);
    let mut sum: f64 = bins[..whole].iter().sum();
    let mut best = (0.0, 0);
    for first in 0..=bins.len() - whole {
        let total = sum + part * most(at(first.wrapping_sub(1)), at(first + whole));
        if total > best.0 {
            best = (total, first);
        }
        sum += at(first + whole) - at(first);
    }
    (best.0 / width, best.1 as f64 + whole as f64 / 2.0)
}
