//! A path with the departure from each fix, which a build needs several times.

use std::ops::RangeInclusive;

use super::{Fix, Gauge, Summary};
use crate::calendar::Micros;
use crate::error::{Result, reserve};
use crate::poll;

const EDGES_BETWEEN_POLLS: usize = 512;
/// Stands for a motion of over 71 minutes, whose departure is found anew each time.
const LONG: u32 = u32::MAX;

pub struct Course<'a> {
    /// At least one, in time order, with longitudes unwrapped.
    pub path: &'a [Fix],
    pub gauge: Gauge,
    /// The microseconds from each departure to the next fix. There are none without `min_speed`.
    pub(super) motions: Vec<u32>,
}

impl<'a> Course<'a> {
    pub fn new(path: &'a [Fix], gauge: Gauge) -> Result<Self> {
        let gauge = gauge.for_path(path);
        let mut motions = Vec::new();
        if gauge.has_waits() {
            reserve(&mut motions, path.len() - 1)?;
            for first in (0..path.len()).step_by(EDGES_BETWEEN_POLLS) {
                poll();
                let run = &path[first..path.len().min(first + EDGES_BETWEEN_POLLS + 1)];
                let ends = gauge.departures(run).into_iter().zip(&run[1..]);
                motions.extend(ends.map(|(start, to)| (to.t - start).min(LONG.into()) as u32));
            }
        }
        Ok(Self { path, gauge, motions })
    }

    pub fn summary(&self, fixes: RangeInclusive<usize>) -> Summary {
        let (first, path) = (*fixes.start(), &self.path[fixes]);
        let mut summary = Summary::new(path[path.len() - 1].t - path[0].t);
        if self.gauge.has_waits() {
            let (motions, gauge) = (&self.motions[first..], &self.gauge);
            summary.add_leaving(path, |at, [from, to]| departure(from, to, motions.get(at), gauge));
        } else {
            summary.add_path(path, &self.gauge);
        }
        summary
    }
}

/// [`Gauge::departure`], given the edge's entry in [`Course::motions`] if there is one.
#[inline(always)]
pub(super) fn departure(from: &Fix, to: &Fix, motion: Option<&u32>, gauge: &Gauge) -> Micros {
    match motion {
        Some(&motion) if motion < LONG => to.t - Micros::from(motion),
        _ if gauge.has_waits() => gauge.departure(from, to),
        _ => from.t,
    }
}
