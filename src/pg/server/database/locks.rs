//! Taking locks so that no writer waits for long behind the request.

use std::time::Instant;

use pgrx::IntoDatum;
use pgrx::PgSqlErrorCode::ERRCODE_LOCK_NOT_AVAILABLE;
use pgrx::pg_sys::{self, Oid};

use super::catalog::{Relation, c_string};
use super::transaction::{now, subtransaction, with_settings};
use crate::calendar::Micros;
use crate::error::{Error, Result};

/// In milliseconds. A writer may be held up by a few such waits in a row.
const LONGEST_WAIT: i32 = 200;

impl Relation {
    /// Locks it with one of the server's lock modes, until the commit.
    pub fn lock(self, mode: u32) {
        // SAFETY: any OID can be locked.
        unsafe { pg_sys::LockRelationOid(self.0, mode as _) };
    }

    /// Waits for the transactions whose locks on it conflict with `mode`. It holds up nobody.
    pub fn wait_for_holders(self, mode: u32) {
        // SAFETY: it is the tag of a relation, as the server's SET_LOCKTAG_RELATION makes it.
        unsafe {
            let tag = pg_sys::LOCKTAG {
                locktag_field1: pg_sys::MyDatabaseId.into(),
                locktag_field2: self.0.into(),
                locktag_type: pg_sys::LockTagType::LOCKTAG_RELATION as _,
                locktag_lockmethodid: pg_sys::DEFAULT_LOCKMETHOD as _,
                ..Default::default()
            };
            pg_sys::WaitForLockers(tag, mode as _, false);
        }
    }

    /// For work that is tried briefly. Many short waits add up, so it gives up after half a second.
    pub fn lock_each(relations: Vec<Oid>, mode: u32) -> Result<()> {
        let start = Instant::now();
        let lock = |&relation: &Oid| {
            Self(relation).lock(mode);
            (start.elapsed().as_millis() < 500).then_some(()).ok_or(Error::Busy(Vec::new()))
        };
        let busy = |_| Error::Busy(relations.iter().map(|relation| relation.to_u32()).collect());
        once_briefly(|| relations.iter().try_for_each(lock)).map_err(busy)
    }
}

/// In milliseconds.
fn deadlock_timeout() -> i32 {
    // SAFETY: it reads a setting.
    unsafe { pg_sys::DeadlockTimeout }
}

/// Runs `work` in a subtransaction that waits so many milliseconds for each lock. If a lock was not
/// to be had, the error is [`Error::Busy`], and nothing is changed.
fn waiting<R>(wait: i32, work: impl FnOnce() -> Result<R>) -> Result<R> {
    let wait = c_string(&wait.to_string());
    match subtransaction(|| with_settings(&[(c"lock_timeout", &wait)], work)) {
        Ok(result) => result,
        Err(error) if error.code() == Some(ERRCODE_LOCK_NOT_AVAILABLE) => Err(Error::Busy(vec![])),
        Err(error) => error.resume(),
    }
}

/// Waits only briefly for each lock, since all who come later wait behind it. The wait ends before
/// either side could be chosen as the victim of a deadlock.
pub fn once_briefly<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    waiting((deadlock_timeout() / 3).clamp(1, LONGEST_WAIT), work)
}

/// Repeats [`once_briefly`] until it has its locks.
pub fn briefly<R>(mut work: impl FnMut() -> Result<R>) -> Result<R> {
    patiently(|| once_briefly(&mut work))
}

/// Repeats `try_once` while it is busy, with pauses for others, until the caller's `lock_timeout`.
pub fn patiently<R>(mut try_once: impl FnMut() -> Result<R>) -> Result<R> {
    // SAFETY: it reads a setting, which counts milliseconds.
    let (start, patience) = (now(), Micros::from(unsafe { pg_sys::LockTimeout }) * 1000);
    let mut seconds = 0.1;
    loop {
        let wanted = match try_once() {
            Err(Error::Busy(wanted)) if patience == 0 || now() - start < patience => wanted,
            outcome => return outcome,
        };
        // SAFETY: it takes a `float8`. A cancel ends the pause.
        unsafe { pgrx::direct_function_call_as_datum(pg_sys::pg_sleep, &[seconds.into_datum()]) };
        seconds = f64::min(1.0, 2.0 * seconds);
        if seconds == 1.0 {
            wait_longer(&wanted, |table| table.lock(pg_sys::ShareUpdateExclusiveLock));
            wait_longer(&wanted, |table| table.wait_for_holders(pg_sys::AccessExclusiveLock));
        }
    }
}

/// Only a wait of over `deadlock_timeout` makes autovacuum give way, and brings a deadlock to light.
/// So `wait` must be one that no reader or writer queues behind.
fn wait_longer(relations: &[u32], wait: fn(Relation)) {
    _ = waiting(deadlock_timeout().saturating_add(LONGEST_WAIT), || {
        relations.iter().for_each(|&relation| wait(Relation(relation.into())));
        // Undoing the subtransaction releases its locks.
        Err::<(), _>(Error::Busy(Vec::new()))
    });
}
