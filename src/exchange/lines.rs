//! A path as separate lines, for the formats that have no notion of a gap.

use crate::error::{Result, push};
use crate::format::Trajectory;
use crate::geometry::{Fix, Span, longitude};
use crate::poll;

#[derive(Default)]
pub struct Lines {
    pub fixes: Vec<Fix>,
    /// Where each line starts in `fixes`.
    starts: Vec<usize>,
}

impl Lines {
    /// The path in `window`, cut at gaps.
    pub fn of(trajectory: &Trajectory, window: Span) -> Result<Self> {
        let mut lines = Self::default();
        trajectory.trace(window, |fix, starts_line| lines.add(fix, starts_line))?;
        Ok(lines)
    }

    /// The recorded fixes in `window`, cut at gaps.
    pub fn recorded(trajectory: &Trajectory, window: Span) -> Result<Self> {
        let (mut lines, gauge) = (Self::default(), trajectory.gauge());
        trajectory.scan(window, |fixes| {
            fixes.iter().try_for_each(|fix| {
                lines.add(*fix, lines.fixes.last().is_none_or(|last| gauge.is_gap(last, fix)))
            })
        })?;
        Ok(lines)
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Fix]> + Clone {
        let ends = self.starts.iter().skip(1).copied().chain([self.fixes.len()]);
        (self.starts.iter().zip(ends)).map(|(&start, end)| &self.fixes[start..end])
    }

    /// The same lines with a vertex at the end of each wait, and with longitudes that run
    /// on past the antimeridian.
    pub fn as_travelled(&self, trajectory: &Trajectory) -> Result<Self> {
        let (mut travelled, gauge) = (Self::default(), trajectory.gauge());
        for line in self.iter() {
            let path = if gauge.is_lonlat() { longitude::unwrapped(line, 0)? } else { line.into() };
            travelled.add(path[0], true)?;
            for piece in path.windows(2).flat_map(|edge| gauge.pieces(&edge[0], &edge[1])) {
                poll();
                travelled.add(piece.to, false)?;
            }
        }
        Ok(travelled)
    }

    /// The same lines with longitudes in [-180, 180], and cut where they cross
    /// the antimeridian.
    pub fn cut_at_antimeridian(&self) -> Result<Self> {
        let on_map = |fix: Fix| match fix.x > 180.0 {
            true => fix.shifted(-longitude::TURN),
            false => fix,
        };
        let mut cut = Self::default();
        for line in self.iter() {
            let mut last = on_map(line[0]);
            cut.add(last, true)?;
            for (from, to) in line.iter().zip(&line[1..]) {
                let turns = longitude::turns_between(from.x, to.x);
                let step = to.x + longitude::degrees(turns) - from.x;
                let (mut next, border) = (on_map(*to), 180_f64.copysign(step));
                let crosses = (last.x + step - next.x).abs() > 180.0;
                if crosses && next.x.abs() == 180.0 {
                    next.x = -next.x;
                } else if crosses {
                    let share = ((border - last.x) / step).clamp(0.0, 1.0);
                    let y = last.y + (next.y - last.y) * share;
                    cut.cross(Fix { x: border, y, ..last })?;
                }
                cut.add(next, false)?;
                last = next;
            }
        }
        Ok(cut)
    }

    /// Ends the line at `exit`, and starts a new one at the other edge of the map. If the line so
    /// far lies entirely on the antimeridian, it is moved to the other edge instead.
    fn cross(&mut self, exit: Fix) -> Result<()> {
        let line = &mut self.fixes[self.starts.last().copied().unwrap_or(0)..];
        if line.iter().all(|fix| fix.x == exit.x) {
            line.iter_mut().for_each(|fix| fix.x = -fix.x);
            return Ok(());
        }
        if line.last().is_some_and(|fix| fix.x != exit.x) {
            self.add(exit, false)?;
        }
        self.add(Fix { x: -exit.x, ..exit }, true)
    }

    fn add(&mut self, fix: Fix, starts_line: bool) -> Result<()> {
        if starts_line {
            push(&mut self.starts, self.fixes.len())?;
        }
        push(&mut self.fixes, fix)
    }
}
