//! The types `trajectory` and `hotspot_settings`: input, output, equality and hashing, and the
//! ways to make settings.

use xxhash_rust::xxh64::xxh64;

use crate::build::planar_degrees;
use crate::error::{Error, Result};
use crate::exchange::binary;
use crate::exchange::text::{self, Draft};
use crate::format::{Header, Trajectory};
use crate::pg::server::{Built, Interval, Literal, Message, Printed, Server, Text, export, warn};
use crate::query;
use crate::settings::{Method, Settings};

export!(
    trajectory_in,
    trajectory_out,
    trajectory_recv,
    trajectory_send,
    trajectory_eq,
    trajectory_ne,
    trajectory_hash,
    trajectory_hash_extended,
    hotspot_settings_in,
    hotspot_settings_out,
    hotspot_settings_recv,
    hotspot_settings_send,
    hotspot_settings_eq,
    hotspot_settings_ne,
    hotspot_settings_hash,
    hotspot_settings_hash_extended,
    trajectory_settings,
    trajectory_settings_of
);

fn trajectory_in(Literal(text): Literal) -> Result<Built> {
    text::read(&text, &Server).and_then(doubted)
}

fn trajectory_out(traj: Trajectory) -> Result<Printed> {
    Printed::by(|out| text::write(&traj, out))
}

fn trajectory_recv(Message(message): Message) -> Result<Built> {
    binary::read(message).and_then(doubted)
}

/// A value from text or binary input. It warns if the value is planar but its SRID is in degrees.
fn doubted(value: Vec<u8>) -> Result<Built> {
    warn(planar_degrees(Trajectory::open(&value[..])?.settings()).as_slice());
    Ok(Built(value))
}

fn trajectory_send(traj: Trajectory) -> Result<Vec<u8>> {
    binary::write(&traj)
}

fn trajectory_eq(a: Trajectory, b: Trajectory) -> Result<bool> {
    query::equal(&a, &b)
}

fn trajectory_ne(a: Trajectory, b: Trajectory) -> Result<bool> {
    Ok(!query::equal(&a, &b)?)
}

/// The low half of the extended hash with seed 0, as the server requires.
fn trajectory_hash(traj: Trajectory) -> Result<i32> {
    Ok(query::hash(&traj, 0)? as i32)
}

fn trajectory_hash_extended(traj: Trajectory, seed: i64) -> Result<i64> {
    Ok(query::hash(&traj, seed as u64)? as i64)
}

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

fn trajectory_settings_of(traj: Header) -> Settings {
    traj.settings
}
