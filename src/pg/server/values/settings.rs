//! Settings as arguments and results.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use pgrx::pg_sys::{self, Datum, Oid};

use super::datum::{Varlena, varlena};
use super::text::decoded;
use super::times::Server;
use crate::error::{Error, Result, copied};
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

pub struct Given {
    /// They may not have been validated.
    pub settings: Settings,
    /// Whether they are text that names a preset, which is in metres, and no SRID.
    pub expects_metres: bool,
}

/// What a place in a query knows of its settings, since an aggregate gets them with every row.
#[derive(Default)]
struct LastGiven {
    declared_type: OnceCell<Oid>,
    last: RefCell<Option<(Vec<u8>, Rc<Given>)>>,
}

#[cold]
fn read(kind: Oid, bytes: &[u8]) -> Result<Given> {
    let plain = |settings| Given { settings, expects_metres: false };
    match (kind, bytes.first_chunk()) {
        (pg_sys::FLOAT8OID, Some(&side)) => Ok(plain(Settings::of_side(f64::from_ne_bytes(side)))),
        (pg_sys::TEXTOID, _) if bytes.len() > LONGEST_TEXT => {
            Err(Error::parameter(format!("settings are over {LONGEST_TEXT} bytes long")))
        }
        (pg_sys::TEXTOID, _) => {
            let draft = read_preset(&decoded(bytes)?, &Server)?;
            let expects_metres = draft.names_preset && draft.srid.is_none();
            Ok(Given { settings: draft.settings()?, expects_metres })
        }
        _ => Settings::from_bytes(bytes).map(plain),
    }
}

impl AnySettings<'_> {
    /// They are shared, since copying them for every row would slow an aggregate by a tenth.
    #[inline(always)]
    pub fn given(self) -> Result<Rc<Given>> {
        let LastGiven { declared_type, last } = self.0.kept();
        let kind = *declared_type.get_or_init(|| self.0.declared_type());
        let look_up = |bytes: &[u8]| {
            Ok(Rc::clone(match &mut *last.borrow_mut() {
                Some((known, given)) if known == bytes => given,
                last => &last.insert((copied(bytes)?, Rc::new(read(kind, bytes)?))).1,
            }))
        };
        match kind {
            pg_sys::FLOAT8OID => look_up(&self.1.value().to_ne_bytes()),
            // SAFETY: the two other types are varlenas.
            _ => unsafe { Varlena::new(self.1) }.read(look_up),
        }
    }
}
