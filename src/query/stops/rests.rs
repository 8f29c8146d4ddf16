//! The arrival, the departure and the place of a rest that the search has found among the samples.

use serde::{Deserialize, Serialize};

use super::likeliest::Still;
use super::steps::{Sample, Track};
use super::vector::{Vector, square};
use crate::calendar::Micros;
use crate::error::{Result, reserve};
use crate::geometry::{Fix, Point, Span, Summary, most, path_around};

/// So many samples next to an end of a rest show how far its fixes scatter there.
const WITNESSES: usize = 6;
/// A fix within this many sides of them is at the rest, however little they scatter.
const LEAST_SCATTER: f64 = 0.04;

/// A rest, or the part of one that lies in a block.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rest {
    pub span: Span,
    /// The mean position, without wild fixes.
    pub place: Point,
    /// The duration of the whole rest, as far as the block's context shows it.
    pub(super) length: Micros,
}

/// Which way an end of a rest faces.
#[derive(Clone, Copy)]
enum Outward {
    Earlier = -1,
    Later = 1,
}

impl Track<'_> {
    /// The part of a rest that lies in `block`, if any. `free` is the time between the rests before
    /// and after it, which it must not meet.
    pub fn rest(&self, still: &Still, block: Span, free: Span) -> Result<Option<Rest>> {
        let Still { first, last, .. } = *still;
        let (arrival, departure) =
            (self.border(first, last, Outward::Earlier), self.departure(still));
        let whole = Span::new(
            if arrival > free.start { arrival } else { self.time(first) },
            if departure < free.end { departure } else { self.time(last) },
        );
        let Some(span) = whole.cut(block).filter(|span| span.duration() > 0) else {
            return Ok(None);
        };
        Ok(Some(Rest { span, place: self.place(still, span)?, length: whole.duration() }))
    }

    fn departure(&self, &Still { first, last, .. }: &Still) -> Micros {
        if last == self.steps.len() || !self.odds(last).waits {
            return self.border(last, first, Outward::Later);
        }
        let (from, to) = (self.fix(last), self.fix(last + 1));
        // The path has no wait on an edge without length, since it stands throughout.
        if from.point() == to.point() { to.t - 1 } else { self.rule.gauge.departure(from, to) }
    }

    /// The time of one end of a rest, whose samples run from `end` to `other_end`.
    ///
    /// Where fixes are dense, the true end lies between two samples. It is the outermost fix,
    /// within a tick and a half, that lies little further from the centre of the rest's next samples
    /// than they do.
    fn border(&self, end: usize, other_end: usize, outward: Outward) -> Micros {
        let (rule, own) = (self.rule, self.fix(end));
        let out = |from: usize, count: isize| from.wrapping_add_signed(outward as isize * count);
        let Some(&Sample { number: outer, .. }) = self.samples.get(out(end, 1)) else {
            return own.t;
        };
        let witnesses = end.abs_diff(other_end).min(WITNESSES) as isize;
        let inner = self.samples[out(end, -witnesses.min(1))].number;
        // A neighbouring fix that is a sample has had its say, and may lie beyond a gap.
        let is_judged = outer.abs_diff(self.samples[end].number) == 1;
        let candidates = (isize::from(is_judged)..=outer.abs_diff(inner) as isize)
            .map(|count| &self.fixes[out(outer, -count)])
            .filter(|fix| (fix.t - own.t).abs() <= rule.tick() * 3 / 2);
        if candidates.clone().nth(1).is_none() {
            return own.t;
        }
        let way_to = |fix: &Fix| rule.way(own.point(), fix.point());
        let ways = (witnesses.min(1)..=witnesses).map(|count| way_to(self.fix(out(end, -count))));
        let sum = ways.clone().fold(Vector::default(), |a, b| a + b);
        let centre = sum * (1.0 / witnesses.max(1) as f64);
        let scatter = ways.map(|way| (way - centre).square()).fold(0.0, most).sqrt();
        let is_near =
            |fix: &&Fix| (way_to(fix) - centre).square() <= square(LEAST_SCATTER + 1.5 * scatter);
        candidates.into_iter().find(is_near).unwrap_or(own).t
    }

    /// The mean position over `span` of the path through the samples within a side of the centre.
    fn place(&self, still: &Still, span: Span) -> Result<Point> {
        let (mut offset, mut path) = (still.offset, Vec::new());
        reserve(&mut path, still.last - still.first + 2)?;
        for k in (still.first..=still.last).rev() {
            if offset.square() <= 1.0 {
                path.push(self.samples[k].at);
            }
            if k > still.first {
                offset = offset - self.steps[k - 1].way;
            }
        }
        let Some(&last) = path.first() else { return Ok(self.samples[still.first].at.point()) };
        path.reverse();
        if last.t < span.end {
            path.push(last.point().at(span.end));
        }
        let path = path_around(&path, span);
        let mut summary = Summary::new(path[path.len() - 1].t - path[0].t);
        summary.add_path(path, &self.rule.gauge);
        Ok(summary.mean())
    }
}
