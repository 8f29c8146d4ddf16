//! A `jsonb` argument, read in place.

use std::marker::PhantomData;

use pgrx::pg_sys::{self, JsonbContainer, JsonbValue, jbvType};

use crate::exchange::mfjson::Document;
use crate::pg::server::calls::argument::argument;

/// A `jsonb` as it arrived.
pub struct Jsonb<'call>(pg_sys::Datum, PhantomData<&'call ()>);

argument!("jsonb" => Jsonb<'call>, |datum, _| Ok(Some(Jsonb(datum, PhantomData))));

impl Jsonb<'_> {
    pub fn read<R>(&self, see: impl FnOnce(Node) -> R) -> R {
        // SAFETY: the datum is a `jsonb`, and an aligned copy of it lasts for this call.
        let root = unsafe {
            &raw mut (*pg_sys::pg_detoast_datum(self.0.cast_mut_ptr()).cast::<pg_sys::Jsonb>()).root
        };
        see(Node(Content::Container(root), PhantomData))
    }
}

/// A value within a document that lives for `'a`.
#[derive(Clone, Copy)]
pub struct Node<'a>(Content, PhantomData<&'a ()>);

#[derive(Clone, Copy)]
enum Content {
    Container(*mut JsonbContainer),
    Scalar(JsonbValue),
}

impl Node<'_> {
    /// The container and its number of items, if it is of the kind that `flag` names.
    fn container(self, flag: u32) -> Option<(*mut JsonbContainer, usize)> {
        let Content::Container(container) = self.0 else { return None };
        // SAFETY: the document is alive. A lone scalar is stored as an array with a flag.
        let header = unsafe { (*container).header };
        (header & (flag | pg_sys::JB_FSCALAR) == flag)
            .then_some((container, (header & pg_sys::JB_CMASK) as usize))
    }

    /// # Safety
    /// `found` is null, or a value of this document that the server has just allocated.
    unsafe fn take(found: *mut JsonbValue) -> Option<Self> {
        // SAFETY: as the caller promises, and the tag says what the union holds.
        unsafe {
            let value = *found.as_ref()?;
            pg_sys::pfree(found.cast());
            match value.type_ {
                jbvType::jbvNull => None,
                jbvType::jbvBinary => {
                    Some(Self(Content::Container(value.val.binary.data), PhantomData))
                }
                _ => Some(Self(Content::Scalar(value), PhantomData)),
            }
        }
    }
}

impl Document for Node<'_> {
    fn member(self, name: &str) -> Option<Self> {
        let ((object, _), key) = (self.container(pg_sys::JB_FOBJECT)?, name.as_ptr().cast());
        // SAFETY: the container is an object.
        unsafe {
            Self::take(pg_sys::getKeyJsonValueFromContainer(
                object,
                key,
                name.len() as i32,
                std::ptr::null_mut(),
            ))
        }
    }

    fn length(self) -> Option<usize> {
        self.container(pg_sys::JB_FARRAY).map(|(_, length)| length)
    }

    fn item(self, number: usize) -> Option<Self> {
        let (array, _) =
            self.container(pg_sys::JB_FARRAY).filter(|&(_, length)| number < length)?;
        // SAFETY: the container is an array.
        let found = unsafe { pg_sys::getIthJsonbValueFromContainer(array, number as u32) };
        // A null item must not look like the end of the array.
        Some(
            unsafe { Self::take(found) }
                .unwrap_or(Self(Content::Scalar(JsonbValue::default()), PhantomData)),
        )
    }

    /// One that is too large for a `float8` is infinite.
    fn number(self) -> Option<f64> {
        match self.0 {
            // SAFETY: the tag says that it is a numeric, which the conversion only reads.
            Content::Scalar(value) if value.type_ == jbvType::jbvNumeric => unsafe {
                let numeric = Some(value.val.numeric.into());
                pgrx::direct_function_call(pg_sys::numeric_float8_no_overflow, &[numeric])
            },
            _ => None,
        }
    }

    fn bytes(&self) -> Option<&[u8]> {
        match self.0 {
            // SAFETY: the tag says that it is a string, which lies in the document.
            Content::Scalar(value) if value.type_ == jbvType::jbvString => unsafe {
                Some(std::slice::from_raw_parts(
                    value.val.string.val.cast(),
                    value.val.string.len as usize,
                ))
            },
            _ => None,
        }
    }
}
