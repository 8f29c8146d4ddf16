//! Settings as arguments and results.

use std::cell::{OnceCell, RefCell};

use pgrx::pg_sys::{self, Oid};

use super::datum::{varlena, with_content};
use super::dialect::Server;
use super::text::decoded;
use crate::error::{Error, Result};
use crate::exchange::text::read_preset;
use crate::pg::server::calls::{argument, kept, returned};
use crate::settings::Settings;

/// The reserve of memory covers the copies of such a text.
const LONGEST_TEXT: usize = 10_000;

// SAFETY: the datum is a varlena.
argument!("hotspot_settings" => Settings, |datum, _| unsafe {
    with_content(datum, Settings::from_bytes).map(Some)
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
    last_text: RefCell<Option<(Vec<u8>, AnySettings)>>,
}

impl Known {
    #[inline(always)]
    fn read(&self, text: &[u8]) -> Result<AnySettings> {
        match &*self.last_text.borrow() {
            Some((last, settings)) if last == text => return Ok(*settings),
            _ => std::hint::cold_path(),
        }
        if text.len() > LONGEST_TEXT {
            return Err(Error::parameter(format!("settings are over {LONGEST_TEXT} bytes long")));
        }
        let draft = read_preset(&decoded(text)?, &Server)?;
        let expects_metres = draft.names_preset && draft.srid.is_none();
        let settings = AnySettings { settings: draft.settings()?, expects_metres };
        self.last_text.replace(Some((text.to_vec(), settings)));
        Ok(settings)
    }
}

// SAFETY: the argument has the type that it is declared with.
argument!("hotspot_settings|text|float8" => AnySettings, |call| unsafe {
    let known = kept::<Known>(*call)?;
    let settings = match *known.declared_type.get_or_init(|| call.declared_type()) {
        pg_sys::FLOAT8OID => f64::take(call)?.map(Settings::of_side),
        pg_sys::TEXTOID => {
            return call.datum().map(|text| with_content(text, |text| known.read(text))).transpose();
        }
        _ => Settings::take(call)?,
    };
    Ok(settings.map(|settings| Self { settings, expects_metres: false }))
});
