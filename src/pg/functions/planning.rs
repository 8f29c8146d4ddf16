//! Keeps the planner and `ANALYZE` from comparing whole trajectories, which both
//! would do because the type has `=` and a hash.

use pgrx::PgList;
use pgrx::pg_sys::{self, Datum, Node, NodeTag, Oid};

use crate::pg::call::{Call, argument_type};
use crate::pg::{Outcome, export, or_null};

export!(trajectory_analyze, trajectory_support);

/// A type without equality or a hash.
const INCOMPARABLE: Oid = pg_sys::JSONOID;

/// Gathers the share of NULLs and the width alone. A search for common values
/// would take millions of comparisons, and find none.
fn trajectory_analyze(call: &Call) -> Outcome {
    let column: *mut pg_sys::VacAttrStats = or_null!(call.datum(0)).cast_mut_ptr();
    // SAFETY: the server passes the column's statistics. Its standard analysis
    // uses the type only to choose a method.
    unsafe {
        let own_type = std::mem::replace(&mut (*column).attrtypid, INCOMPARABLE);
        let is_ready = pg_sys::std_typanalyze(column);
        (*column).attrtypid = own_type;
        Ok(Some(is_ready.into()))
    }
}

/// The planner asks this for the cost of each function that takes a trajectory
/// first. It gives no answer, but rules out a Memoize node keyed by a trajectory:
/// that would read the whole value three times for every row.
///
/// Once the planner has derived a relation's `lateral_relids`, it uses its
/// `lateral_vars` only as such keys, and gives up if one of them has no hash.
fn trajectory_support(call: &Call) -> Outcome {
    let request: *mut Node = or_null!(call.datum(0)).cast_mut_ptr();
    // SAFETY: the tag gives the kind of request. The planner's lists hold nodes
    // and its arrays have the lengths that it states.
    unsafe {
        if (*request).type_ == NodeTag::T_SupportRequestCost {
            let pg_sys::SupportRequestCost { mut root, funcid, .. } = *request.cast();
            while let Some(query) = root.as_ref() {
                for number in 1..query.simple_rel_array_size as usize {
                    let Some(relation) = (*query.simple_rel_array.add(number)).as_mut() else {
                        continue;
                    };
                    let keys = PgList::<Node>::from_pg(relation.lateral_vars);
                    let has = |kind: Oid| keys.iter_ptr().any(|key| pg_sys::exprType(key) == kind);
                    if !relation.lateral_relids.is_null()
                        && has(argument_type(funcid, 0))
                        && !has(INCOMPARABLE)
                    {
                        let key = pg_sys::makeNullConst(INCOMPARABLE, -1, Oid::INVALID);
                        let own_list = pg_sys::list_copy(relation.lateral_vars);
                        relation.lateral_vars = pg_sys::lappend(own_list, key.cast());
                    }
                }
                root = query.parent_root;
            }
        }
    }
    Ok(Some(Datum::null()))
}
