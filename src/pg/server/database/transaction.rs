//! Commits, subtransactions, and working as another role with other settings.

use std::ffi::CStr;

use pgrx::pg_sys::GucContext::PGC_USERSET;
use pgrx::pg_sys::GucSource::PGC_S_SESSION;
use pgrx::pg_sys::{self, Oid};
use pgrx::{IntoDatum, PgSqlErrorCode as Code};

use super::catalog::{Anchor, busy, c_string};
use crate::calendar::Micros;
use crate::error::{Error, Refusal, Result};
use crate::pg::server::runtime::caught::{Caught, catch};
use crate::pg::server::values::text::decoded;

/// In milliseconds. A writer may be held up by a few such waits in a row.
const LONGEST_WAIT: i32 = 200;

pub type Settings = [(&'static CStr, &'static CStr)];

/// Settings under which names and constants are printed so that they read back the same.
pub const FIXED_SPELLING: &Settings = &[
    (c"search_path", c"pg_catalog, pg_temp"),
    (c"standard_conforming_strings", c"on"),
    (c"DateStyle", c"ISO"),
    (c"IntervalStyle", c"postgres"),
    (c"extra_float_digits", c"3"),
];

/// Runs `work` with other settings. Whatever it sets itself is undone too.
pub fn with_settings<R>(settings: &[(&CStr, &CStr)], work: impl FnOnce() -> R) -> R {
    // SAFETY: the names and values are C strings. After an error, the rollback ends the level.
    unsafe {
        let level = pg_sys::NewGUCNestLevel();
        for (name, value) in settings {
            let (name, value, save) =
                (name.as_ptr(), value.as_ptr(), pg_sys::GucAction::GUC_ACTION_SAVE);
            pg_sys::set_config_option(
                name,
                value,
                PGC_USERSET,
                PGC_S_SESSION,
                save,
                true,
                0,
                false,
            );
        }
        let result = work();
        pg_sys::AtEOXact_GUC(false, level);
        result
    }
}

/// Runs `work` as `role`, in the way that the server refreshes a materialized view. Code that
/// `work` calls cannot get the caller's rights back, and cannot leave anything in the session.
/// Returns `None` if the caller lacks the rights of `role`.
pub fn as_role<R>(role: Oid, work: impl FnOnce() -> R) -> Option<R> {
    let (mut caller, mut context) = Default::default();
    let restricted = pg_sys::SECURITY_LOCAL_USERID_CHANGE | pg_sys::SECURITY_RESTRICTED_OPERATION;
    // SAFETY: the caller is put back here, or after an error by the rollback.
    unsafe {
        pg_sys::GetUserIdAndSecContext(&mut caller, &mut context);
        pg_sys::has_privs_of_role(caller, role).then(|| {
            pg_sys::SetUserIdAndSecContext(role, context | restricted as i32);
            let result = with_settings(&[], work);
            pg_sys::SetUserIdAndSecContext(caller, context);
            result
        })
    }
}

/// Whether this session applies the changes of another server.
pub fn is_replicating() -> bool {
    // SAFETY: it reads a setting.
    unsafe { pg_sys::SessionReplicationRole == pg_sys::SESSION_REPLICATION_ROLE_REPLICA as i32 }
}

pub fn is_read_committed() -> bool {
    // SAFETY: it reads a variable.
    unsafe { pg_sys::XactIsoLevel <= pg_sys::XACT_READ_COMMITTED as i32 }
}

/// Commits if the call may, and starts a transaction at `READ COMMITTED`. It must not run within
/// the other functions here.
pub fn commit(anchor: &Anchor) {
    if !anchor.can_commit {
        return;
    }
    // SAFETY: the server has said that this call may end the transaction. The new one has no
    // snapshot until the last step, so its level can be set.
    unsafe {
        pg_sys::SPI_connect_ext(pg_sys::SPI_OPT_NONATOMIC as i32);
        pg_sys::SPI_commit();
        // Only the first minor releases of version 14 need this.
        pg_sys::SPI_start_transaction();
        pg_sys::SPI_finish();
        if !is_read_committed() {
            let (name, value) = (c"transaction_isolation".as_ptr(), c"read committed".as_ptr());
            pg_sys::SetConfigOption(name, value, PGC_USERSET, PGC_S_SESSION);
        }
        pg_sys::EnsurePortalSnapshotExists();
    }
}

/// Runs `work` in a subtransaction, which is undone if it fails or panics.
fn subtransaction<R>(work: impl FnOnce() -> Result<R>) -> std::result::Result<Result<R>, Caught> {
    // SAFETY: this is how PL/pgSQL runs a block with an exception clause.
    unsafe {
        let (context, owner) = (pg_sys::CurrentMemoryContext, pg_sys::CurrentResourceOwner);
        pg_sys::BeginInternalSubTransaction(std::ptr::null());
        pg_sys::MemoryContextSwitchTo(context);
        let outcome = catch(work);
        if let Ok(Ok(_)) = outcome {
            pg_sys::ReleaseCurrentSubTransaction();
        } else {
            pg_sys::RollbackAndReleaseCurrentSubTransaction();
        }
        pg_sys::MemoryContextSwitchTo(context);
        pg_sys::CurrentResourceOwner = owner;
        outcome
    }
}

/// Runs `work` in a subtransaction. If it fails, its changes are undone, and the inner result has
/// the message. An error that is not the work's own fault, such as a cancel or a deadlock, is
/// raised again.
pub fn attempt<R>(work: impl FnOnce() -> Result<R>) -> Result<std::result::Result<R, String>> {
    match subtransaction(work) {
        Ok(Err(error @ (Error::OutOfMemory(_) | Error::Fleet { why: Refusal::Busy, .. }))) => {
            Err(error)
        }
        Ok(result) => Ok(result.map_err(|error| error.to_string())),
        Err(error) if is_its_own(&error) => Ok(Err(decoded(error.message())?.into())),
        Err(error) => error.resume(),
    }
}

/// Runs `work` in a subtransaction that waits only briefly for each lock, since all who come later
/// wait behind it. `None` if a lock was not to be had, and then nothing is changed.
pub fn once_briefly<R>(work: impl FnOnce() -> Result<R>) -> Result<Option<R>> {
    // SAFETY: it reads a setting, which counts milliseconds. A shorter wait ends before either
    // side could be chosen as the victim of a deadlock.
    let wait = unsafe { pg_sys::DeadlockTimeout / 3 }.clamp(1, LONGEST_WAIT);
    let wait = c_string(&wait.to_string());
    match subtransaction(|| with_settings(&[(c"lock_timeout", &wait)], work)) {
        Ok(Err(Error::Fleet { why: Refusal::Busy, .. })) => Ok(None),
        Ok(result) => result.map(Some),
        Err(error) if error.code() == Some(Code::ERRCODE_LOCK_NOT_AVAILABLE) => Ok(None),
        Err(error) => error.resume(),
    }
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
        if let Some(result) = try_once()? {
            return Ok(result);
        }
        if patience > 0 && now() - start >= patience {
            return Err(busy());
        }
        // SAFETY: it takes a `float8`. A cancel ends the pause.
        unsafe { pgrx::direct_function_call_as_datum(pg_sys::pg_sleep, &[seconds.into_datum()]) };
        seconds = f64::min(1.0, 2.0 * seconds);
    }
}

/// Not a cancel, a deadlock, a lock that was not to be had, or a lack of resources.
fn is_its_own(error: &Caught) -> bool {
    error.code().is_some_and(|code| code != Code::ERRCODE_LOCK_NOT_AVAILABLE)
        && !error.is_in(Code::ERRCODE_OPERATOR_INTERVENTION)
        && !error.is_in(Code::ERRCODE_TRANSACTION_ROLLBACK)
        && !error.is_in(Code::ERRCODE_INSUFFICIENT_RESOURCES)
}

/// Runs `work` in a memory context of its own, so that what the server allocates for it is freed
/// afterwards.
pub fn with_own_memory<R>(work: impl FnOnce() -> R) -> R {
    let [least, first, most] = [0, 8 << 10, 8 << 20];
    // SAFETY: the name is a constant, and the safe interfaces here return nothing that lives in
    // the context. After an error, it goes with its parent.
    unsafe {
        let (parent, name) = (pg_sys::CurrentMemoryContext, c"hotspot fleet".as_ptr());
        let context = pg_sys::AllocSetContextCreateInternal(parent, name, least, first, most);
        pg_sys::MemoryContextSwitchTo(context);
        let result = work();
        pg_sys::MemoryContextSwitchTo(parent);
        pg_sys::MemoryContextDelete(context);
        result
    }
}

/// The time on the server's clock.
pub fn now() -> Micros {
    // SAFETY: it reads the clock.
    unsafe { pg_sys::GetCurrentTimestamp() }
}
