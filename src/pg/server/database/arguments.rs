//! Arguments of the functions that a fleet's SQL calls for each object.

use std::cell::RefCell;
use std::rc::Rc;

use pgrx::pg_sys;

use super::catalog::{Anchor, Relation};
use crate::calendar::Micros;
use crate::error::{Error, Result, collect, push};
use crate::pg::server::calls::{Argument, Call, argument};
use crate::pg::server::values::datum::elements;

/// An argument, with the place in the query that passes it.
pub struct Placed<'call, A> {
    pub argument: A,
    call: Call<'call>,
}

impl<'call, A: Argument<'call>> Argument<'call> for Placed<'call, A> {
    const SQL: &'static str = A::SQL;

    unsafe fn take(call: &mut Call<'call>) -> Result<Option<Self>> {
        // SAFETY: as the caller promises.
        Ok(unsafe { A::take(call)? }.map(|argument| Self { argument, call: *call }))
    }
}

impl<'call, A> Placed<'call, A> {
    /// What this place keeps between its calls. A place in a subquery, or one of a function that
    /// returns a set, lasts for one statement, and so for one snapshot.
    pub fn memory<T: Default + 'static>(&self) -> Result<&'call T> {
        self.call.kept()
    }

    /// For a call without a `regclass`. It has no relation.
    pub fn anchor(&self) -> Result<Anchor> {
        Anchor::of_call(self.call, Relation(pg_sys::Oid::INVALID))
    }
}

impl Placed<'_, Anchor> {
    /// What `read` gives, or gave at this place for the same relation.
    pub fn get<T: 'static>(&self, read: impl FnOnce(Anchor) -> Result<T>) -> Result<Rc<T>> {
        let memory = self.memory::<RefCell<Vec<(Relation, Rc<T>)>>>()?;
        let relation = self.argument.relation;
        if let Some((_, value)) = memory.borrow().iter().find(|(known, _)| *known == relation) {
            return Ok(Rc::clone(value));
        }
        let value = Rc::new(read(self.argument)?);
        push(&mut memory.borrow_mut(), (relation, Rc::clone(&value)))?;
        Ok(value)
    }
}

/// A `timestamptz[]` without NULLs.
pub struct Instants(pub Vec<Micros>);

// SAFETY: the datum is an array of times, which are passed by value.
argument!("_timestamptz" => Instants, |datum, _| {
    let null = || Error::parameter("an array of times must not hold a null");
    let times = unsafe { elements(datum) }.map(|t| Ok(t.ok_or_else(null)?.value() as Micros));
    Ok(Some(Instants(collect(times)?)))
});
