//! The timeline: when the position is known, when each stop was, and the dates.

use super::ticks::Clock;
use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::Span;

const PIXELS: usize = 760;
const DIGIT_WIDTH: f64 = 7.0;
/// A shorter stop is drawn at this many pixels, to stay visible.
const NARROWEST: f64 = 2.0;
/// With more stops than this, each pixel shows the state that takes most of its time.
const MOST_BARS: usize = 200;

pub struct Timeline {
    /// Each with its class, its first pixel and its width.
    pub bars: Vec<(&'static str, f64, f64)>,
    /// The numbers of places and the round times, each after its pixel.
    pub numbers: Vec<(f64, u32)>,
    pub ticks: Vec<(f64, String)>,
}

impl Timeline {
    /// Each stop has the number of its place, or 0 if that is not listed.
    pub fn new(
        trajectory: &Trajectory,
        span: Span,
        mut stops: Vec<(Span, u32)>,
        clock: &Clock,
    ) -> Result<Self> {
        let offset =
            |t: Micros| (t - span.start) as f64 / span.duration().max(1) as f64 * PIXELS as f64;
        let (mut classes, mut last) = (["frame"; PIXELS], 0);
        trajectory.trace(span, |fix, starts_line| {
            let pixel = (offset(fix.t) as usize).clamp(last, PIXELS - 1);
            classes[if starts_line { pixel } else { last }..=pixel].fill("known");
            last = pixel;
            Ok(())
        })?;
        let is_dense = stops.len() > MOST_BARS;
        // The share of each pixel at a place, and at other stops.
        let mut shares = [[0.0; 2]; PIXELS];
        for &(stop, number) in stops.iter().filter(|_| is_dense) {
            let (from, to) = (offset(stop.start), offset(stop.end));
            for (pixel, share) in
                (0..=to as u32).map(f64::from).zip(&mut shares).skip(from as usize)
            {
                share[usize::from(number == 0)] += to.min(pixel + 1.0) - from.max(pixel);
            }
        }
        for (class, [place, other]) in classes.iter_mut().zip(shares) {
            if place + other >= 0.5 {
                *class = if place >= other { "busy" } else { "other" };
            }
        }
        let (mut bars, mut from) = (vec![("frame", 0.0, PIXELS as f64)], 0.0);
        for run in classes.chunk_by(|a, b| a == b) {
            bars.extend((run[0] != "frame").then_some((run[0], from, run.len() as f64)));
            from += run.len() as f64;
        }

        stops.sort_unstable_by_key(|&(stop, _)| (-stop.duration(), stop));
        let room = |number: u32| f64::from(number.ilog10() + 1) * DIGIT_WIDTH / 2.0 + 2.0;
        let mut numbers: Vec<(f64, u32)> = Vec::new();
        for (stop, number) in stops.into_iter().take(MOST_BARS) {
            let (from, to) = (offset(stop.start), offset(stop.end));
            let (middle, width) = (from.midpoint(to), (to - from).max(NARROWEST));
            let class = if number == 0 { "other" } else { "time" };
            bars.extend((!is_dense).then_some((class, middle - width / 2.0, width)));
            let is_clear =
                |&(at, other): &(f64, u32)| (at - middle).abs() > room(number) + room(other);
            if number > 0 && (!is_dense || width > 2.0 * NARROWEST) && numbers.iter().all(is_clear)
            {
                numbers.push((middle, number));
            }
        }
        let ticks = clock.ticks(span)?.into_iter().map(|(t, name)| (offset(t), name)).collect();
        Ok(Self { bars, numbers, ticks })
    }
}
