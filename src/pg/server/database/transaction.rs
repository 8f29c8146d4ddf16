//! Commits, subtransactions, and working as another role with other settings.

use std::ffi::CStr;

use pgrx::PgSqlErrorCode as Code;
use pgrx::pg_sys::GucContext::PGC_USERSET;
use pgrx::pg_sys::GucSource::PGC_S_SESSION;
use pgrx::pg_sys::{self, Oid, set_config_option};

use super::catalog::Anchor;
use crate::calendar::Micros;
use crate::error::{Error, Result};
use crate::pg::server::runtime::{Caught, catch};
use crate::pg::server::values::text::decoded;

/// Settings under which names and constants are printed so that they read back the same.
pub const FIXED_SPELLING: &[(&CStr, &CStr)] = &[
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
        for (name, value) in settings.iter().map(|(name, value)| (name.as_ptr(), value.as_ptr())) {
            let action = pg_sys::GucAction::GUC_ACTION_SAVE;
            set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, action, true, 0, false);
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
pub(super) fn subtransaction<R>(
    work: impl FnOnce() -> Result<R>,
) -> std::result::Result<Result<R>, Caught> {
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
        Ok(Err(error @ (Error::OutOfMemory(_) | Error::Busy(_)))) => Err(error),
        Ok(result) => Ok(result.map_err(|error| error.to_string())),
        Err(error) if is_its_own(&error) => Ok(Err(decoded(error.message())?.into())),
        Err(error) => error.resume(),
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
    // the context. A caught error may point into it, so after one it goes with its parent.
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
