//! What the planner is told of a fleet that has row security.

use std::cell::Cell;

use pgrx::PgRelation;
use pgrx::pg_sys::{
    self, AttrNumber, Datum, HeapTuple, Node, NodeTag, Oid, PlannerInfo, RangeTblEntry,
    VariableStatData,
};

use super::catalog::Relation;
use crate::pg::server::calls::{Internal, export};
use crate::pg::server::runtime::{guarded, items};

export!(hotspot_fleet_sees_support);

/// Answers for the condition by which a fleet's views apply row security. Its first argument is a
/// table, and it is true unless that table has row security.
fn hotspot_fleet_sees_support(Internal(request): Internal) -> Internal {
    let node = request.cast_mut_ptr::<Node>();
    // SAFETY: the planner passes a node, whose tag says what it is.
    unsafe {
        match (*node).type_ {
            NodeTag::T_SupportRequestCost => {
                // Nothing costs less, and in a tie a view's condition goes before the reader's.
                let cost = &mut *node.cast::<pg_sys::SupportRequestCost>();
                (cost.startup, cost.per_tuple) = (0.0, 0.0);
            }
            NodeTag::T_SupportRequestSelectivity => {
                (*node.cast::<pg_sys::SupportRequestSelectivity>()).selectivity = 1.0;
            }
            NodeTag::T_SupportRequestSimplify if is_needless(&*node.cast()) => {
                return Internal(pg_sys::makeBoolConst(true, false).into());
            }
            _ => return Internal(Datum::null()),
        }
    }
    Internal(request)
}

/// Whether the table has no row security. The plan is then made to depend on that table.
///
/// # Safety
/// The request is the planner's, and the call's first argument is a `regclass`.
unsafe fn is_needless(request: &pg_sys::SupportRequestSimplify) -> bool {
    // SAFETY: as the caller promises. The table is only read while it is open.
    unsafe {
        let table = Relation::named_by(items::<Node>((*request.fcall).args)[0]);
        let plan = request.root.as_ref().and_then(|root| root.glob.as_mut());
        let (Some(table), Some(plan)) = (table, plan) else { return false };
        plan.relationOids = pg_sys::lappend_oid(plan.relationOids, table.0);
        !table.has_row_security()
    }
}

impl Relation {
    pub fn has_row_security(self) -> bool {
        // SAFETY: opening raises an error for an unknown relation.
        unsafe {
            let table = PgRelation::with_lock(self.0, pg_sys::AccessShareLock as _);
            (*table.rd_rel).relrowsecurity
        }
    }

    /// Whether its policies hold for the current role.
    pub fn is_under_policies(self) -> bool {
        // SAFETY: it accepts any OID.
        let state = unsafe { pg_sys::check_enable_rls(self.0, Oid::INVALID, true) };
        state == pg_sys::CheckEnableRlsResult::RLS_ENABLED as i32
    }

    /// Deletes the samples that `ANALYZE` has taken of it.
    pub fn remove_statistics(self) {
        // SAFETY: it accepts any OID, and 0 is all columns.
        unsafe { pg_sys::RemoveStatistics(self.0, 0) };
    }
}

thread_local! {
    static NEXT_HOOK: Cell<pg_sys::get_relation_stats_hook_type> = const { Cell::new(None) };
}

/// Keeps the planner from showing the statistics of hidden rows to a reader's own operator. The
/// server guards those of a table that is read under a policy. But a fleet's views read its tables
/// as their owner, for whom no policy holds.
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
