//! Looking at trajectories and answers.

use crate::error::Result;
use crate::exchange::Answer;
use crate::format::{Points, Trajectory};
use crate::geometry::{Fix, Point, Rect, Span};
use crate::pg::server::{Cached, During, Elapsed, Set, Time, export, row};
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

row! {
    struct Info {
        fixes: i32,
        start_time: Time,
        end_time: Time,
        extent: Rect,
        side: f64,
        max_gap: Option<Elapsed>,
        srid: i32,
        method: &'static str,
        format_version: i32,
    }
}

fn trajectory_info(traj: Trajectory) -> Info {
    let (header, settings) = (traj.header(), traj.settings());
    Info {
        fixes: (header.fixes + header.stray_count()) as i32,
        start_time: Time(header.start),
        end_time: Time(header.end),
        extent: header.extent_on_map(),
        side: settings.side,
        max_gap: settings.max_gap.map(Elapsed),
        srid: settings.srid,
        method: settings.method.name(),
        format_version: header.version.into(),
    }
}

row! {
    struct Figures {
        fixes: i32,
        length: f64,
        median_interval: Option<Elapsed>,
        longest_interval: Option<Elapsed>,
        gaps: i32,
        gap_duration: Elapsed,
        max_speed: Option<f64>,
    }
}

fn trajectory_stats(traj: Cached, window: Span) -> Result<Option<Figures>> {
    Ok(query::stats(&traj, window)?.map(|stats| Figures {
        fixes: stats.fixes as i32,
        length: stats.length,
        median_interval: stats.median_interval.map(Elapsed),
        longest_interval: stats.longest_interval.map(Elapsed),
        gaps: stats.gaps as i32,
        gap_duration: Elapsed(stats.gap_duration),
        max_speed: stats.max_speed,
    }))
}

fn trajectory_span(traj: Trajectory) -> During {
    During(traj.span())
}

row! {
    struct FixRow {
        t: Time,
        x: f64,
        y: f64,
        stray: bool,
    }
}

fn trajectory_points(traj: Cached, window: Span) -> Result<Set<FixRow>> {
    let mut points = Points::new(&traj, window)?;
    let row = |(Fix { t, x, y }, stray)| FixRow { t: Time(t), x, y, stray };
    Ok(Set::new(move || Ok(points.next(&traj)?.map(row))))
}

fn trajectory_at(traj: Cached, Time(t): Time) -> Result<Option<Point>> {
    traj.position_at(t)
}

/// It bypasses the cache, so that it checks the bytes that are stored now.
fn trajectory_check(traj: Trajectory) -> Result<bool> {
    traj.check().map(|()| true)
}

/// A `box` must have its corners in order, even if a row that a user made does not.
fn hotspot_box(answer: Answer) -> Rect {
    Rect::of(answer.square.min).with(answer.square.max)
}

fn hotspot_point(answer: Answer) -> Point {
    answer.mean
}
