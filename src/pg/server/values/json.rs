//! A `jsonb` result.
//!
//! The server's `jsonb_in` cannot be cancelled, and takes ten times the text's size in
//! memory. On the GeoJSON of 500,000 fixes it overran a timeout by 390 ms, and this code by 5 ms.
//! So the containers are laid out here, as `utils/jsonb.h` describes them.
//! `pg_upgrade` keeps that layout from changing, and a test compares it with the server's.

use pgrx::pg_sys::{
    self, FmgrInfo, JENTRY_ISBOOL_FALSE, JENTRY_ISBOOL_TRUE, JENTRY_ISCONTAINER, JENTRY_ISNULL,
    JENTRY_ISNUMERIC, JENTRY_ISSTRING, JENTRY_OFFLENMASK, Oid,
};

use super::datum::varlena;
use crate::error::{Error, Result, append, push, reserve};
use crate::pg::server::calls::returned::returned;
use crate::pg::server::runtime::report::poll;

/// A JSON object in ASCII, with no escapes, no key twice and no space between its parts.
pub struct Json(pub String);

returned!("jsonb" <= Json, |Json(text), _| {
    assert!(text.starts_with('{') && !text.contains('\\'), "not the JSON that was promised");
    let (mut numeric_in, mut out) = (FmgrInfo::default(), Vec::new());
    // SAFETY: the function is built in.
    unsafe { pg_sys::fmgr_info(pg_sys::F_NUMERIC_IN.into(), &mut numeric_in) };
    Writer { rest: text.as_bytes(), numeric_in, entries: Vec::new(), numbers: 0 }
        .value(&mut out)?;
    drop(text);
    poll();
    Ok(Some(varlena(&out)))
});

struct Writer<'a> {
    rest: &'a [u8],
    numeric_in: FmgrInfo,
    /// The kind and length of each item of the containers that are still open.
    entries: Vec<u32>,
    numbers: usize,
}

impl<'a> Writer<'a> {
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

    fn next_kind(&self) -> u32 {
        match self.rest[0] {
            b'[' | b'{' => JENTRY_ISCONTAINER,
            b'"' => JENTRY_ISSTRING,
            b't' => JENTRY_ISBOOL_TRUE,
            b'f' => JENTRY_ISBOOL_FALSE,
            b'n' => JENTRY_ISNULL,
            _ => JENTRY_ISNUMERIC,
        }
    }

    /// Appends the next value, and takes the comma after it.
    fn value(&mut self, out: &mut Vec<u8>) -> Result<()> {
        match self.next_kind() {
            JENTRY_ISCONTAINER if self.skip(b'[') => self.array(out)?,
            JENTRY_ISCONTAINER if self.skip(b'{') => self.object(out)?,
            JENTRY_ISSTRING => append(out, self.string())?,
            JENTRY_ISNUMERIC => self.number(out)?,
            _ => _ = self.until(b",]}"),
        }
        self.skip(b',');
        Ok(())
    }

    fn number(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let (digits, mut text) = (self.until(b",]}"), [0; 64]);
        text[..63][..digits.len()].copy_from_slice(digits);
        self.numbers += 1;
        // SAFETY: the input function reads a C string, and returns a fresh varlena.
        unsafe {
            let (input, text) = (&raw mut self.numeric_in, text.as_mut_ptr().cast());
            let numeric = pg_sys::InputFunctionCall(input, text, Oid::INVALID, -1).cast_mut_ptr();
            append(out, std::slice::from_raw_parts(numeric, pgrx::varsize_any(numeric.cast())))?;
            pg_sys::pfree(numeric.cast());
        }
        Ok(())
    }

    fn array(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let (start, first) = (out.len(), self.entries.len());
        while !self.skip(b']') {
            self.item(self.next_kind(), out, Self::value)?;
        }
        self.close(pg_sys::JB_FARRAY | (self.entries.len() - first) as u32, first, out, start)
    }

    /// All keys come first, the shorter before the longer, and then their values.
    fn object(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let (start, first, mut members) = (out.len(), self.entries.len(), Vec::new());
        while !self.skip(b'}') {
            let (key, mut value) = (self.string(), Vec::new());
            self.skip(b':');
            let kind = self.next_kind();
            self.value(&mut value)?;
            members.push((key, kind, value));
        }
        members.sort_by_key(|&(key, ..)| (key.len(), key));
        let header = pg_sys::JB_FOBJECT | members.len() as u32;
        for (key, ..) in &members {
            self.item(JENTRY_ISSTRING, out, |_, out| append(out, key))?;
        }
        for (_, kind, value) in members {
            self.item(kind, out, |_, out| append(out, &value))?;
        }
        self.close(header, first, out, start)
    }

    /// Notes an item that `write` appends. Its length includes the padding before it.
    fn item(
        &mut self,
        kind: u32,
        out: &mut Vec<u8>,
        write: impl FnOnce(&mut Self, &mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        poll();
        let start = out.len();
        if kind == JENTRY_ISNUMERIC || kind == JENTRY_ISCONTAINER {
            append(out, &[0; 3][..start.next_multiple_of(4) - start])?;
        }
        write(self, out)?;
        self.require_fit(out.len())?;
        push(&mut self.entries, kind | (out.len() - start) as u32)
    }

    /// Inserts a container's header, and its entries from `first` on, in front of its items. Those
    /// begin at `start`.
    fn close(&mut self, header: u32, first: usize, out: &mut Vec<u8>, start: usize) -> Result<()> {
        let (end, room) = (out.len(), 4 * (1 + self.entries.len() - first));
        self.require_fit(end + room)?;
        reserve(out, room)?;
        out.resize(end + room, 0);
        out.copy_within(start..end, start + room);
        let mut offset = 0;
        let entries = self.entries.drain(first..).zip(0..).map(|(entry, number)| {
            offset += entry & JENTRY_OFFLENMASK;
            match number % pg_sys::JB_OFFSET_STRIDE {
                0 => entry & pg_sys::JENTRY_TYPEMASK | pg_sys::JENTRY_HAS_OFF | offset,
                _ => entry,
            }
        });
        let words = std::iter::once(header).chain(entries);
        for (slot, word) in out[start..].chunks_exact_mut(4).zip(words) {
            slot.copy_from_slice(&word.to_ne_bytes());
        }
        Ok(())
    }

    fn require_fit(&self, bytes: usize) -> Result<()> {
        match bytes <= JENTRY_OFFLENMASK as usize {
            true => Ok(()),
            false => Err(Error::TooLargeForJson(self.numbers.saturating_sub(1) / 2)),
        }
    }
}
