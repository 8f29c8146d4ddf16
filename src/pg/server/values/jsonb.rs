//! A `jsonb` argument, read in place.

use std::marker::PhantomData;

use pgrx::pg_sys::{self, JsonbContainer, JsonbValue, jbvType};

use super::datum::float;
use crate::exchange::mfjson::Document;
use crate::pg::server::calls::argument;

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
