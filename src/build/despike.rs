//! Dropping stray fixes by the speed that they imply.

use std::ops::Range;

use super::build;
use crate::Poll;
use crate::calendar::SECOND;
use crate::error::{Error, Number, Result, reserve};
use crate::format::Trajectory;
use crate::geometry::{Fix, wgs84};

/// The trajectory without the runs of up to `max_run` fixes that make it move
/// faster than `max_speed`, in metres or units a second.
pub fn despike(trajectory: &Trajectory, max_speed: f64, max_run: i32) -> Result<Vec<u8>> {
    if !(max_speed > 0.0 && max_speed.is_finite()) {
        return Err(Error::parameter(format!(
            "max_speed must be positive and finite, not {}",
            Number(max_speed)
        )));
    }
    if max_run < 1 {
        return Err(Error::parameter(format!("max_run must be positive, not {max_run}")));
    }
    let mut fixes = trajectory.fixes()?;
    let filter = Filter {
        fixes: &fixes,
        lonlat: trajectory.settings().is_lonlat(),
        max_speed,
        max_run: max_run as usize,
        poll: trajectory.poll,
    };
    let kept = filter.kept()?;
    for (to, &from) in kept.iter().enumerate() {
        fixes[to] = fixes[from];
    }
    build(&fixes[..kept.len()], *trajectory.settings(), trajectory.poll)
}

struct Filter<'a> {
    fixes: &'a [Fix],
    lonlat: bool,
    max_speed: f64,
    max_run: usize,
    poll: Poll,
}

impl Filter<'_> {
    /// The numbers of the fixes that remain. There is at least one.
    fn kept(&self) -> Result<Vec<usize>> {
        let mut kept: Vec<usize> = Vec::new();
        reserve(&mut kept, self.fixes.len())?;
        let mut next = 0;
        while next < self.fixes.len() {
            (self.poll)();
            if kept.last().is_some_and(|&last| self.speed(last, next) > self.max_speed)
                && let Some(run) = self.stray_run(&kept, next)
            {
                kept.truncate(kept.partition_point(|&fix| fix < run.start));
                next = run.end;
            }
            if next < self.fixes.len() {
                kept.push(next);
            }
            next += 1;
        }
        Ok(kept)
    }

    /// The run with the fewest fixes not yet dropped whose loss mends the step
    /// from the last of `kept` to `next`. Among equals it takes the one that
    /// leaves the slowest step, and one at an end of the track last.
    fn stray_run(&self, kept: &[usize], next: usize) -> Option<Range<usize>> {
        let left = self.fixes.len() - next;
        (1..=self.max_run.min(kept.len() + left - 1)).find_map(|loss| {
            (self.poll)();
            let bridges = (loss.saturating_sub(left - 1)..=loss.min(kept.len() - 1))
                .map(|back| (kept[kept.len() - 1 - back], next + loss - back))
                .filter(|(from, to)| to - from - 1 <= self.max_run)
                .map(|(from, to)| (self.speed(from, to), from + 1..to))
                .filter(|(speed, _)| *speed <= self.max_speed);
            // At an end there is nothing to bridge to, so the larger part decides.
            let is_false_start = || {
                let is_clean = |from| self.speed(from, from + 1) <= self.max_speed;
                next <= self.max_run && loss < left && (next..next + loss).all(is_clean)
            };
            if let Some((_, run)) = bridges.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(run)
            } else if loss == kept.len() && is_false_start() {
                Some(0..next)
            } else {
                (loss == left && loss <= kept.len()).then_some(next..self.fixes.len())
            }
        })
    }

    fn speed(&self, from: usize, to: usize) -> f64 {
        let (a, b) = (self.fixes[from], self.fixes[to]);
        let distance = if self.lonlat {
            wgs84::distance(a.point(), b.point())
        } else {
            (b.x - a.x).hypot(b.y - a.y)
        };
        distance / ((b.t - a.t) as f64 / SECOND as f64)
    }
}
