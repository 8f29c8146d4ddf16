//! Looking at trajectories and answers.

use crate::error::Result;
use crate::exchange::Answer;
use crate::format::{Cursor, Trajectory};
use crate::geometry::{Fix, Point, Rect, Span};
use crate::pg::server::{Ascii, Cached, During, Elapsed, Set, Time, export};
use crate::query;

export!(
    trajectory_info,
    trajectory_stats,
    trajectory_span,
    trajectory_points,
    trajectory_at,
    trajectory_check,
    hotspot_box,
    hotspot_point,
);

type Info = (i32, Time, Time, Rect, f64, Option<Elapsed>, i32, Ascii<&'static str>, i32);

fn trajectory_info(traj: Trajectory) -> Info {
    let (header, settings) = (traj.header(), traj.settings());
    (
        header.fixes as i32,
        Time(header.start),
        Time(header.end),
        header.extent_on_map(),
        settings.side,
        settings.max_gap.map(Elapsed),
        settings.srid,
        Ascii(settings.method.name()),
        header.version.into(),
    )
}

type Figures = (i32, f64, Option<Elapsed>, Option<Elapsed>, i32, Elapsed, Option<f64>);

fn trajectory_stats(traj: Cached, window: Span) -> Result<Option<Figures>> {
    Ok(query::stats(&traj, window)?.map(|stats| {
        (
            stats.fixes as i32,
            stats.length,
            stats.median_interval.map(Elapsed),
            stats.longest_interval.map(Elapsed),
            stats.gaps as i32,
            Elapsed(stats.gap_duration),
            stats.max_speed,
        )
    }))
}

fn trajectory_span(traj: Trajectory) -> During {
    During(traj.span())
}

fn trajectory_points(traj: Cached, window: Span) -> Set<(Time, f64, f64)> {
    let (mut cursor, mut waiting) = (Cursor::new(window), Vec::new());
    Set::new(move || {
        while waiting.is_empty()
            && let Some(fixes) = cursor.next(&traj)?
        {
            waiting.extend(fixes.iter().rev());
        }
        Ok(waiting.pop().map(|Fix { t, x, y }| (Time(t), x, y)))
    })
}

fn trajectory_at(traj: Cached, Time(t): Time) -> Result<Option<Point>> {
    traj.position_at(t)
}

/// It reads past the cache, so it sees the bytes that are stored now.
fn trajectory_check(traj: Trajectory) -> Result<bool> {
    traj.check().map(|()| true)
}

/// A `box` keeps its corners in order, whatever a row that a user made says.
fn hotspot_box(answer: Answer) -> Rect {
    Rect::of(answer.square.min).with(answer.square.max)
}

fn hotspot_point(answer: Answer) -> Point {
    answer.mean
}
