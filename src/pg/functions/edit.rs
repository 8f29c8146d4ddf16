//! New trajectories from stored ones.

use super::aggregate::deliver;
use crate::build;
use crate::error::Error;
use crate::pg::call::{Call, required};
use crate::pg::{Outcome, datum, export, or_null};
use crate::settings::{Method, Settings};

export!(trajectory_merge, trajectory_slice, trajectory_reindex, trajectory_despike);

fn trajectory_merge(call: &Call) -> Outcome {
    match (call.uncached(0)?, call.uncached(1)?) {
        (Some(a), Some(b)) => deliver(build::merge(&[&a, &b])?),
        _ => Ok(call.datum(0).or(call.datum(1))),
    }
}

fn trajectory_slice(call: &Call) -> Outcome {
    let (trajectory, window) = (or_null!(call.trajectory(0)?), or_null!(call.window(1)?));
    Ok(build::slice(&trajectory, window)?.map(|value| datum::varlena(&value)))
}

fn trajectory_reindex(call: &Call) -> Outcome {
    let trajectory = or_null!(call.uncached(0)?);
    let old = *trajectory.settings();
    let max_gap = match (call.duration(2, "max_gap")?, call.boolean(4)) {
        (Some(_), Some(true)) => {
            return Err(Error::with_hint(
                "max_gap is both set and cleared",
                "Give either max_gap or clear_max_gap.",
            ));
        }
        (None, Some(true)) => None,
        (new, _) => new.or(old.max_gap),
    };
    let settings = Settings {
        side: call.float(1).unwrap_or(old.side),
        srid: old.srid,
        max_gap,
        method: call.text(3).map_or(Ok(old.method), |name| Method::parse(&name))?,
    };
    Ok(Some(datum::varlena(&build::reindex(&trajectory, settings)?)))
}

fn trajectory_despike(call: &Call) -> Outcome {
    let trajectory = or_null!(call.uncached(0)?);
    let (max_speed, max_run) =
        (required(call.float(1), "max_speed")?, required(call.int4(2), "max_run")?);
    Ok(Some(datum::varlena(&build::despike(&trajectory, max_speed, max_run)?)))
}
