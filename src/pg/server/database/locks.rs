//! Taking locks so that no writer waits for long behind the request.

use std::cell::RefCell;
use std::time::Instant;

use pgrx::pg_sys::{self, Oid};
use pgrx::{IntoDatum, PgSqlErrorCode as Code};

use super::catalog::{Relation, c_string};
use super::transaction::{now, subtransaction, with_settings};
use crate::calendar::Micros;
use crate::error::{Error, Refusal, Result};

/// In milliseconds. A writer may be held up by a few such waits in a row.
const LONGEST_WAIT: i32 = 200;

thread_local! {
    /// The relations that the last try set out to lock.
    static WANTED: RefCell<Vec<Oid>> = const { RefCell::new(Vec::new()) };
}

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
        WANTED.set(relations.clone());
        let start = Instant::now();
        relations.into_iter().try_for_each(|relation| {
            Self(relation).lock(mode);
            (start.elapsed().as_millis() < 500).then_some(()).ok_or_else(busy)
        })
    }
}

fn busy() -> Error {
    Refusal::Busy.with(
        "canceling statement due to lock timeout",
        "Another transaction holds a lock on the fleet or its source. Try again later.",
    )
}

/// In milliseconds.
fn deadlock_timeout() -> i32 {
    // SAFETY: it reads a setting.
    unsafe { pg_sys::DeadlockTimeout }
}

/// Runs `work` in a subtransaction that waits so many milliseconds for each lock. `None` if a lock
/// was not to be had, and then nothing is changed.
fn waiting<R>(wait: i32, work: impl FnOnce() -> Result<R>) -> Result<Option<R>> {
    let wait = c_string(&wait.to_string());
    match subtransaction(|| with_settings(&[(c"lock_timeout", &wait)], work)) {
        Ok(Err(Error::Fleet { why: Refusal::Busy, .. })) => Ok(None),
        Ok(result) => result.map(Some),
        Err(error) if error.code() == Some(Code::ERRCODE_LOCK_NOT_AVAILABLE) => Ok(None),
        Err(error) => error.resume(),
    }
}

/// Waits only briefly for each lock, since all who come later wait behind it. The wait ends before
/// either side could be chosen as the victim of a deadlock.
pub fn once_briefly<R>(work: impl FnOnce() -> Result<R>) -> Result<Option<R>> {
    waiting((deadlock_timeout() / 3).clamp(1, LONGEST_WAIT), work)
}

/// Repeats [`once_briefly`] until it has its locks.
pub fn briefly<R>(mut work: impl FnMut() -> Result<R>) -> Result<R> {
    patiently(|| once_briefly(&mut work))
}

/// Repeats `try_once`, with pauses in which others go on, until the caller's `lock_timeout`.
pub fn patiently<R>(mut try_once: impl FnMut() -> Result<Option<R>>) -> Result<R> {
    // SAFETY: it reads a setting, which counts milliseconds.
    let (start, patience) = (now(), Micros::from(unsafe { pg_sys::LockTimeout }) * 1000);
    let mut seconds = 0.1;
    loop {
        WANTED.take();
        if let Some(result) = try_once()? {
            return Ok(result);
        }
        if patience > 0 && now() - start >= patience {
            return Err(busy());
        }
        // SAFETY: it takes a `float8`. A cancel ends the pause.
        unsafe { pgrx::direct_function_call_as_datum(pg_sys::pg_sleep, &[seconds.into_datum()]) };
        seconds = f64::min(1.0, 2.0 * seconds);
        if seconds == 1.0 {
            wait_longer(&WANTED.take())?;
        }
    }
}

/// Only a wait of over `deadlock_timeout` makes autovacuum give way, and brings a deadlock to light.
/// These two are that long, and no reader or writer queues behind them.
fn wait_longer(relations: &[Oid]) -> Result<()> {
    let wait = |each: fn(Relation)| {
        waiting(deadlock_timeout().saturating_add(LONGEST_WAIT), || {
            relations.iter().copied().map(Relation).for_each(each);
            // Undoing the subtransaction releases its locks.
            Err::<(), _>(busy())
        })
    };
    wait(|table| table.lock(pg_sys::ShareUpdateExclusiveLock))?;
    wait(|table| table.wait_for_holders(pg_sys::AccessExclusiveLock)).map(drop)
}
