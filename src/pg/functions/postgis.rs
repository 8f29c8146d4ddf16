//! The functions of the `hotspot_postgis` companion.

use super::aggregate::{Gathered, deliver, with_row};
use crate::build;
use crate::error::{Error, Result};
use crate::exchange::{Answer, Lines, ewkb};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::pg::server::{AnySettings, Built, Ewkb, Geometry, Time, export, required};
use crate::settings::WGS84;

export!(
    trajectory_agg_postgis_settings_step,
    trajectory_from_geometry_settings,
    trajectory_geometry,
    trajectory_path,
    hotspot_geometry,
    hotspot_geography,
);

fn trajectory_agg_postgis_settings_step<'call>(
    rows: Gathered<'call>,
    t: Option<Time>,
    point: Option<Geometry>,
    settings: Option<AnySettings>,
) -> Result<Gathered<'call>> {
    let (Some(Time(t)), Some(point)) = (t, point) else { return Ok(rows) };
    point.read(|shape| {
        let srid = shape.srid;
        with_row(rows, shape.point()?.map(|point| point.at(t)), srid, settings)
    })
}

fn trajectory_from_geometry_settings(
    line: Geometry,
    settings: Option<AnySettings>,
) -> Result<Option<Built>> {
    line.read(|shape| {
        let settings = required(settings, "settings")?.given()?.settings;
        build::from_rows(settings.for_positions_in(shape.srid), |see| shape.fixes(see)).map(deliver)
    })
}

fn trajectory_geometry(traj: Trajectory) -> Result<Ewkb> {
    ewkb::of_lines(&Lines::of(&traj, Span::ALWAYS)?, traj.settings().srid).map(Ewkb)
}

fn trajectory_path(traj: Trajectory) -> Result<Ewkb> {
    let lines = Lines::of(&traj, Span::ALWAYS)?.as_travelled(&traj)?;
    ewkb::of_lines(&lines, traj.settings().srid).map(Ewkb)
}

fn hotspot_geometry(answer: Answer) -> Result<Ewkb> {
    answer.square.require_proper()?;
    Ok(Ewkb(ewkb::of_ring(&answer.square.ring(), answer.srid)))
}

fn hotspot_geography(answer: Answer) -> Result<Ewkb> {
    match answer.srid {
        WGS84 => ewkb::of_square_on_globe(answer.square).map(Ewkb),
        srid => Err(Error::with_hint(
            format!("a square with srid {srid} is not in longitude and latitude"),
            "Cast it to geometry, and use ST_Transform to bring that to SRID 4326.",
        )),
    }
}
