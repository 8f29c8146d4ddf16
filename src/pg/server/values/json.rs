//! A `jsonb` result.
//!
//! The server's `jsonb_in` cannot be cancelled, and takes ten times the text's size in
//! memory. On the GeoJSON of 500,000 fixes it overran a timeout by 390 ms, and this code by 5 ms.
//! So the containers are laid out here, as `utils/jsonb.h` describes them.
//! `pg_upgrade` keeps that layout from changing, and a test compares it with the server's.

use pgrx::pg_sys::{self, FmgrInfo, JENTRY_ISCONTAINER, JENTRY_ISNUMERIC, JENTRY_ISSTRING, Oid};
use zerocopy::IntoBytes;

use super::datum::varlena;
use crate::error::{Error, Result, append, push};
use crate::pg::server::calls::returned;
use crate::pg::server::runtime::report::poll;

/// A JSON object in ASCII, with no escapes, no key twice and no space between its parts.
pub struct Json(pub String);

returned!("jsonb" => Json, |Json(text), _| {
    assert!(text.starts_with('{') && !text.contains('\\'), "not the JSON that was promised");
    let (mut numeric_in, mut whole) = (FmgrInfo::default(), Items::default());
    // SAFETY: the function is built in.
    unsafe { pg_sys::fmgr_info(pg_sys::F_NUMERIC_IN.into(), &mut numeric_in) };
    Reader { rest: text.as_bytes(), numeric_in, numbers: 0, spare: Items::default() }
        .value(&mut whole)?;
    drop(text);
    poll();
    Ok(Some(varlena(&whole.data)))
});

/// The contents of a container.
#[derive(Default)]
struct Items {
    /// The kind of each item, and its length or its end.
    entries: Vec<u32>,
    data: Vec<u8>,
}

struct Reader<'a> {
    rest: &'a [u8],
    numeric_in: FmgrInfo,
    numbers: usize,
    /// The room of the last small container, for the next.
    spare: Items,
}

impl<'a> Reader<'a> {
    /// Takes the text up to the next of `ends`.
    fn until(&mut self, ends: &[u8]) -> &'a [u8] {
        let length = self.rest.iter().take_while(|byte| !ends.contains(byte)).count();
        self.rest.split_off(..length).unwrap_or_default()
    }

    /// Takes `sign` if it comes next.
    fn skip(&mut self, sign: u8) -> bool {
        self.rest.strip_prefix(&[sign]).map(|rest| self.rest = rest).is_some()
    }

    fn string(&mut self) -> &'a [u8] {
        self.skip(b'"');
        let content = self.until(b"\"");
        self.skip(b'"');
        content
    }

    /// Adds the next value to `outer`, and takes the comma before it.
    fn value(&mut self, outer: &mut Items) -> Result<()> {
        self.skip(b',');
        if !self.rest.starts_with(b"[") && !self.rest.starts_with(b"{") {
            return self.scalar(outer);
        }
        let mut inner = std::mem::take(&mut self.spare);
        inner.entries.clear();
        inner.data.clear();
        let header = if self.skip(b'[') {
            while !self.skip(b']') {
                self.value(&mut inner)?;
            }
            pg_sys::JB_FARRAY | inner.entries.len() as u32
        } else {
            self.members(&mut inner)?;
            pg_sys::JB_FOBJECT | (inner.entries.len() / 2) as u32
        };
        let parts = [header.as_bytes(), inner.entries.as_bytes(), &inner.data];
        self.add(outer, JENTRY_ISCONTAINER, &parts)?;
        if inner.data.len() < 64 {
            self.spare = inner;
        }
        Ok(())
    }

    /// All keys come first, the shorter before the longer, and then their values.
    fn members(&mut self, items: &mut Items) -> Result<()> {
        let mut members = Vec::new();
        self.skip(b'{');
        while !self.skip(b'}') {
            self.skip(b',');
            let (key, mut value) = (self.string(), Items::default());
            self.skip(b':');
            self.value(&mut value)?;
            members.push((key, value));
        }
        members.sort_by_key(|&(key, _)| (key.len(), key));
        members.iter().try_for_each(|(key, _)| self.add(items, JENTRY_ISSTRING, &[key]))?;
        members.into_iter().try_for_each(|(_, value)| {
            self.add(items, value.entries[0] & pg_sys::JENTRY_TYPEMASK, &[&value.data])
        })
    }

    fn scalar(&mut self, items: &mut Items) -> Result<()> {
        if self.rest[0] == b'"' {
            let content = self.string();
            return self.add(items, JENTRY_ISSTRING, &[content]);
        }
        let mut text = [0; 64];
        match self.until(b",]}") {
            b"true" => return self.add(items, pg_sys::JENTRY_ISBOOL_TRUE, &[]),
            b"false" => return self.add(items, pg_sys::JENTRY_ISBOOL_FALSE, &[]),
            b"null" => return self.add(items, pg_sys::JENTRY_ISNULL, &[]),
            digits => text[..63][..digits.len()].copy_from_slice(digits),
        }
        self.numbers += 1;
        // SAFETY: the input function reads a C string, and returns a fresh varlena.
        unsafe {
            let (input, text) = (&raw mut self.numeric_in, text.as_mut_ptr().cast());
            let numeric =
                pg_sys::InputFunctionCall(input, text, Oid::INVALID, -1).cast_mut_ptr::<u8>();
            let bytes = std::slice::from_raw_parts(numeric, pgrx::varsize_any(numeric.cast()));
            self.add(items, JENTRY_ISNUMERIC, &[bytes]).map(|()| pg_sys::pfree(numeric.cast()))
        }
    }

    /// An item's length includes the padding before it.
    fn add(&self, Items { entries, data }: &mut Items, kind: u32, parts: &[&[u8]]) -> Result<()> {
        poll();
        let start = data.len();
        if kind == JENTRY_ISNUMERIC || kind == JENTRY_ISCONTAINER {
            append(data, &[0; 3][..start.next_multiple_of(4) - start])?;
        }
        parts.iter().try_for_each(|part| append(data, part))?;
        if data.len() > pg_sys::JENTRY_OFFLENMASK as usize {
            return Err(Error::TooLargeForJson(self.numbers.saturating_sub(1) / 2));
        }
        match entries.len() as u32 % pg_sys::JB_OFFSET_STRIDE {
            0 => push(entries, kind | pg_sys::JENTRY_HAS_OFF | data.len() as u32),
            _ => push(entries, kind | (data.len() - start) as u32),
        }
    }
}
