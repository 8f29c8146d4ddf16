//! The aggregates that build a trajectory, from rows or from other trajectories.

use super::settings::listed;
use crate::build::{self, Intake, partial};
use crate::error::Result;
use crate::format::{KnownSettings, Trajectory};
use crate::geometry::{Fix, Span};
use crate::pg::server::{
    Buffer, Built, Bytea, Interval, PackedState, State, Text, Undecoded, Unused, export, poll,
    required, warn,
};
use crate::settings::{Settings, WGS84};

export!(
    trajectory_agg_step,
    trajectory_agg_lonlat_step,
    trajectory_agg_settings_step,
    trajectory_agg_lonlat_settings_step,
    trajectory_merge_agg_step,
    trajectory_agg_combine,
    trajectory_agg_serialize,
    trajectory_agg_deserialize,
    trajectory_agg_final,
);

/// The fixes that an aggregate has gathered.
pub type Rows<'call> = State<'call, Head, Fix>;

#[derive(Clone, Copy)]
pub struct Head {
    intake: Intake,
    /// The argument that the settings of `intake` last agreed with.
    known: KnownSettings,
}

fn trajectory_agg_step<'call>(
    rows: Rows<'call>,
    fix: Option<Fix>,
    side: Option<f64>,
    max_gap: Option<Interval>,
    method: Option<Text>,
) -> Result<Rows<'call>> {
    with_row(rows, fix, 0, || listed(side, max_gap, method))
}

fn trajectory_agg_lonlat_step<'call>(
    rows: Rows<'call>,
    fix: Option<Fix>,
    side: Option<f64>,
    max_gap: Option<Interval>,
    method: Option<Text>,
) -> Result<Rows<'call>> {
    with_row(rows, fix, WGS84, || listed(side, max_gap, method))
}

#[inline(always)]
fn trajectory_agg_settings_step<'call>(
    rows: Rows<'call>,
    fix: Option<Fix>,
    settings: Option<Undecoded>,
) -> Result<Rows<'call>> {
    with_row_under(rows, fix, 0, settings)
}

#[inline(always)]
fn trajectory_agg_lonlat_settings_step<'call>(
    rows: Rows<'call>,
    fix: Option<Fix>,
    settings: Option<Undecoded>,
) -> Result<Rows<'call>> {
    with_row_under(rows, fix, WGS84, settings)
}

/// [`with_row`] for an `srid` that all rows share. It decodes the settings once for each group.
#[inline(always)]
fn with_row_under<'call>(
    mut rows: Rows<'call>,
    fix: Option<Fix>,
    srid: i32,
    settings: Option<Undecoded>,
) -> Result<Rows<'call>> {
    let Some(fix) = fix else { return Ok(rows) };
    let bytes = settings.and_then(Undecoded::in_place).unwrap_or_default();
    match rows.get() {
        Some(buffer) if buffer.head.known.are(bytes) => add(buffer, fix)?,
        _ => {
            std::hint::cold_path();
            let settings = required(settings, "settings")?.decode()?;
            let buffer = buffer_for(&mut rows, settings.for_positions_in(srid))?;
            buffer.head.known = KnownSettings::of(bytes);
            add(buffer, fix)?;
        }
    }
    Ok(rows)
}

/// Adds a row whose position is in `srid`, unless it has a NULL.
#[inline(always)]
pub fn with_row(
    mut rows: Rows,
    fix: Option<Fix>,
    srid: i32,
    settings: impl FnOnce() -> Result<Settings>,
) -> Result<Rows> {
    if let Some(fix) = fix {
        add(buffer_for(&mut rows, settings()?.for_positions_in(srid))?, fix)?;
    }
    Ok(rows)
}

#[inline(always)]
fn add(buffer: &mut Buffer<Head, Fix>, fix: Fix) -> Result<()> {
    if buffer.head.intake.admit(&fix) {
        buffer.extend(&[fix]);
    }
    keep_within_limit(buffer)
}

fn trajectory_merge_agg_step<'call>(
    mut rows: Rows<'call>,
    traj: Option<Trajectory>,
) -> Result<Rows<'call>> {
    if let Some(chunk) = traj {
        let buffer = buffer_for(&mut rows, *chunk.settings())?;
        buffer.head.intake.note_run(chunk.span().start, chunk.span().end);
        chunk.scan(Span::ALWAYS, |fixes| {
            buffer.extend(fixes);
            Ok(())
        })?;
        keep_within_limit(buffer)?;
    }
    Ok(rows)
}

fn trajectory_agg_combine<'call>(
    mut rows: Rows<'call>,
    other: Option<PackedState>,
) -> Result<Rows<'call>> {
    if let Some(other) = other {
        let packed = partial::Packed::open(other.bytes())?;
        let buffer = buffer_for(&mut rows, packed.intake.settings)?;
        buffer.head.intake.absorb(&packed.intake);
        packed.fixes(poll, |fixes| buffer.extend(fixes))?;
        keep_within_limit(buffer)?;
    }
    Ok(rows)
}

fn trajectory_agg_serialize(mut rows: Rows) -> Result<Option<Bytea>> {
    let pack = |(head, fixes): (&mut Head, _)| partial::pack(&head.intake, fixes, poll).map(Bytea);
    rows.get().map(Buffer::parts).map(pack).transpose()
}

fn trajectory_agg_deserialize<'call>(packed: PackedState<'call>, _: Unused) -> PackedState<'call> {
    packed
}

/// A window may go on adding rows after this call. That is safe, since it only sorts the state and
/// drops fixes that any later result would drop too.
fn trajectory_agg_final(mut rows: Rows) -> Result<Option<Built>> {
    let Some(buffer) = rows.get() else {
        return Ok(None);
    };
    let (Head { intake, .. }, fixes) = buffer.parts();
    let count = intake.tidy(fixes, poll)?;
    buffer.truncate(count);
    let (Head { intake, .. }, fixes) = buffer.parts();
    intake.finish(fixes, poll).map(deliver)
}

/// Raises a build's warnings, and gives its value.
pub fn deliver(built: build::Built) -> Option<Built> {
    warn(&built.warnings);
    built.value.map(Built)
}

#[inline(always)]
fn buffer_for<'a>(rows: &'a mut Rows, settings: Settings) -> Result<&'a mut Buffer<Head, Fix>> {
    let buffer = rows
        .get_or_start(|| Ok(Head { intake: Intake::new(settings)?, known: KnownSettings::None }))?;
    if buffer.head.intake.settings != settings {
        buffer.head.intake.settings.require_same(&settings.validated()?)?;
    }
    Ok(buffer)
}

#[inline(always)]
fn keep_within_limit(buffer: &mut Buffer<Head, Fix>) -> Result<()> {
    let (Head { intake, .. }, fixes) = buffer.parts();
    let count = intake.limit(fixes, poll)?;
    buffer.truncate(count);
    Ok(())
}
