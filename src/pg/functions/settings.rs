//! The type `hotspot_settings`, and the ways to make one.

use xxhash_rust::xxh64::xxh64;

use crate::error::{Error, Result};
use crate::exchange::text::{self, Draft};
use crate::format::Trajectory;
use crate::pg::server::{Interval, Literal, Message, Printed, Server, Text, export};
use crate::settings::{Method, Settings};

export!(
    hotspot_settings_in,
    hotspot_settings_out,
    hotspot_settings_recv,
    hotspot_settings_send,
    hotspot_settings_eq,
    hotspot_settings_ne,
    hotspot_settings_hash,
    hotspot_settings_hash_extended,
    trajectory_settings,
    trajectory_settings_of,
);

fn hotspot_settings_in(Literal(text): Literal) -> Result<Settings> {
    text::read_settings(&text, &Server)
}

fn hotspot_settings_out(settings: Settings) -> Result<Printed> {
    Printed::by(|out| {
        out(&settings.to_string());
        Ok(())
    })
}

fn hotspot_settings_recv(Message(message): Message) -> Result<Settings> {
    Settings::from_bytes(message).and_then(Settings::validated).map_err(|error| match error {
        Error::NewerFormat(_) => error,
        Error::Damaged(fault) => Error::Binary(fault),
        _ => Error::Binary(error.to_string()),
    })
}

fn hotspot_settings_send(settings: Settings) -> Vec<u8> {
    settings.to_bytes()
}

fn hotspot_settings_eq(a: Settings, b: Settings) -> bool {
    a == b
}

fn hotspot_settings_ne(a: Settings, b: Settings) -> bool {
    a != b
}

fn hotspot_settings_hash(settings: Settings) -> i32 {
    hotspot_settings_hash_extended(settings, 0) as i32
}

fn hotspot_settings_hash_extended(settings: Settings, seed: i64) -> i64 {
    xxh64(&settings.to_bytes(), seed as u64) as i64
}

fn trajectory_settings(
    preset: Option<Text>,
    side: Option<f64>,
    max_gap: Option<Interval>,
    min_speed: Option<f64>,
    method: Option<Text>,
) -> Result<Settings> {
    let named = preset.map(|Text(preset)| text::read_preset(&preset, &Server)).transpose()?;
    let named = named.unwrap_or_default();
    let draft = Draft {
        side: side.or(named.side),
        max_gap: Interval::optional(max_gap, "max_gap")?.or(named.max_gap),
        min_speed: min_speed.or(named.min_speed),
        method: method.map(|Text(name)| Method::parse(&name)).transpose()?.or(named.method),
        ..named
    };
    draft.settings()
}

fn trajectory_settings_of(traj: Trajectory) -> Settings {
    *traj.settings()
}
