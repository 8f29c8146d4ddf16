//! The second step: from entering and leaving a square to arriving and departing.

use super::rule::{Halt, Rule};
use crate::calendar::{MINUTE, Micros};
use crate::error::Result;
use crate::format::{Direction, Stepper, Trajectory, Vertex};
use crate::geometry::{Point, Rect, Span, most};
use crate::search::{extend, last_within, summarise};

/// A rest lies within a square of so many sides.
const SPOT: f64 = 0.2;
/// An approach, however slow, goes on while no spot holds the object this many
/// times longer or shorter than the one before.
const SLOWING: f64 = 3.0;
/// So long in one spot is a rest in any case, as when a ship swings round its anchor.
const SLOWEST_APPROACH: Micros = 15 * MINUTE;
/// The approach pulls the mean towards it, so the ends are moved again from the
/// new mean, while that takes off more than one part in so many.
const WORTH_ANOTHER_PASS: Micros = 30;
const MOST_PASSES: usize = 3;

/// The halt in a stay, if it has one, and the box of its path. It starts at a fix and ends where the
/// object leaves one, so none is made up between two fixes.
pub fn halt_in(trajectory: &Trajectory, rule: &Rule, stay: Span) -> Result<Option<(Halt, Rect)>> {
    let first = Stepper::new(trajectory, stay.start, Direction::Forward)?.next()?;
    let last = Stepper::new(trajectory, stay.end, Direction::Backward)?.next()?;
    let Some((first, last)) = first.zip(last) else { return Ok(None) };
    let mut span = Span::new(first.fix.t, last.leaves.min(stay.end));
    if span.duration() < rule.shortest_rest() {
        return Ok(None);
    }
    let mut summary = summarise(trajectory, span)?.0;
    for _ in 0..MOST_PASSES {
        let end = End { trajectory, rule, span, mean: summary.mean() };
        let moved = Span::new(end.moved(Direction::Forward)?, end.moved(Direction::Backward)?);
        let before = std::mem::replace(&mut span, moved).duration();
        if span.duration() < rule.shortest_rest() {
            return Ok(None);
        }
        if span.duration() < before {
            summary = summarise(trajectory, span)?.0;
        }
        if before - span.duration() <= before / WORTH_ANOTHER_PASS {
            break;
        }
    }
    Ok(Some((Halt { stay, span, mean: summary.mean() }, summary.rect)))
}

/// One end of a span. A departure is an arrival with the time running backward.
struct End<'a> {
    trajectory: &'a Trajectory<'a>,
    rule: &'a Rule,
    span: Span,
    mean: Point,
}

impl End<'_> {
    /// The time of arrival, going `inward` from that end. It is the other end if
    /// the object never comes to rest.
    fn moved(&self, inward: Direction) -> Result<Micros> {
        let Self { trajectory, rule, span, mean } = *self;
        let (outer, inner) = inward.ends(span);
        let time = |vertex: &Vertex| vertex.time(inward).clamp(span.start, span.end);
        let away = |vertex: &Vertex| rule.apart(vertex.fix.point(), mean);
        let is_inside = |vertex: &Vertex| span.holds(vertex.fix.t);
        let first_from = |t| Ok(Stepper::new(trajectory, t, inward)?.next()?.filter(is_inside));
        let Some(mut here) = first_from(outer)? else { return Ok(inner) };
        let mut pace = self.pace_onto(&here, inward)?;

        // From spot to spot, up to the first rest. If none follows soon after the
        // object has stopped closing in, noise hides them all, and it arrived there.
        let (mut settled, mut slowed) = (None::<Micros>, None);
        loop {
            let (spot, left) = self.spot(time(&here), inner, inward)?;
            let beyond = match inward {
                _ if spot == left => None,
                Direction::Forward => first_from(spot.end.max(here.fix.t + 1))?,
                Direction::Backward => first_from(spot.start.min(here.fix.t - 1))?,
            };
            let gain = beyond.map_or(0.0, |next| away(&here) - away(&next));
            let slowing = spot.duration() as f64 * pace / SPOT;
            let approaches = (1.0 / SLOWING..SLOWING).contains(&slowing)
                && gain > SPOT / 4.0
                && spot.duration() < SLOWEST_APPROACH;
            if spot.duration() >= rule.shortest_rest() && !approaches {
                // The spot before may have had one foot in this rest already.
                if let Some(before) = slowed {
                    here = first_from(self.reaching(time(&here), inward)?)?.unwrap_or(here);
                    pace = before;
                }
                break;
            }
            let Some(next) = beyond else { return Ok(settled.unwrap_or(inner)) };
            settled = settled.or((gain <= 0.0).then(|| time(&here)));
            if let Some(t) = settled.filter(|t| (time(&next) - t).abs() > rule.shortest_stay()) {
                return Ok(t);
            }
            let step = rule.apart(here.fix.point(), next.fix.point());
            slowed = (slowing >= SLOWING).then_some(pace);
            (here, pace) = (next, step / (time(&next) - time(&here)).abs() as f64);
        }

        // From fix to fix, while it closes in at half that pace or more.
        let mut stepper = Stepper::new(trajectory, here.fix.t, inward)?;
        stepper.next()?;
        while let Some(next) = stepper.next()?.filter(is_inside)
            && 2.0 * (away(&here) - away(&next)) > pace * (time(&next) - time(&here)).abs() as f64
        {
            here = next;
        }
        Ok(time(&here))
    }

    /// When the object got within the spot round the rest that it is in at `t`.
    fn reaching(&self, t: Micros, inward: Direction) -> Result<Micros> {
        let rest = match inward {
            Direction::Forward => Span::new(t, t + self.rule.shortest_rest()),
            Direction::Backward => Span::new(t - self.rule.shortest_rest(), t),
        };
        let spot = self.rule.scaled(SPOT).square(summarise(self.trajectory, rest)?.0.mean());
        let reached = last_within(self.trajectory, spot, t, inward.reversed())?;
        Ok(reached.clamp(self.span.start, self.span.end))
    }

    /// The time in one spot on the way from `t` to `limit`, and all of that way.
    fn spot(&self, t: Micros, limit: Micros, direction: Direction) -> Result<(Span, Span)> {
        let way = Span::new(t.min(limit), t.max(limit));
        Ok((extend(self.trajectory, self.rule.scaled(SPOT), way, direction)?.unwrap_or(way), way))
    }

    /// The sides a microsecond on the way onto a fix, or infinity soon after a gap.
    fn pace_onto(&self, to: &Vertex, inward: Direction) -> Result<f64> {
        let (beginning, _) = inward.ends(self.trajectory.span());
        let (spot, _) = self.spot(to.time(inward), beginning, inward.reversed())?;
        if self.trajectory.count_fixes(spot)? > 2 {
            return Ok(SPOT / spot.duration() as f64);
        }
        // One silence is no slow approach, so it is the faster of the last two edges.
        let mut outward = Stepper::new(self.trajectory, to.fix.t, inward.reversed())?;
        let (mut later, mut pace) = (outward.next()?.unwrap_or(*to).fix, 0.0);
        for _ in 0..2 {
            match outward.next()?.map(|vertex| vertex.fix) {
                Some(from) if !self.rule.gauge.is_gap(&from, &later) => {
                    let step = self.rule.apart(from.point(), later.point());
                    (pace, later) = (most(step / (later.t - from.t).abs() as f64, pace), from);
                }
                _ => return Ok(f64::INFINITY),
            }
        }
        Ok(pace)
    }
}
