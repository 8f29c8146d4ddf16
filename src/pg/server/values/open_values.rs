//! The stored trajectories that a statement has open, with their cached pages.
//!
//! A TOAST pointer names its table and value id, and PostgreSQL never changes
//! the bytes under one: an update stores a new value. So no entry goes stale.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use pgrx::pg_sys;
use rustc_hash::FxHashMap;

use super::toast::Pointer;
use crate::error::Result;
use crate::format::{CACHE_BYTES, Trajectory};

const MOST_VALUES: usize = 256;

thread_local! {
    /// Call sites own the cache, so it goes when the last of them does.
    static SHARED: RefCell<Weak<OpenValues>> = const { RefCell::new(Weak::new()) };
}

#[derive(Default)]
pub struct OpenValues(RefCell<Values>);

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

impl OpenValues {
    pub fn shared() -> Rc<Self> {
        SHARED.with_borrow_mut(|shared| {
            let values = shared.upgrade().unwrap_or_default();
            *shared = Rc::downgrade(&values);
            values
        })
    }

    #[inline]
    pub fn get(&self, pointer: Pointer) -> Result<Rc<Trajectory<'static>>> {
        let mut values = self.0.borrow_mut();
        // SAFETY: it reads a variable.
        let statement = unsafe { pg_sys::GetCurrentStatementStartTimestamp() };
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
