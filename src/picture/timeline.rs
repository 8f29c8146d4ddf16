//! The timeline: when the position is known, when each stop was, and the dates.

use super::ticks::WallClock;
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::Span;

const PIXELS: usize = 760;
/// Each pixel has so many parts, which a browser blends. So dense stops show as a tint.
pub const PARTS: usize = 4;
const DIGIT_WIDTH: f64 = 7.0;
/// Unless there are more than `MANY_STOPS`, each takes at least this many pixels, to stay visible.
const NARROWEST: f64 = 2.0;
const MANY_STOPS: usize = 200;

pub struct Timeline {
    /// Each with its class, its first part and its number of parts.
    pub bars: Vec<(&'static str, usize, usize)>,
    /// The numbers of places and the round times, each after its pixel.
    pub numbers: Vec<(f64, u32)>,
    pub ticks: Vec<(f64, String)>,
}

impl Timeline {
    /// Each stop has the number of its place, or 0 if that is not listed.
    pub fn new(
        span: Span,
        known: &[Span],
        mut stops: Vec<(Span, u32)>,
        clock: &WallClock,
    ) -> Result<Self> {
        let pixel =
            |t: Micros| (t - span.start) as f64 / span.duration().max(1) as f64 * PIXELS as f64;
        let mut classes = [""; PARTS * PIXELS];
        let mut fill = |time: Span, narrowest: f64, class| {
            let (from, to) = (pixel(time.start), pixel(time.end));
            let more = (narrowest - (to - from)).max(0.0) / 2.0;
            let part = |pixel: f64| ((pixel * PARTS as f64).round() as usize).min(PARTS * PIXELS);
            classes[part(from - more)..part(to + more)].fill(class);
            (from.midpoint(to), to - from)
        };
        known.iter().for_each(|&time| _ = fill(time, 1.0, "known"));
        stops.sort_unstable_by_key(|&(stop, _)| (-stop.duration(), stop));
        let narrowest = if stops.len() > MANY_STOPS { 0.0 } else { NARROWEST };
        let room = |number: u32| f64::from(number.ilog10() + 1) * DIGIT_WIDTH / 2.0 + 2.0;
        let mut numbers: Vec<(f64, u32)> = Vec::new();
        for (stop, number) in stops {
            let (middle, width) = fill(stop, narrowest, if number == 0 { "other" } else { "time" });
            let is_visible = narrowest > 0.0 || width > 2.0 * NARROWEST;
            let is_clear =
                |&(at, other): &(f64, u32)| (at - middle).abs() > room(number) + room(other);
            if number > 0 && is_visible && numbers.iter().all(is_clear) {
                numbers.push((middle, number));
            }
        }
        let (mut bars, mut from) = (Vec::new(), 0);
        for run in classes.chunk_by(|a, b| a == b) {
            bars.push((run[0], from, run.len()));
            from += run.len();
        }
        let ticks = clock.ticks(span)?.into_iter().map(|(t, name)| (pixel(t), name)).collect();
        Ok(Self { bars, numbers, ticks })
    }
}
