//! What the planner is told of the condition by which a fleet's views apply row security.

use pgrx::PgRelation;
use pgrx::pg_sys::{self, Datum, Node, NodeTag, Oid};

use super::catalog::Relation;
use crate::pg::server::calls::{Internal, export};
use crate::pg::server::runtime::node::items;

export!(hotspot_fleet_sees_support);

/// Answers for a function whose first argument is a table, and which is true unless that table has
/// row security.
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
