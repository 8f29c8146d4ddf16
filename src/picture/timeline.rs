//! The timeline: when the position is known, when each stop was, and the dates.

use super::label;
use super::layout::{CHARACTER_WIDTH, LEFT, RIGHT, rectangle, shape, text};
use super::ticks::Clock;
use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span};

const PIXELS: usize = (RIGHT - LEFT) as usize;
const BAR_HEIGHT: f64 = 16.0;
/// A shorter stop is drawn at this many pixels, to stay visible.
const NARROWEST: f64 = 2.0;
/// With more bars than this, each pixel shows the state that takes most of its time.
const MOST_BARS: usize = 200;

/// A stop with the number of its place, or 0 if that is not listed.
pub struct Bar {
    pub span: Span,
    pub number: u32,
}

/// Draws the timeline from `top` down, and returns where it ends.
pub fn draw(
    trajectory: &Trajectory,
    span: Span,
    bars: &[Bar],
    clock: &Clock,
    top: f64,
    out: &mut String,
) -> Result<f64> {
    let offset =
        |t: Micros| (t - span.start) as f64 / span.duration().max(1) as f64 * PIXELS as f64;
    let (top, bottom) = (top + 22.0, top + 22.0 + BAR_HEIGHT);
    let bar = |class, from: f64, to: f64| {
        rectangle(class, Rect::from([LEFT + from, top, LEFT + to, bottom]))
    };

    let (mut classes, mut last) = ([""; PIXELS], 0);
    trajectory.trace(span, |fix, starts_line| {
        let pixel = (offset(fix.t) as usize).clamp(last, PIXELS - 1);
        classes[if starts_line { pixel } else { last }..=pixel].fill("known");
        last = pixel;
        Ok(())
    })?;
    if bars.len() > MOST_BARS {
        // The share of each pixel at a place, and at other stops.
        let mut shares = [[0.0; 2]; PIXELS];
        for Bar { span, number } in bars {
            let (from, to) = (offset(span.start), offset(span.end));
            for (pixel, share) in
                shares.iter_mut().enumerate().take(to as usize + 1).skip(from as usize)
            {
                share[usize::from(*number == 0)] +=
                    to.min(pixel as f64 + 1.0) - from.max(pixel as f64);
            }
        }
        for (class, [place, other]) in
            classes.iter_mut().zip(shares).filter(|(_, [a, b])| a + b >= 0.5)
        {
            *class = if place >= other { "busy" } else { "other" };
        }
    }
    *out += &bar("frame", 0.0, PIXELS as f64);
    let mut from = 0.0;
    for run in classes.chunk_by(|a, b| a == b) {
        let to = from + run.len() as f64;
        if !run[0].is_empty() {
            *out += &bar(run[0], from, to);
        }
        from = to;
    }

    let mut longest_first = collect(bars.iter().map(Ok))?;
    longest_first.sort_unstable_by_key(|bar| (-bar.span.duration(), bar.span));
    let mut numbered: Vec<(f64, f64)> = Vec::new();
    for Bar { span, number } in longest_first.into_iter().take(MOST_BARS) {
        let (from, to) = (offset(span.start), offset(span.end));
        let (middle, half) = (from.midpoint(to), (to - from).max(NARROWEST) / 2.0);
        if bars.len() <= MOST_BARS {
            *out += &bar(if *number == 0 { "other" } else { "time" }, middle - half, middle + half);
        }
        let (name, is_seen) =
            (number.to_string(), bars.len() <= MOST_BARS || to - from > 2.0 * NARROWEST);
        let room = name.len() as f64 * CHARACTER_WIDTH / 2.0 + 2.0;
        if *number > 0
            && is_seen
            && numbered.iter().all(|(at, other)| (at - middle).abs() > room + other)
        {
            numbered.push((middle, room));
            *out += &text("number middle", Point { x: LEFT + middle, y: top - 4.0 }, &name);
        }
    }

    let mut marks = String::new();
    for (t, name) in clock.ticks(span)? {
        let x = LEFT + offset(t);
        marks += &format!("M{x:.1} {bottom}v4");
        *out += &text(
            "axis middle",
            Point { x: x.clamp(LEFT + 14.0, RIGHT - 14.0), y: bottom + 16.0 },
            &name,
        );
    }
    *out += &shape("rule", &marks);
    let (y, zone) = (bottom + 34.0, label::escaped(clock.name));
    *out += &text("", Point { x: LEFT, y }, &format!("{} {zone}", clock.time(span.start)?));
    *out += &text("end", Point { x: RIGHT, y }, &format!("{} {zone}", clock.time(span.end)?));
    Ok(y)
}
