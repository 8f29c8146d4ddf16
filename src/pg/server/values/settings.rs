//! Settings as arguments and results.

use std::cell::{OnceCell, RefCell};

use pgrx::pg_sys::{self, Oid};

use super::datum::{Varlena, varlena};
use super::text::decoded;
use super::times::Server;
use crate::error::{Error, Result, copied};
use crate::exchange::text::read_preset;
use crate::pg::server::calls::{argument, returned};
use crate::settings::Settings;

/// The reserve of memory covers the copies of such a text.
const LONGEST_TEXT: usize = 10_000;

// SAFETY: the datum is a varlena.
argument!("hotspot_settings" => Settings, |datum, _| {
    unsafe { Varlena::new(datum) }.read(Settings::from_bytes).map(Some)
});

returned!("hotspot_settings" => Settings, |settings, _| Ok(Some(varlena(&settings.to_bytes()))));

/// Settings as a value, as text or as a lone side. They may not have been validated.
#[derive(Clone, Copy)]
pub struct AnySettings {
    pub settings: Settings,
    /// Whether they are text that names a preset, which is in metres, and no SRID.
    pub expects_metres: bool,
}

/// What a place in a query knows of its settings, since an aggregate gets them with every row.
#[derive(Default)]
struct Known {
    declared_type: OnceCell<Oid>,
    last: RefCell<Option<(Vec<u8>, AnySettings)>>,
}

#[cold]
fn read(kind: Oid, bytes: &[u8]) -> Result<AnySettings> {
    if kind != pg_sys::TEXTOID {
        return Ok(AnySettings { settings: Settings::from_bytes(bytes)?, expects_metres: false });
    }
    if bytes.len() > LONGEST_TEXT {
        return Err(Error::parameter(format!("settings are over {LONGEST_TEXT} bytes long")));
    }
    let draft = read_preset(&decoded(bytes)?, &Server)?;
    let expects_metres = draft.names_preset && draft.srid.is_none();
    Ok(AnySettings { settings: draft.settings()?, expects_metres })
}

// SAFETY: the argument has the type that it is declared with.
argument!("hotspot_settings|text|float8" => AnySettings, |call| unsafe {
    let Known { declared_type, last } = call.kept();
    let kind = *declared_type.get_or_init(|| call.declared_type());
    if kind == pg_sys::FLOAT8OID {
        let of_side = |side| Self { settings: Settings::of_side(side), expects_metres: false };
        return Ok(f64::take(call)?.map(of_side));
    }
    let Some(datum) = call.datum() else { return Ok(None) };
    Varlena::new(datum).read(|bytes| match &mut *last.borrow_mut() {
        Some((known, settings)) if known == bytes => Ok(Some(*settings)),
        last => Ok(Some(last.insert((copied(bytes)?, read(kind, bytes)?)).1)),
    })
});
