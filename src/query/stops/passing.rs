//! The third step: telling a halt from a slow passage.
//!
//! Both tests look beyond the stay, since the longest stays may have left only a
//! sliver of the passage to it.

use super::rule::{Halt, Rule};
use crate::error::Result;
use crate::format::{Direction, Stepper, Trajectory};
use crate::geometry::{Point, Span, least, most};
use crate::search::{last_within, summarise};

/// A path that ends less far from its start than this share of its length has
/// turned back, as a ship does round its anchor. A right angle still passes.
const HEADWAY: f64 = 0.6;
/// An object that gets fewer sides than this from its start only wanders.
const LEAST_CROSSING: f64 = 0.2;

pub fn passes(trajectory: &Trajectory, rule: &Rule, halt: &Halt) -> Result<bool> {
    Ok(fixes_keep_their_pace(trajectory, rule, halt.span)?
        || crosses_evenly(trajectory, rule, halt)?)
}

/// For sparse fixes, where `min_speed` puts a wait at each: whether the speed from
/// fix to fix hardly changes, from two fixes before the halt to two after it.
fn fixes_keep_their_pace(trajectory: &Trajectory, rule: &Rule, span: Span) -> Result<bool> {
    /// The fastest edge of an even pace, as a multiple of the slowest.
    const EVEN: f64 = 1.5;
    let mut back = Stepper::new(trajectory, span.start, Direction::Backward)?;
    let Some(mut first) = back.next()?.map(|vertex| vertex.fix) else { return Ok(false) };
    for _ in 0..2 {
        match back.next()? {
            Some(vertex) if !rule.gauge.is_gap(&vertex.fix, &first) => first = vertex.fix,
            _ => break,
        }
    }
    let mut on = Stepper::new(trajectory, first.t + 1, Direction::Forward)?;
    let (mut last, mut edges, mut after, mut length) = (first, 0, 0, 0.0);
    let (mut slowest, mut fastest) = (f64::INFINITY, 0.0);
    while after < 2
        && let Some(next) = on.next()?.map(|vertex| vertex.fix)
        && !rule.gauge.is_gap(&last, &next)
    {
        let step = rule.apart(last.point(), next.point());
        let speed = step / (next.t - last.t) as f64;
        (slowest, fastest) = (least(speed, slowest), most(speed, fastest));
        if fastest >= EVEN * slowest {
            return Ok(false);
        }
        (last, edges, length) = (next, edges + 1, length + step);
        after += i32::from(next.t > span.end);
    }
    Ok(edges >= 2
        && rule.apart(first.point(), last.point()) >= most(HEADWAY * length, LEAST_CROSSING))
}

/// For dense fixes, whose noise hides the speed: whether the mean position moves
/// on in each sixth of the time in the square round the halt, and goes on at
/// about that pace just outside it, on one side at least.
fn crosses_evenly(trajectory: &Trajectory, rule: &Rule, halt: &Halt) -> Result<bool> {
    const PARTS: usize = 6;
    /// No part of a passage is this many times slower than the whole.
    const EVEN: f64 = 2.0;
    let time_in = |sides: f64, from: Span| -> Result<Span> {
        let square = rule.scaled(sides).square(halt.mean);
        let start = last_within(trajectory, square, from.start, Direction::Backward)?;
        Ok(Span::new(start, last_within(trajectory, square, from.end, Direction::Forward)?))
    };
    let visit = time_in(1.0, halt.span)?;
    let part = visit.duration() / PARTS as i64;
    let mut means = [Point::default(); PARTS];
    let mean = |start, end| {
        summarise(trajectory, Span::new(start, end)).map(|(summary, _)| summary.mean())
    };
    let of_part =
        |i: usize| mean(visit.start + i as i64 * part, visit.start + (i as i64 + 1) * part);
    (means[0], means[PARTS - 1]) = (of_part(0)?, of_part(PARTS - 1)?);
    let crossing = rule.apart(means[0], means[PARTS - 1]);
    if crossing < LEAST_CROSSING {
        return Ok(false);
    }
    for (i, slot) in means.iter_mut().enumerate().take(PARTS - 1).skip(1) {
        *slot = of_part(i)?;
    }
    let steps = means.windows(2).map(|pair| rule.apart(pair[0], pair[1]));
    let length: f64 = steps.clone().sum();
    let usual = length / (PARTS - 1) as f64;
    if crossing < HEADWAY * length || steps.fold(usual, least) * EVEN < usual {
        return Ok(false);
    }
    let wider = time_in(2.0, visit)?;
    for outside in [Span::new(wider.start, visit.start), Span::new(visit.end, wider.end)] {
        // The sides that the object would cover there at the usual pace.
        let expected = usual * outside.duration() as f64 / part as f64;
        let middle = outside.start.midpoint(outside.end);
        if expected * EVEN >= 0.5
            && rule.apart(mean(outside.start, middle)?, mean(middle, outside.end)?) * EVEN
                >= expected / 2.0
        {
            return Ok(true);
        }
    }
    Ok(false)
}
