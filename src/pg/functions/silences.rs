//! The long edges of a trajectory.

use crate::error::Result;
use crate::geometry::Span;
use crate::pg::server::{Cached, Elapsed, Interval, Set, Time, export, row};
use crate::query::{Silence, Silences};

export!(trajectory_silences);

row! {
    struct SilenceRow {
        kind: &'static str,
        start_time: Time,
        end_time: Time,
        duration: Elapsed,
        distance: f64,
        x: f64,
        y: f64,
        srid: i32,
    }
}

fn trajectory_silences(
    traj: Cached,
    window: Span,
    min_duration: Option<Interval>,
) -> Result<Set<SilenceRow>> {
    let min_duration = Interval::optional(min_duration, "min_duration")?;
    let mut silences = Silences::new(window, min_duration)?;
    Ok(Set::new(move || {
        Ok(silences.next(&traj)?.map(|Silence { kind, span, distance, from }| SilenceRow {
            kind: kind.name(),
            start_time: Time(span.start),
            end_time: Time(span.end),
            duration: Elapsed(span.duration()),
            distance,
            x: from.x,
            y: from.y,
            srid: traj.settings().srid,
        }))
    }))
}
