//! The aggregates that build a trajectory, from rows or from other trajectories.

use crate::build::{self, Intake, partial};
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Fix, Span};
use crate::pg::server::{
    Accumulator, AnySettings, Buffer, Built, Internal, PackedState, export, required, warn,
};
use crate::settings::{Settings, WGS84};

export!(
    trajectory_agg_settings_step,
    trajectory_agg_lonlat_settings_step,
    trajectory_merge_agg_step,
    trajectory_agg_combine,
    trajectory_agg_serialize,
    trajectory_agg_deserialize,
    trajectory_agg_final,
);

pub type Gathered<'call> = Accumulator<'call, Intake, Fix>;

#[inline(always)]
fn trajectory_agg_settings_step<'call>(
    rows: Gathered<'call>,
    fix: Option<Fix>,
    settings: Option<AnySettings>,
) -> Result<Gathered<'call>> {
    with_row(rows, fix, 0, settings)
}

#[inline(always)]
fn trajectory_agg_lonlat_settings_step<'call>(
    rows: Gathered<'call>,
    fix: Option<Fix>,
    settings: Option<AnySettings>,
) -> Result<Gathered<'call>> {
    with_row(rows, fix, WGS84, settings)
}

/// Adds a row whose position is in `srid`, unless it has a NULL.
#[inline(always)]
pub fn with_row<'call>(
    mut rows: Gathered<'call>,
    fix: Option<Fix>,
    srid: i32,
    settings: Option<AnySettings>,
) -> Result<Gathered<'call>> {
    let Some(fix) = fix else { return Ok(rows) };
    let settings = required(settings, "settings")?;
    let is_same = |(seen, last): &(_, i32)| *last == srid && settings.are(seen);
    let buffer = match rows.get() {
        Some(buffer) if buffer.agreed.as_ref().is_some_and(is_same) => buffer,
        _ => {
            let given = settings.given()?;
            let buffer = buffer_for(&mut rows, given.settings.for_positions_in(srid))?;
            buffer.head.refuses_degrees |= given.expects_metres;
            buffer.agreed = Some((given.seen, srid));
            buffer
        }
    };
    if buffer.head.admit(&fix) {
        buffer.extend(&[fix]);
    }
    buffer.keep(|intake, fixes| intake.limit(fixes))?;
    Ok(rows)
}

fn trajectory_merge_agg_step<'call>(
    mut rows: Gathered<'call>,
    traj: Option<Trajectory>,
) -> Result<Gathered<'call>> {
    if let Some(chunk) = traj {
        let buffer = buffer_for(&mut rows, *chunk.settings())?;
        buffer.head.note_run(chunk.span().start, chunk.span().end);
        chunk.scan(Span::ALWAYS, |fixes| {
            buffer.extend(fixes);
            Ok(())
        })?;
        let strays = buffer.head.admit_strays(&chunk)?;
        buffer.extend(&strays);
        buffer.keep(|intake, fixes| intake.limit(fixes))?;
    }
    Ok(rows)
}

fn trajectory_agg_combine<'call>(
    mut rows: Gathered<'call>,
    other: Option<PackedState>,
) -> Result<Gathered<'call>> {
    let absorb = |bytes: &[u8]| {
        let packed = partial::Packed::open(bytes)?;
        let buffer = buffer_for(&mut rows, packed.intake.settings)?;
        buffer.head.absorb(&packed.intake);
        packed.fixes(|fixes| buffer.extend(fixes))?;
        buffer.keep(|intake, fixes| intake.limit(fixes))
    };
    other.map_or(Ok(()), |other| other.0.read(absorb)).map(|()| rows)
}

fn trajectory_agg_serialize(mut rows: Gathered) -> Result<Option<Vec<u8>>> {
    let pack = |(head, fixes): (&mut Intake, _)| partial::pack(head, fixes);
    rows.get().map(Buffer::parts).map(pack).transpose()
}

fn trajectory_agg_deserialize(packed: PackedState, _: Internal) -> PackedState {
    packed
}

/// A window may go on adding rows after this call. That is safe, since it only sorts the state and
/// drops fixes that any later result would drop too.
fn trajectory_agg_final(mut rows: Gathered) -> Result<Option<Built>> {
    let Some(buffer) = rows.get() else {
        return Ok(None);
    };
    buffer.keep(|intake, fixes| intake.tidy(fixes))?;
    let (intake, fixes) = buffer.parts();
    intake.finish(fixes).map(deliver)
}

/// Raises a build's warnings, and gives its value.
pub fn deliver(built: build::Built) -> Option<Built> {
    warn(&built.warnings);
    built.value.map(Built)
}

fn buffer_for<'a>(
    rows: &'a mut Gathered,
    settings: Settings,
) -> Result<&'a mut Buffer<Intake, Fix>> {
    let buffer = rows.get_or_start(|| Intake::new(settings))?;
    if buffer.head.settings != settings {
        buffer.head.settings.require_same(&settings.validated()?)?;
    }
    Ok(buffer)
}
