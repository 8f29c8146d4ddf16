//! The timeline: stops, trips and gaps that meet end to end.

mod diary;
mod part;
mod rows;
mod stored;
mod travel;

pub use diary::Diary;
pub(super) use part::mix;
pub use part::{Part, State};
pub use stored::stops;

use super::{Rule, require_not_negative};
use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::format::Trajectory;
use crate::geometry::{Span, context};
use rows::Rows;

/// The rows that fill `window`. An infinite bound stands for the first or the last fix.
pub fn timeline(
    trajectory: &Trajectory,
    window: Span,
    rule: &Rule,
    assumed_after: Option<Micros>,
) -> Result<Vec<Part>> {
    require_not_negative(assumed_after.unwrap_or(0), "assumed_after")?;
    let whole = trajectory.span();
    let start = if window.start == Micros::MIN { whole.start } else { window.start };
    let end = if window.end == Micros::MAX { whole.end } else { window.end };
    if start >= end {
        return Ok(Vec::new());
    }
    let window = Span::history(start, end)?;
    let stops = stops(trajectory, window, rule)?;
    let spans = collect(stops.iter().map(|stop| Ok(stop.span)))?;
    let mut rows = Rows::new(&rule.gauge, assumed_after, window, &spans);
    rows.add_unknown(Span::new(start, whole.start), false)?;
    if let Some(known) = window.cut(whole) {
        let add = |fixes: &[_], span| rows.add_path(fixes, span);
        context::Reader::default().scan(trajectory, known, rule.gauge.is_lonlat(), add)?;
    }
    rows.add_unknown(Span::new(whole.end, end), true)?;

    let mut parts = rows.parts;
    for (at, t) in [(0, start), (parts.len() - 1, end)] {
        parts[at].fixes += trajectory.count_fixes(Span::new(t, t))? as u64;
    }
    for (part, stop) in parts.iter_mut().filter(|part| part.kind == State::Stop).zip(stops) {
        part.mean = stop.mean;
    }
    Ok(parts)
}
