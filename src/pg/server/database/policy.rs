//! What the planner is told of the condition by which a fleet's views apply row security.

use std::marker::PhantomData;

use pgrx::pg_sys::{self, Datum, Node, NodeTag, Oid};
use pgrx::{PgList, PgRelation};

use super::catalog::Relation;
use crate::pg::server::calls::argument::argument;
use crate::pg::server::calls::returned::returned;

/// A question of the planner about a function whose first argument is a table, and which is true
/// unless that table has row security. Returning the question answers it.
pub struct Guard<'call>(*mut Node, PhantomData<&'call ()>);

argument!("internal" => Guard<'call>, |datum, _| Ok(Some(Guard(datum.cast_mut_ptr(), PhantomData))));

// SAFETY: the planner passes a node, whose tag says what it is.
returned!("internal" <= Guard<'call>, |Guard(request, _), _| unsafe {
    match (*request).type_ {
        NodeTag::T_SupportRequestCost => {
            // Nothing costs less, and in a tie the condition of a view goes before the reader's.
            let cost = &mut *request.cast::<pg_sys::SupportRequestCost>();
            (cost.startup, cost.per_tuple) = (0.0, 0.0);
        }
        NodeTag::T_SupportRequestSelectivity => {
            (*request.cast::<pg_sys::SupportRequestSelectivity>()).selectivity = 1.0;
        }
        NodeTag::T_SupportRequestSimplify if is_needless(&*request.cast()) => {
            return Ok(Some(pg_sys::makeBoolConst(true, false).into()));
        }
        _ => return Ok(Some(Datum::null())),
    }
    Ok(Some(request.into()))
});

/// Whether the table has no row security. The plan is then made to depend on that table.
///
/// # Safety
/// The request is the planner's, and the call's first argument is a `regclass`.
unsafe fn is_needless(request: &pg_sys::SupportRequestSimplify) -> bool {
    // SAFETY: as the caller promises. The table is only read while it is open.
    unsafe {
        let first = PgList::<Node>::from_pg((*request.fcall).args).head();
        let table = first.filter(|&node| (*node).type_ == NodeTag::T_Const);
        let table = table.map(|node| &*node.cast::<pg_sys::Const>()).filter(|it| !it.constisnull);
        let plan = request.root.as_ref().and_then(|root| root.glob.as_mut());
        let (Some(table), Some(plan)) = (table, plan) else { return false };
        let table = Oid::from(table.constvalue.value() as u32);
        plan.relationOids = pg_sys::lappend_oid(plan.relationOids, table);
        !Relation(table).has_row_security()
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
        unsafe extern "C-unwind" {
            fn RemoveStatistics(relation: Oid, column: pg_sys::AttrNumber);
        }
        // SAFETY: it accepts any OID, and 0 is all columns.
        unsafe { pg_sys::ffi::pg_guard_ffi_boundary(|| RemoveStatistics(self.0, 0)) };
    }
}
