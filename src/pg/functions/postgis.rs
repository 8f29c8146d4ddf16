//! The functions of the `hotspot_postgis` companion.

use super::aggregate::{Rows, add_row, deliver, settings};
use crate::build::Intake;
use crate::error::{Error, Result, push};
use crate::exchange::{Answer, ewkb};
use crate::format::Trajectory;
use crate::pg::server::{Built, Ewkb, Geometry, Interval, Text, Time, export, poll};
use crate::settings::WGS84;

export!(
    trajectory_agg_postgis_step,
    trajectory_from_geometry,
    trajectory_geometry,
    hotspot_geometry,
    hotspot_geography,
);

fn trajectory_agg_postgis_step<'call>(
    mut rows: Rows<'call>,
    t: Option<Time>,
    point: Option<Geometry>,
    side: Option<f64>,
    max_gap: Option<Interval>,
    method: Option<Text>,
) -> Result<Rows<'call>> {
    if let (Some(Time(t)), Some(point)) = (t, point)
        && let (srid, Some(point)) = point.read(|shape| Ok((shape.srid, shape.point()?)))?
    {
        add_row(&mut rows, point.at(t), settings(side, max_gap, method, srid)?)?;
    }
    Ok(rows)
}

fn trajectory_from_geometry(
    line: Geometry,
    side: Option<f64>,
    max_gap: Option<Interval>,
    method: Option<Text>,
) -> Result<Option<Built>> {
    line.read(|shape| {
        let mut intake = Intake::new(settings(side, max_gap, method, shape.srid)?)?;
        let mut fixes = Vec::new();
        shape.fixes(&mut |fix| {
            poll();
            if intake.admit(&fix) {
                push(&mut fixes, fix)?;
            }
            intake.limit(&mut fixes, poll).map(|count| fixes.truncate(count))
        })?;
        let count = intake.tidy(&mut fixes, poll)?;
        Ok(deliver(intake.finish(&fixes[..count], poll)?))
    })
}

fn trajectory_geometry(traj: Trajectory) -> Result<Ewkb> {
    ewkb::of_path(&traj).map(Ewkb)
}

fn hotspot_geometry(answer: Answer) -> Result<Ewkb> {
    ewkb::of_square(answer.square, answer.srid).map(Ewkb)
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
