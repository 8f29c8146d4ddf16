//! `jsonb`, which is read in place, and written without the server's parser.

use std::marker::PhantomData;

use pgrx::pg_sys::{
    self, FmgrInfo, JENTRY_ISCONTAINER, JENTRY_ISNUMERIC, JENTRY_ISSTRING, JsonbContainer,
    JsonbValue, Oid, jbvType,
};
use zerocopy::IntoBytes;

use super::datum::{float, varlena};
use crate::error::{Error, Result, append, push};
use crate::exchange::mfjson::Document;
use crate::pg::server::calls::{argument, returned};
use crate::pg::server::runtime::poll;

/// A value within a document that lives for `'a`. One that is an argument must not go into a set.
#[derive(Clone, Copy)]
pub struct Jsonb<'a>(JsonbValue, PhantomData<&'a ()>);

argument!("jsonb" => Jsonb<'call>, |datum, _| {
    let mut root = JsonbValue { type_: jbvType::jbvBinary, ..JsonbValue::default() };
    // SAFETY: the datum is a `jsonb`, and an aligned copy of it lasts until the function returns.
    root.val.binary.data = unsafe {
        &raw mut (*pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast::<pg_sys::Jsonb>()).root
    };
    Ok(Some(Jsonb(root, PhantomData)))
});

impl Jsonb<'_> {
    /// The container and its number of items, if it is of the kind that `flag` names.
    fn container(self, flag: u32) -> Option<(*mut JsonbContainer, usize)> {
        // SAFETY: the tag says what the union holds. A lone scalar is an array with a flag.
        let (container, header) = (self.0.type_ == jbvType::jbvBinary)
            .then(|| unsafe { (self.0.val.binary.data, (*self.0.val.binary.data).header) })?;
        (header & (flag | pg_sys::JB_FSCALAR) == flag)
            .then_some((container, (header & pg_sys::JB_CMASK) as usize))
    }
}

impl Document for Jsonb<'_> {
    fn member(mut self, name: &str) -> Option<Self> {
        let ((object, _), key) = (self.container(pg_sys::JB_FOBJECT)?, name.as_ptr().cast());
        // SAFETY: the container is an object. The server fills in the value, or gives null.
        let found = unsafe {
            pg_sys::getKeyJsonValueFromContainer(object, key, name.len() as i32, &mut self.0)
        };
        (!found.is_null() && self.0.type_ != jbvType::jbvNull).then_some(self)
    }

    fn length(self) -> Option<usize> {
        self.container(pg_sys::JB_FARRAY).map(|(_, length)| length)
    }

    fn item(mut self, number: usize) -> Option<Self> {
        let (array, _) = self.container(pg_sys::JB_FARRAY)?;
        // SAFETY: the container is an array. The server allocates the value, or gives null.
        unsafe {
            let found = pg_sys::getIthJsonbValueFromContainer(array, number.try_into().ok()?);
            self.0 = *found.as_ref()?;
            pg_sys::pfree(found.cast());
        }
        Some(self)
    }

    /// One that is too large for a `float8` is infinite.
    fn number(self) -> Option<f64> {
        // SAFETY: the tag says that it is a numeric.
        (self.0.type_ == jbvType::jbvNumeric)
            .then(|| unsafe { float(self.0.val.numeric.into()) })?
    }

    fn bytes(&self) -> Option<&[u8]> {
        // SAFETY: the tag says that it is a string, which lies in the document.
        (self.0.type_ == jbvType::jbvString).then(|| unsafe {
            std::slice::from_raw_parts(self.0.val.string.val.cast(), self.0.val.string.len as usize)
        })
    }
}

/// A result: a JSON object in ASCII, with no escapes, no key twice and no space between its parts.
///
/// The server's `jsonb_in` cannot be cancelled, and takes ten times the text's size in
/// memory. On the GeoJSON of 500,000 fixes it overran a timeout by 390 ms, and this code by 5 ms.
/// So the containers are laid out here, as `utils/jsonb.h` describes them.
/// `pg_upgrade` keeps that layout from changing, and a test compares it with the server's.
pub struct Json(pub String);

returned!("jsonb" => Json, |Json(text), _| {
    assert!(text.starts_with('{') && !text.contains('\\'), "not the JSON that was promised");
    let (mut numeric_in, mut whole) = (FmgrInfo::default(), Items::default());
    // SAFETY: the function is built in.
    unsafe { pg_sys::fmgr_info(pg_sys::F_NUMERIC_IN.into(), &mut numeric_in) };
    Builder { rest: &text.as_bytes()[1..], numeric_in, numbers: 0, spare: Items::default() }
        .value(b"{", &mut whole)?;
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

struct Builder<'a> {
    rest: &'a [u8],
    numeric_in: FmgrInfo,
    numbers: usize,
    /// The room of the last small container, for the next.
    spare: Items,
}

impl<'a> Builder<'a> {
    /// Takes a bracket or a scalar, and the comma or colon before it. `None` is a closing bracket.
    fn token(&mut self) -> Option<&'a [u8]> {
        let rest = &self.rest[usize::from(b",:".contains(&self.rest[0]))..];
        let length = match rest[0] {
            b'[' | b']' | b'{' | b'}' => 1,
            b'"' => 2 + memchr::memchr(b'"', &rest[1..])?,
            _ => rest.iter().position(|byte| b",]}".contains(byte))?,
        };
        self.rest = &rest[length..];
        (!b"]}".contains(&rest[0])).then(|| &rest[..length])
    }

    /// Adds the value that starts with `token` to `outer`.
    fn value(&mut self, token: &[u8], outer: &mut Items) -> Result<()> {
        match token {
            b"[" | b"{" => self.container(token == b"[", outer),
            [b'"', content @ .., _] => self.add(outer, JENTRY_ISSTRING, &[content]),
            b"true" => self.add(outer, pg_sys::JENTRY_ISBOOL_TRUE, &[]),
            b"false" => self.add(outer, pg_sys::JENTRY_ISBOOL_FALSE, &[]),
            b"null" => self.add(outer, pg_sys::JENTRY_ISNULL, &[]),
            digits => self.number(digits, outer),
        }
    }

    fn container(&mut self, is_array: bool, outer: &mut Items) -> Result<()> {
        let (mut inner, mut members) = (std::mem::take(&mut self.spare), Vec::new());
        inner.entries.clear();
        inner.data.clear();
        while let Some(token) = self.token() {
            if is_array {
                self.value(token, &mut inner)?;
            } else {
                let (start, mut value) = (self.token().unwrap_or_default(), Items::default());
                self.value(start, &mut value)?;
                members.push((token, value));
            }
        }
        let kind = if is_array { pg_sys::JB_FARRAY } else { pg_sys::JB_FOBJECT };
        let header = kind | (inner.entries.len() + members.len()) as u32;
        // All keys come first, the shorter before the longer, and then their values.
        members.sort_by_key(|&(key, _)| (key.len(), key));
        members.iter().try_for_each(|(key, _)| self.value(key, &mut inner))?;
        for (_, Items { entries, data }) in members {
            self.add(&mut inner, entries[0] & pg_sys::JENTRY_TYPEMASK, &[&data])?;
        }
        let parts = [header.as_bytes(), inner.entries.as_bytes(), &inner.data];
        self.add(outer, JENTRY_ISCONTAINER, &parts)?;
        if inner.data.len() < 64 {
            self.spare = inner;
        }
        Ok(())
    }

    fn number(&mut self, digits: &[u8], items: &mut Items) -> Result<()> {
        let mut text = [0; 64];
        text[..63][..digits.len()].copy_from_slice(digits);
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
