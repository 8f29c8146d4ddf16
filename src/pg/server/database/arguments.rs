//! Arguments of the functions that a fleet's SQL calls for each object.

use std::cell::RefCell;
use std::rc::Rc;

use pgrx::pg_sys;

use super::catalog::{Anchor, Relation};
use crate::calendar::Micros;
use crate::error::{Error, Result, collect};
use crate::pg::server::calls::argument::{Argument, Arguments, argument};
use crate::pg::server::calls::signature::Sql;
use crate::pg::server::calls::site::kept;

/// An [`Anchor`], with what this place in the query has read of it. Only a function that returns a
/// set may take one: its place lasts for one statement, and so for one snapshot.
pub struct Remembering<'call, T> {
    anchor: Anchor,
    known: &'call Known<T>,
}

type Known<T> = RefCell<Option<(Relation, Rc<T>)>>;

impl<'call, T: 'static> Argument<'call> for Remembering<'call, T> {
    const SQL: Sql = Anchor::SQL;

    unsafe fn take(arguments: &mut Arguments<'call>) -> Result<Option<Self>> {
        let known = kept(arguments.call)?;
        // SAFETY: as the caller promises.
        Ok(unsafe { Anchor::take(arguments)? }.map(|anchor| Self { anchor, known }))
    }
}

impl<T> Remembering<'_, T> {
    /// What `read` gives, or gave for the same relation.
    pub fn get(&self, read: impl FnOnce(Anchor) -> Result<T>) -> Result<Rc<T>> {
        let (relation, last) = (self.anchor.relation, self.known.take());
        let value = match last.filter(|(known, _)| *known == relation) {
            Some((_, value)) => value,
            None => Rc::new(read(self.anchor)?),
        };
        self.known.replace(Some((relation, Rc::clone(&value))));
        Ok(value)
    }
}

/// A `timestamptz[]` without NULLs.
pub struct Times(pub Vec<Micros>);

// SAFETY: the datum is an array of times, which are passed by value. The server lists `count`.
argument!("_timestamptz" => Times, |datum, _| unsafe {
    let array = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast::<pg_sys::ArrayType>();
    if pg_sys::array_contains_nulls(array) {
        return Err(Error::parameter("an array of times must not hold a null"));
    }
    let (mut values, mut count) = (std::ptr::null_mut(), 0);
    let (kind, align, nulls) = (pg_sys::TIMESTAMPTZOID, pg_sys::TYPALIGN_DOUBLE, std::ptr::null_mut());
    pg_sys::deconstruct_array(array, kind, 8, true, align as _, &mut values, nulls, &mut count);
    let values = std::slice::from_raw_parts(values, count as usize);
    collect(values.iter().map(|t| Ok(t.value() as Micros))).map(|times| Some(Times(times)))
});
