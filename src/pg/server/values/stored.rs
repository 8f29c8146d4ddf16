//! Trajectories as arguments and results.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::datum::{Varlena, varlena};
use super::toast::{self, Pointer};
use crate::error::Result;
use crate::format::{CACHE_BYTES, Header, Trajectory};
use crate::pg::server::calls::{argument, derived, returned};
use crate::pg::server::runtime::{SLACK_BYTES, give_back, in_use, statement};

const MOST_VALUES: usize = 256;

/// A trajectory that may only be passed on.
#[derive(Clone, Copy)]
pub struct Unopened<'call>(pub(in crate::pg::server) Varlena<'call>);

// SAFETY: the datum is a varlena that lives as long as the call.
argument!("trajectory" => Unopened<'call>, |datum, _| unsafe {
    Ok(Some(Unopened(Varlena::new(datum))))
});

impl<'call> Unopened<'call> {
    pub fn open(self) -> Result<Trajectory<'call>> {
        toast::open(self.0)
    }
}

// One that is read just once.
derived!(Trajectory<'call>, |value: Unopened| value.open());

derived!(Header, |value: Unopened| match value.0.in_place() {
    Some(content) => Header::read(&content).map(|(header, _)| header),
    None => value.open().map(|trajectory| trajectory.header().clone()),
});

/// A trajectory whose pages stay cached for the statement.
pub type Cached<'call> = Rc<Trajectory<'call>>;

argument!("trajectory" => Cached<'call>, |datum, call| {
    // SAFETY: the datum is a varlena that lives as long as the call.
    let value = unsafe { Varlena::new(datum) };
    let Some(&pointer) = value.pointer() else { return Ok(Some(Rc::new(toast::open(value)?))) };
    call.kept::<CallSite>();
    statement().get::<RefCell<OpenValues>>().borrow_mut().get(Pointer(pointer)).map(Some)
});

/// The bytes that the library had in use when a place in a query first ran.
struct CallSite(usize);

impl Default for CallSite {
    fn default() -> Self {
        Self(in_use())
    }
}

/// A statement may run one query after another, so each empties the cache if it has filled it.
impl Drop for CallSite {
    fn drop(&mut self) {
        if in_use() > self.0 + SLACK_BYTES {
            statement().get::<RefCell<OpenValues>>().take();
            give_back();
        }
    }
}

/// The stored trajectories that a statement has open. PostgreSQL never changes the bytes under a
/// TOAST pointer: an update stores a new value. So no entry goes stale.
#[derive(Default)]
struct OpenValues {
    /// The value in use, whose weight may still grow.
    current: Option<(Pointer, Cached<'static>)>,
    others: FxHashMap<Pointer, (Cached<'static>, usize)>,
    /// The sum of the weights in `others`.
    weight: usize,
}

impl OpenValues {
    fn get(&mut self, pointer: Pointer) -> Result<Cached<'static>> {
        if let Some((_, trajectory)) = self.current.as_ref().filter(|(key, _)| *key == pointer) {
            return Ok(Rc::clone(trajectory));
        }
        let (trajectory, weight) = match self.others.remove(&pointer) {
            Some(known) => known,
            None => (Rc::new(pointer.open()?), 0),
        };
        self.weight -= weight;
        if let Some((key, previous)) = self.current.replace((pointer, Rc::clone(&trajectory))) {
            let weight = previous.cached_bytes();
            if self.weight + weight > CACHE_BYTES || self.others.len() >= MOST_VALUES {
                self.others.clear();
                self.weight = 0;
            }
            self.weight += weight;
            self.others.insert(key, (previous, weight));
        }
        Ok(trajectory)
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
    Merged::Old(Unopened(value)) => value.datum(),
    Merged::New(Built(value)) => varlena(&value),
})));
