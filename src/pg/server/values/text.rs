//! Text in the database's encoding, and what input and output functions get and give.

use std::borrow::Cow;
use std::ffi::CStr;

use pgrx::pg_sys::{self, Datum};

use super::datum::Varlena;
use crate::error::{Result, push_str, require_room};
use crate::pg::server::calls::{argument, derived, returned};

/// The reserve of memory covers the copies of a text up to this length.
const SHORT_TEXT: usize = 64 << 10;
/// How many copies of a text to allow for, such as one in lower case and one quoted in a message.
const COPIES: usize = 6;

/// A whole `text` argument. There is memory for a few copies of it.
pub struct Text(pub String);

derived!(Text, |text: String| match text.len() {
    ..=SHORT_TEXT => Ok(Text(text)),
    length => require_room(COPIES * length).map(|()| Text(text)),
});

pub fn string(text: Varlena) -> Result<String> {
    let mut copy = String::new();
    text.read(|bytes| push_str(&mut copy, &decoded(bytes)?)).map(|()| copy)
}

/// The `cstring` that an input function gets.
pub struct Literal<'call>(pub Cow<'call, str>);

argument!("cstring" => Literal<'call>, |datum, _| {
    // SAFETY: the datum is a C string that lives as long as the call.
    let text = unsafe { CStr::from_ptr(datum.cast_mut_ptr()) };
    Ok(Some(Literal(decoded(text.to_bytes())?)))
});

/// All that is left of the message that a receive function gets.
pub struct Message<'call>(pub &'call [u8]);

argument!("internal" => Message<'call>, |datum, _| {
    // SAFETY: the datum is a `StringInfo`, whose cursor is within its length.
    unsafe {
        let buffer = &mut *datum.cast_mut_ptr::<pg_sys::StringInfoData>();
        let start = std::mem::replace(&mut buffer.cursor, buffer.len) as usize;
        let whole = std::slice::from_raw_parts(buffer.data.cast(), buffer.len as usize);
        Ok(Some(Message(&whole[start..])))
    }
});

/// Text in the database's encoding, as UTF-8.
pub fn decoded(bytes: &[u8]) -> Result<Cow<'_, str>> {
    // SAFETY: the conversion reads `bytes`, and returns them or a C string.
    let converted = unsafe {
        let (start, utf8) = (bytes.as_ptr().cast(), pg_sys::pg_enc::PG_UTF8 as i32);
        let is_plain = bytes.is_ascii()
            || pg_sys::GetDatabaseEncoding() == pg_sys::pg_enc::PG_SQL_ASCII as i32;
        (!is_plain)
            .then(|| pg_sys::pg_server_to_any(start, bytes.len() as i32, utf8).cast_const())
            .filter(|&converted| converted != start)
            .map(|converted| CStr::from_ptr(converted).to_bytes())
    };
    if let (None, Ok(text)) = (converted, str::from_utf8(bytes)) {
        return Ok(text.into());
    }
    let mut text = String::new();
    for chunk in converted.unwrap_or(bytes).utf8_chunks() {
        push_str(&mut text, chunk.valid())?;
        push_str(&mut text, if chunk.invalid().is_empty() { "" } else { "\u{fffd}" })?;
    }
    Ok(text.into())
}

/// Calls `see` with the text in the database's encoding. The server raises an error for a zero
/// byte, and for a character that the encoding lacks.
pub fn with_encoded<R>(text: &str, see: impl FnOnce(&[u8]) -> R) -> R {
    let (start, utf8) = (text.as_ptr().cast(), pg_sys::pg_enc::PG_UTF8 as i32);
    // A text that is too long for the conversion is too long for any value, too.
    let is_plain = text.is_ascii() && !text.contains('\0');
    let (false, Ok(length)) = (is_plain, i32::try_from(text.len())) else {
        return see(text.as_bytes());
    };
    // SAFETY: the conversion reads the text, and returns it or a fresh C string.
    unsafe {
        let converted = pg_sys::pg_any_to_server(start, length, utf8);
        if converted.cast_const() == start {
            return see(text.as_bytes());
        }
        let result = see(CStr::from_ptr(converted).to_bytes());
        pg_sys::pfree(converted.cast());
        result
    }
}

/// The `cstring` of an output function, in the current memory context.
pub struct Printed(Datum);

impl Printed {
    /// `write` gives it in ASCII pieces.
    pub fn by(write: impl FnOnce(&mut dyn FnMut(&str)) -> Result<()>) -> Result<Self> {
        let mut text = pgrx::StringInfo::new();
        write(&mut |piece| text.push_str(piece))?;
        Ok(Self(text.into_char_ptr().into()))
    }
}

returned!("cstring" => Printed, |Printed(text), _| Ok(Some(text)));
