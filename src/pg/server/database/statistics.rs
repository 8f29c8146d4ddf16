//! Keeps the planner from showing the statistics of hidden rows to a reader's own operator.
//!
//! The server guards those of a table that is read under a policy. But a fleet's views read its
//! tables as their owner, for whom no policy holds.

use std::cell::Cell;

use pgrx::pg_sys::{self, AttrNumber, HeapTuple, PlannerInfo, RangeTblEntry, VariableStatData};

use super::catalog::Relation;
use crate::pg::server::runtime::guard::guarded;

thread_local! {
    static NEXT_HOOK: Cell<pg_sys::get_relation_stats_hook_type> = const { Cell::new(None) };
}

pub fn guard_statistics() {
    // SAFETY: a backend has one thread, and never unloads a library.
    unsafe { NEXT_HOOK.set((&raw mut pg_sys::get_relation_stats_hook).replace(Some(statistics))) };
}

/// Gives the usual statistics without the right to read them, so only leakproof operators see them.
unsafe extern "C-unwind" fn statistics(
    root: *mut PlannerInfo,
    entry: *mut RangeTblEntry,
    column: AttrNumber,
    found: *mut VariableStatData,
) -> bool {
    unsafe extern "C-unwind" fn release(row: HeapTuple) {
        // SAFETY: the row is the one that was found in the cache.
        unsafe { guarded(|| pg_sys::ReleaseSysCache(row)) }
    }
    // SAFETY: the planner passes its own structures, and the cache has these three keys.
    unsafe {
        let (table, inherits) = (Relation((*entry).relid), (*entry).inh.into());
        let is_guarded = (*entry).rtekind == pg_sys::RTEKind::RTE_RELATION
            && guarded(|| table.is_under_policies() && table.sibling(c"visible_chunks").is_some());
        if is_guarded {
            let cache = pg_sys::SysCacheIdentifier::STATRELATTINH as _;
            let look_up =
                || pg_sys::SearchSysCache3(cache, table.0.into(), column.into(), inherits);
            (*found).statsTuple = guarded(look_up);
            (*found).freefunc = Some(release);
            (*found).acl_ok = false;
        }
        is_guarded || NEXT_HOOK.get().is_some_and(|next| next(root, entry, column, found))
    }
}
