//! Looking at trajectories and answers.

use crate::error::Result;
use crate::exchange::Answer;
use crate::format::{Header, Points, Trajectory};
use crate::geometry::{Fix, Point, Rect, Span};
use crate::pg::server::{Cached, During, Elapsed, Interval, Set, Time, export, row};
use crate::query::{self, Silence, Silences};

export!(
    trajectory_info,
    trajectory_stats,
    trajectory_span,
    trajectory_points,
    trajectory_at,
    trajectory_check,
    hotspot_box,
    hotspot_point,
    trajectory_silences
);

row! {
    Header = |header| {
        fixes: i32 = (header.fixes + header.stray_count()) as i32,
        start_time: Time = Time(header.start),
        end_time: Time = Time(header.end),
        extent: Rect = header.extent_on_map(),
        side: f64 = header.settings.side,
        max_gap: Option<Elapsed> = header.settings.max_gap.map(Elapsed),
        srid: i32 = header.settings.srid,
        method: &'static str = header.settings.method.name(),
        format_version: i32 = header.version.into(),
    }
}

fn trajectory_info(traj: Header) -> Header {
    traj
}

row! {
    query::Stats = |stats| {
        fixes: i32 = stats.fixes as i32,
        length: f64 = stats.length,
        median_interval: Option<Elapsed> = stats.median_interval.map(Elapsed),
        longest_interval: Option<Elapsed> = stats.longest_interval.map(Elapsed),
        gaps: i32 = stats.gaps as i32,
        gap_duration: Elapsed = Elapsed(stats.gap_duration),
        max_speed: Option<f64> = stats.max_speed,
    }
}

fn trajectory_stats(traj: Cached, window: Span) -> Result<Option<query::Stats>> {
    query::stats(&traj, window)
}

fn trajectory_span(traj: Header) -> During {
    During(traj.span())
}

row! {
    struct FixRow((Fix, bool)) = |(fix, stray)| {
        t: Time = Time(fix.t),
        x: f64 = fix.x,
        y: f64 = fix.y,
        stray: bool = stray,
    }
}

fn trajectory_points(traj: Cached, window: Span) -> Result<Set<FixRow>> {
    let mut points = Points::new(&traj, window)?;
    Ok(Set::new(move || Ok(points.next(&traj)?.map(FixRow))))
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

row! {
    struct SilenceRow(Silence, i32) = |Silence { kind, span, distance, from }, srid| {
        kind: &'static str = kind,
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
