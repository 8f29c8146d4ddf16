//! Everything that a picture has to show, with longitudes unwrapped so that the map has no seam.

use crate::error::{Result, collect};
use crate::format::Trajectory;
use crate::geometry::{Fix, Gauge, Point, Rect, Span, longitude};
use crate::search::Stay;

pub struct Survey {
    /// From the first known position to the last.
    pub span: Span,
    /// Holds the path and the squares.
    pub extent: Rect,
    /// The first and the last position.
    pub ends: [Point; 2],
    /// In the order given, each moved to where the path passes it.
    pub stays: Vec<Stay>,
}

impl Survey {
    pub fn new(
        trajectory: &Trajectory,
        window: Span,
        mut stays: Vec<Stay>,
        gauge: Gauge,
    ) -> Result<Option<Self>> {
        let mut waiting = collect(stays.iter_mut().map(Ok))?;
        waiting.sort_unstable_by_key(|stay| std::cmp::Reverse(stay.span));
        let (mut ends, mut extent) = (None, Rect::EMPTY);
        trace_unwrapped(trajectory, window, |fix, _| {
            ends.get_or_insert([fix; 2])[1] = fix;
            extent = extent.with(fix.point());
            while let Some(stay) = waiting.pop_if(|stay| stay.span.start <= fix.t) {
                if trajectory.settings().is_lonlat() {
                    let shift = longitude::normalising_shift(stay.mean.x - fix.x);
                    (stay.mean, stay.square) =
                        (stay.mean.shifted(shift), stay.square.shifted(shift));
                }
                extent = extent.union(stay.square);
            }
        })?;
        Ok(ends.map(|[first, last]| Self {
            span: Span::new(first.t, last.t),
            ends: [first.point(), last.point()],
            extent: extent.union(gauge.square(extent.centre())),
            stays,
        }))
    }
}

/// [`Trajectory::trace`] with longitudes unwrapped from the window's start on.
pub fn trace_unwrapped(
    trajectory: &Trajectory,
    window: Span,
    mut see: impl FnMut(Fix, bool),
) -> Result<()> {
    let (mut previous, mut turns) = (None, 0);
    trajectory.trace(window, |fix, starts_line| {
        if let Some(x) = previous.replace(fix.x).filter(|_| trajectory.settings().is_lonlat()) {
            turns += longitude::turns_between(x, fix.x);
        }
        see(fix.shifted(longitude::degrees(turns)), starts_line);
        Ok(())
    })
}
