//! The timeline: when the position is known, and when each stay was.

use super::label;
use super::layout::{MARGIN, WIDTH};
use super::map::rectangle;
use super::survey::Survey;
use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::Rect;

const PIXELS: usize = (WIDTH - 2.0 * MARGIN) as usize;
const BAR_HEIGHT: f64 = 16.0;
/// A shorter stay is drawn at this many pixels, to stay visible.
const NARROWEST_STAY: f64 = 3.0;

/// Draws the timeline from `top` down, and returns where it ends.
pub fn draw(trajectory: &Trajectory, survey: &Survey, top: f64, out: &mut String) -> Result<f64> {
    let span = survey.span;
    let offset =
        |t: Micros| (t - span.start) as f64 / span.duration().max(1) as f64 * PIXELS as f64;
    let (top, bottom) = (top + 26.0, top + 26.0 + BAR_HEIGHT);
    let bar = |class, from: f64, to: f64| {
        rectangle(class, Rect::from([MARGIN + from, top, MARGIN + to, bottom]))
    };

    let (mut known, mut last) = ([false; PIXELS], 0);
    trajectory.trace(span, |fix, starts_line| {
        let pixel = (offset(fix.t) as usize).clamp(last, PIXELS - 1);
        known[if starts_line { pixel } else { last }..=pixel].fill(true);
        last = pixel;
        Ok(())
    })?;
    *out += &bar("frame", 0.0, PIXELS as f64);
    let mut from = 0.0;
    for run in known.chunk_by(|a, b| a == b) {
        let to = from + run.len() as f64;
        if run[0] {
            *out += &bar("known", from, to);
        }
        from = to;
    }

    let mut numbered: Vec<f64> = Vec::new();
    for (stay, number) in survey.stays.iter().zip(1..) {
        let (from, to) = (offset(stay.span.start), offset(stay.span.end));
        let (middle, half) = (from.midpoint(to), (to - from).max(NARROWEST_STAY) / 2.0);
        *out += &bar("time", middle - half, middle + half);
        let room = if number < 10 { 8.0 } else { 22.0 };
        if numbered.iter().all(|other| (other - middle).abs() > room) {
            numbered.push(middle);
            *out += &format!(
                "<text class=\"number\" text-anchor=\"middle\" x=\"{:.1}\" y=\"{}\">{number}</text>\n",
                MARGIN + middle,
                top - 4.0
            );
        }
    }
    let (y, right) = (bottom + 16.0, WIDTH - MARGIN);
    let [start, end] = [span.start, span.end].map(label::time);
    *out += &format!("<text x=\"{MARGIN}\" y=\"{y}\">{start}</text>");
    *out += &format!("<text class=\"end\" x=\"{right}\" y=\"{y}\">{end}</text>\n");
    Ok(y)
}
