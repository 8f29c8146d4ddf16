//! Settings as arguments and results.

use std::cell::{OnceCell, RefCell};

use pgrx::pg_sys::{self, Oid};

use super::datum::{varlena, with_content};
use super::dialect::Server;
use super::text::decoded;
use crate::error::{Error, Result};
use crate::exchange::text::read_preset;
use crate::pg::server::calls::argument::{Argument, Arguments, argument};
use crate::pg::server::calls::returned::returned;
use crate::pg::server::calls::signature::Sql;
use crate::pg::server::calls::site::kept;
use crate::settings::Settings;

/// The reserve of memory covers the copies of such a text.
const LONGEST_TEXT: usize = 10_000;

// SAFETY: the datum is a varlena.
argument!("hotspot_settings" => Settings, |datum, _| unsafe {
    with_content(datum, Settings::from_bytes).map(Some)
});

returned!("hotspot_settings" <= Settings, |settings, _| Ok(Some(varlena(&settings.to_bytes()))));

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

impl<'call> Argument<'call> for AnySettings {
    const SQL: Sql = Sql::Is("hotspot_settings|text|float8");

    #[inline(always)]
    unsafe fn take(arguments: &mut Arguments<'call>) -> Result<Option<Self>> {
        let (known, function) = (kept::<Known>(arguments.call)?, arguments.call.function()?);
        // SAFETY: the function is declared with this argument, which has the type found.
        let settings = unsafe {
            let look_up = || {
                let (mut types, mut count) = (std::ptr::null_mut(), 0);
                pg_sys::get_func_signature((*function).fn_oid, &mut types, &mut count);
                std::slice::from_raw_parts(types, count as usize)[arguments.position]
            };
            match *known.declared_type.get_or_init(look_up) {
                pg_sys::FLOAT8OID => f64::take(arguments)?.map(Settings::of_side),
                pg_sys::TEXTOID => match arguments.next() {
                    Some(text) => return with_content(text, |text| known.read(text)).map(Some),
                    None => None,
                },
                _ => Settings::take(arguments)?,
            }
        };
        Ok(settings.map(|settings| Self { settings, expects_metres: false }))
    }
}
