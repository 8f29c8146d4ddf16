//! Settings as arguments and results.

use std::cell::Cell;

use pgrx::pg_sys::{self, Datum, Oid};

use super::datum::{Varlena, varlena};
use super::text::decoded;
use super::times::Server;
use crate::error::{Error, Result};
use crate::exchange::text::read_preset;
use crate::pg::server::calls::{Call, argument, returned};
use crate::settings::Settings;

/// The reserve of memory covers the copies of such a text.
const LONGEST_TEXT: usize = 10_000;

// SAFETY: the datum is a varlena.
argument!("hotspot_settings" => Settings, |datum, _| {
    unsafe { Varlena::new(datum) }.read(Settings::from_bytes).map(Some)
});

returned!("hotspot_settings" => Settings, |settings, _| Ok(Some(varlena(&settings.to_bytes()))));

/// Settings as a value, as text or as a lone side, and the call just before they were taken.
pub struct AnySettings<'call>(Call<'call>, Datum);

argument!("hotspot_settings|text|float8" => AnySettings<'call>, |call| {
    let before = *call;
    Ok(call.datum().map(|datum| Self(before, datum)))
});

#[derive(Clone, Copy)]
pub struct Given {
    /// They may not have been validated.
    pub settings: Settings,
    /// Whether they are text that names a preset, which is in metres, and no SRID.
    pub expects_metres: bool,
    pub seen: Seen,
}

/// An argument's type, and enough of its bytes to know it again, even if it names every setting.
#[derive(Clone, Copy)]
pub struct Seen {
    kind: Oid,
    length: usize,
    start: [u8; 200],
}

#[cold]
fn read(kind: Oid, bytes: &[u8]) -> Result<Given> {
    let start = std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0));
    let seen = Seen { kind, length: bytes.len(), start };
    let plain = |settings| Given { settings, expects_metres: false, seen };
    match (kind, bytes.first_chunk()) {
        (pg_sys::FLOAT8OID, Some(&side)) => Ok(plain(Settings::of_side(f64::from_ne_bytes(side)))),
        (pg_sys::TEXTOID, _) if bytes.len() > LONGEST_TEXT => {
            Err(Error::parameter(format!("settings are over {LONGEST_TEXT} bytes long")))
        }
        (pg_sys::TEXTOID, _) => {
            let draft = read_preset(&decoded(bytes)?, &Server)?;
            let expects_metres = draft.names_preset && draft.srid.is_none();
            Ok(Given { settings: draft.settings()?, expects_metres, seen })
        }
        _ => Settings::from_bytes(bytes).map(plain),
    }
}

impl AnySettings<'_> {
    /// A place in a query keeps the last that it has read, since its groups mostly have the same.
    pub fn given(&self) -> Result<Given> {
        let last: &Cell<Option<Given>> = self.0.kept();
        if let Some(given) = last.get().filter(|given| self.are(&given.seen)) {
            return Ok(given);
        }
        let given = match self.0.declared_type() {
            kind @ pg_sys::FLOAT8OID => read(kind, &self.1.value().to_ne_bytes())?,
            // SAFETY: the two other types that a place can declare are varlenas.
            kind => unsafe { Varlena::new(self.1) }.read(|bytes| read(kind, bytes))?,
        };
        last.set(Some(given));
        Ok(given)
    }

    /// Whether they are surely those that an earlier row has given at this place.
    #[inline(always)]
    pub fn are(&self, Seen { kind, length, start }: &Seen) -> bool {
        if *kind == pg_sys::FLOAT8OID {
            return start.starts_with(&self.1.value().to_ne_bytes());
        }
        // SAFETY: as above.
        let bytes = unsafe { Varlena::new(self.1) }.in_place();
        bytes.is_some_and(|bytes| bytes.len() == *length && start.starts_with(bytes))
    }
}
