//! The long edges of a trajectory.

use crate::error::Result;
use crate::geometry::Span;
use crate::pg::server::{Cached, Elapsed, Interval, Set, Time, export, row};
use crate::query::{Silence, Silences};

export!(trajectory_silences);

row! {
    struct SilenceRow(Silence, i32) = |Silence { kind, span, distance, from }, srid| {
        kind: &'static str = kind.name(),
        start_time: Time = Time(span.start),
        end_time: Time = Time(span.end),
        duration: Elapsed = Elapsed(span.duration()),
        distance: f64 = distance,
        x: f64 = from.x,
        y: f64 = from.y,
        srid: i32 = srid,
    }
}

fn trajectory_silences(
    traj: Cached,
    window: Span,
    min_duration: Option<Interval>,
) -> Result<Set<SilenceRow>> {
    let min_duration = Interval::optional(min_duration, "min_duration")?;
    let mut silences = Silences::new(window, min_duration)?;
    let srid = traj.settings().srid;
    Ok(Set::new(move || Ok(silences.next(&traj)?.map(|silence| SilenceRow(silence, srid)))))
}
