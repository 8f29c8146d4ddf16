//! The stored trajectories that a statement has open, with their cached pages.
//!
//! A TOAST pointer names its table and value id, and PostgreSQL never changes
//! the bytes under one: an update stores a new value. So no entry goes stale.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use pgrx::pg_sys;
use rustc_hash::FxHashMap;

use super::toast::Pointer;
use crate::error::Result;
use crate::format::{CACHE_BYTES, Trajectory};
use crate::pg::server::runtime::context::{after_statement, statement_start};
use crate::pg::server::runtime::heap::{SLACK_BYTES, give_back, in_use};

const MOST_VALUES: usize = 256;

thread_local! {
    /// Call sites own the cache, so it goes when the last of them does.
    static SHARED: RefCell<Weak<RefCell<Values>>> = const { RefCell::new(Weak::new()) };
    /// The start time of the statement at whose end the cache will be emptied.
    static WATCHED: Cell<Option<pg_sys::TimestampTz>> = const { Cell::new(None) };
}

/// One call site's share in the cache.
pub struct OpenValues {
    values: Rc<RefCell<Values>>,
    /// The bytes that the library had in use when the site first ran.
    memory_before: usize,
}

#[derive(Default)]
struct Values {
    /// A cursor or a PL/pgSQL expression can outlive its statement.
    statement: pg_sys::TimestampTz,
    /// The value in use, whose weight may still grow.
    current: Option<(Pointer, Rc<Trajectory<'static>>)>,
    others: FxHashMap<Pointer, (Rc<Trajectory<'static>>, usize)>,
    /// The sum of the weights in `others`.
    weight: usize,
}

impl Default for OpenValues {
    fn default() -> Self {
        let values = SHARED.with_borrow(Weak::upgrade).unwrap_or_default();
        SHARED.set(Rc::downgrade(&values));
        Self { values, memory_before: in_use() }
    }
}

/// A PL/pgSQL expression keeps its call site, and so the shared cache, until its transaction ends.
/// To keep that from holding the pages of other queries, each site empties the cache when it is
/// dropped, if the cache grew during its life.
impl Drop for OpenValues {
    fn drop(&mut self) {
        if Rc::strong_count(&self.values) == 1 || in_use() > self.memory_before + SLACK_BYTES {
            empty();
        }
    }
}

fn empty() {
    if let Some(values) = SHARED.with_borrow(Weak::upgrade) {
        values.take();
    }
    give_back();
}

/// Empties the cache when the client's statement ends, and gives back all that was freed.
#[cold]
pub fn free_after_statement() {
    let finish = || {
        WATCHED.set(None);
        empty();
    };
    if WATCHED.get() != Some(statement_start()) && after_statement(finish) {
        WATCHED.set(Some(statement_start()));
    }
}

impl OpenValues {
    #[inline]
    pub fn get(&self, pointer: Pointer) -> Result<Rc<Trajectory<'static>>> {
        let mut values = self.values.borrow_mut();
        let statement = statement_start();
        if values.statement != statement {
            *values = Values { statement, ..Values::default() };
        }
        if let Some((_, trajectory)) = values.current.as_ref().filter(|(key, _)| *key == pointer) {
            return Ok(Rc::clone(trajectory));
        }
        let trajectory = match values.others.remove(&pointer) {
            Some((trajectory, weight)) => {
                values.weight -= weight;
                trajectory
            }
            None => Rc::new(pointer.open()?),
        };
        if let Some((key, previous)) = values.current.replace((pointer, Rc::clone(&trajectory))) {
            let weight = previous.cached_bytes();
            if values.weight + weight > CACHE_BYTES || values.others.len() >= MOST_VALUES {
                values.others.clear();
                values.weight = 0;
            }
            values.weight += weight;
            values.others.insert(key, (previous, weight));
        }
        Ok(trajectory)
    }
}
