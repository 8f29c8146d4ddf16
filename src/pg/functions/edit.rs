//! New trajectories from stored ones.

use super::aggregate::deliver;
use crate::build;
use crate::error::{Error, Result};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::pg::server::{
    Built, Cached, Interval, Merged, Server, Text, Unopened, export, required,
};
use crate::settings::{Method, Settings};

export!(
    trajectory_merge,
    trajectory_slice,
    trajectory_reindex,
    trajectory_reindex_settings,
    trajectory_reindex_text,
    trajectory_despike
);

fn trajectory_merge<'call>(
    a: Option<Unopened<'call>>,
    b: Option<Unopened<'call>>,
) -> Result<Option<Merged<'call>>> {
    let (Some(a), Some(b)) = (a, b) else {
        return Ok(a.or(b).map(Merged::Old));
    };
    Ok(deliver(build::merge([Ok(&a.open()?), Ok(&b.open()?)], true)?).map(Merged::New))
}

fn trajectory_slice(traj: Cached, window: Span) -> Result<Option<Built>> {
    Ok(build::slice(&traj, window)?.map(Built))
}

fn trajectory_reindex(
    traj: Trajectory,
    side: Option<f64>,
    max_gap: Option<Interval>,
    method: Option<Text>,
    clear_max_gap: Option<bool>,
) -> Result<Built> {
    let (old, clears) = (*traj.settings(), clear_max_gap == Some(true));
    if clears && max_gap.is_some() {
        let hint = "Give either max_gap or clear_max_gap.";
        return Err(Error::with_hint("max_gap is both set and cleared", hint));
    }
    let settings = Settings {
        side: side.unwrap_or(old.side),
        max_gap: Interval::optional(max_gap, "max_gap")?.or(old.max_gap).filter(|_| !clears),
        method: method.map_or(Ok(old.method), |Text(name)| Method::parse(&name))?,
        ..old
    };
    build::reindex(&traj, settings).map(Built)
}

fn trajectory_reindex_settings(traj: Trajectory, settings: Option<Settings>) -> Result<Built> {
    let settings = Settings { srid: traj.settings().srid, ..required(settings, "settings")? };
    build::reindex(&traj, settings).map(Built)
}

fn trajectory_reindex_text(traj: Trajectory, text: Option<Text>) -> Result<Built> {
    let old = *traj.settings();
    let settings = text.map_or(Ok(old), |Text(text)| old.changed_by(&text, &Server))?;
    trajectory_reindex_settings(traj, Some(settings))
}

fn trajectory_despike(
    traj: Trajectory,
    max_speed: Option<f64>,
    max_run: Option<i32>,
) -> Result<Built> {
    let (max_speed, max_run) = (required(max_speed, "max_speed")?, required(max_run, "max_run")?);
    build::despike(&traj, max_speed, max_run).map(Built)
}
