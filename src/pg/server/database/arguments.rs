//! Arguments of the functions that a fleet calls for each object or row.

use std::cell::RefCell;
use std::rc::Rc;

use pgrx::pg_sys;

use super::catalog::{Anchor, Relation};
use crate::error::{Result, push};
use crate::pg::server::calls::{Argument, Call, argument};

/// An argument, with the place in the query that passes it.
pub struct Placed<'call, A> {
    pub argument: A,
    call: Call<'call>,
}

// SAFETY: the next arguments are those of an `A`.
argument!(A::SQL => Placed<'call, A> where [A: Argument<'call>], |call| {
    Ok(unsafe { A::take(call)? }.map(|argument| Self { argument, call: *call }))
});

impl<'call, A> Placed<'call, A> {
    /// What this place keeps between its calls. A trigger on one relation, a place in a subquery,
    /// or one of a function that returns a set, lasts for one statement, and so for one snapshot.
    pub fn memory<T: Default + 'static>(&self) -> &'call T {
        self.call.kept()
    }

    /// For a call without a `regclass`. It has no relation.
    pub fn anchor(&self) -> Anchor {
        Anchor::of_call(self.call, Relation(pg_sys::Oid::INVALID))
    }
}

impl Placed<'_, Anchor> {
    /// What `read` gives, or gave at this place for the same relation.
    pub fn get<T: 'static>(&self, read: impl FnOnce(Anchor) -> Result<T>) -> Result<Rc<T>> {
        let memory = self.memory::<RefCell<Vec<(Relation, Rc<T>)>>>();
        let relation = self.argument.relation;
        if let Some((_, value)) = memory.borrow().iter().find(|(known, _)| *known == relation) {
            return Ok(Rc::clone(value));
        }
        let value = Rc::new(read(self.argument)?);
        push(&mut memory.borrow_mut(), (relation, Rc::clone(&value)))?;
        Ok(value)
    }
}
