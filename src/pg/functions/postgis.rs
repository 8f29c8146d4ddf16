//! The functions of the `hotspot_postgis` companion.

use super::aggregate::{deliver, settings, step};
use crate::build::Intake;
use crate::error::{Error, push};
use crate::exchange::{Answer, ewkb};
use crate::pg::call::Call;
use crate::pg::report::poll;
use crate::pg::{Outcome, export, or_null, spatial};
use crate::settings::WGS84;

export!(
    trajectory_agg_postgis_step,
    trajectory_from_geometry,
    trajectory_geometry,
    hotspot_geometry,
    hotspot_geography,
);

fn trajectory_agg_postgis_step(call: &Call) -> Outcome {
    if let Some(t) = call.int8(1)
        && let Some(shape) = spatial::shape(call, 2)?
        && let (srid, Some(point)) = (shape.srid, shape.point()?)
    {
        return step(call, point.at(t), settings(call, 3, srid)?);
    }
    Ok(call.datum(0))
}

fn trajectory_from_geometry(call: &Call) -> Outcome {
    let shape = or_null!(spatial::shape(call, 0)?);
    let (mut intake, mut fixes) = (Intake::new(settings(call, 1, shape.srid)?)?, Vec::new());
    shape.fixes(&mut |fix| {
        poll();
        if intake.admit(&fix) {
            push(&mut fixes, fix)?;
        }
        intake.limit(&mut fixes, poll).map(|count| fixes.truncate(count))
    })?;
    let count = intake.tidy(&mut fixes, poll)?;
    deliver(intake.finish(&fixes[..count], poll)?)
}

fn trajectory_geometry(call: &Call) -> Outcome {
    let path = ewkb::of_path(&or_null!(call.uncached(0)?))?;
    Ok(Some(spatial::value(call, path)))
}

fn hotspot_geometry(call: &Call) -> Outcome {
    let Answer { square, srid, .. } = or_null!(Answer::argument(call));
    Ok(Some(spatial::value(call, ewkb::of_square(square, srid)?)))
}

fn hotspot_geography(call: &Call) -> Outcome {
    match or_null!(Answer::argument(call)).srid {
        WGS84 => hotspot_geometry(call),
        srid => Err(Error::with_hint(
            format!("a square with srid {srid} is not in longitude and latitude"),
            "Cast it to geometry, and use ST_Transform to bring that to SRID 4326.",
        )),
    }
}
