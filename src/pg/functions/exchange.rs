//! Trajectories and answers as JSON, and as pictures.

use super::aggregate::deliver;
use crate::calendar::MINUTE;
use crate::error::Result;
use crate::exchange::{Answer, geojson, mfjson};
use crate::geometry::Span;
use crate::pg::server::{
    AnySettings, Built, Cached, Json, Jsonb, ServerZone, Text, export, required,
};
use crate::picture::{self, WallClock};
use crate::query::Rule;

export!(
    trajectory_geojson,
    hotspot_stay_geojson,
    hotspot_place_geojson,
    trajectory_mfjson,
    trajectory_from_mfjson,
    trajectory_map,
);

fn trajectory_geojson(traj: Cached, window: Span) -> Result<Option<Json>> {
    Ok(geojson::of_path(&traj, window)?.map(Json))
}

fn hotspot_stay_geojson(stay: Answer) -> Result<Json> {
    geojson::of_answer(&stay, ["start_time", "end_time", "duration", "fixes"]).map(Json)
}

fn hotspot_place_geojson(place: Answer) -> Result<Json> {
    geojson::of_answer(&place, ["first_time", "last_time", "total_duration", "visits"]).map(Json)
}

fn trajectory_mfjson(traj: Cached, window: Span) -> Result<Option<Json>> {
    Ok(mfjson::write(&traj, window)?.map(Json))
}

fn trajectory_from_mfjson(document: Jsonb, settings: Option<AnySettings>) -> Result<Option<Built>> {
    let settings = required(settings, "settings")?.given()?.settings;
    mfjson::read(document, settings).map(deliver)
}

/// Its stops are those of `trajectory_stops` with the default durations.
fn trajectory_map(
    traj: Cached,
    window: Span,
    title: Option<Text>,
    zone: Option<Text>,
    side: Option<f64>,
    max_count: Option<i32>,
) -> Result<Option<String>> {
    let (Text(name), title) = (required(zone, "zone")?, title.as_ref().map(|Text(title)| &**title));
    let clock = WallClock { zone: &ServerZone::named(&name)?, name: name.trim() };
    let rule = Rule::new(traj.settings().at_side(side)?, 5 * MINUTE, 5 * MINUTE)?;
    picture::map(&traj, window, &rule, max_count.map(i64::from), title, &clock)
}
