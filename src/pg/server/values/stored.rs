//! Trajectories as arguments and results.

use std::marker::PhantomData;
use std::rc::Rc;

use pgrx::pg_sys::Datum;

use super::datum::varlena;
use super::open_values::OpenValues;
use super::toast::{self, Pointer};
use crate::error::Result;
use crate::format::Trajectory;
use crate::pg::server::calls::{argument, kept, returned};

/// A trajectory whose pages stay cached for the statement.
pub type Cached<'call> = Rc<Trajectory<'call>>;

// SAFETY: the datum is a varlena that lives as long as the call.
argument!("trajectory" => Cached<'call>, |datum, call| unsafe {
    match Pointer::of(datum) {
        Some(pointer) => kept::<OpenValues>(call)?.get(pointer).map(Some),
        None => Ok(Some(Rc::new(toast::open(datum)?))),
    }
});

// One that is read just once: its header, or all of it.
// SAFETY: as above.
argument!("trajectory" => Trajectory<'call>, |datum, _| unsafe { toast::open(datum).map(Some) });

/// A trajectory that may only be passed on.
#[derive(Clone, Copy)]
pub struct Unopened<'call>(pub(in crate::pg::server) Datum, PhantomData<&'call ()>);

argument!("trajectory" => Unopened<'call>, |datum, _| Ok(Some(Unopened(datum, PhantomData))));

impl<'call> Unopened<'call> {
    pub fn open(self) -> Result<Trajectory<'call>> {
        // SAFETY: the datum is a varlena that lives as long as the call.
        unsafe { toast::open(self.0) }
    }
}

/// The bytes of a new trajectory.
pub struct Built(pub Vec<u8>);

returned!("trajectory" => Built, |Built(value), _| Ok(Some(varlena(&value))));

/// A result that is either a new trajectory, or an argument passed back unchanged.
pub enum Merged<'call> {
    Old(Unopened<'call>),
    New(Built),
}

returned!("trajectory" => Merged<'call>, |value, _| Ok(Some(match value {
    Merged::Old(Unopened(datum, _)) => datum,
    Merged::New(Built(value)) => varlena(&value),
})));
