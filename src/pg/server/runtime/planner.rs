//! Keeps the planner and `ANALYZE` from comparing whole trajectories, which both
//! would do because the type has `=` and a hash.
//!
//! PostgreSQL has no way to exempt a type from a Memoize node and keep it
//! hashable, and released SQL depends on that: hash indexes, recursive `UNION`.

use std::cell::Cell;
use std::ffi::CStr;

use pgrx::pg_sys::{self, Datum, Node, Oid, PlannerInfo, RangeTblEntry, RelOptInfo};
use pgrx::{GucContext, GucFlags, GucRegistry, GucSetting, PgMemoryContexts};

use super::caught::guarded;
use super::node::items;
use crate::pg::server::calls::{Internal, export};

export!(trajectory_analyze, trajectory_support);

/// A type without equality or a hash.
const INCOMPARABLE: Oid = pg_sys::JSONOID;

/// Gathers the share of NULLs and the width alone, as for a type that cannot be compared. A search
/// for common values would take millions of comparisons, and find none.
fn trajectory_analyze(Internal(column): Internal) -> bool {
    let column = column.cast_mut_ptr::<pg_sys::VacAttrStats>();
    // SAFETY: the server passes the column's statistics. Its standard
    // analysis uses the type only to choose a method.
    unsafe {
        let own_type = std::mem::replace(&mut (*column).attrtypid, INCOMPARABLE);
        let is_ready = pg_sys::std_typanalyze(column);
        (*column).attrtypid = own_type;
        is_ready
    }
}

/// It declines to answer. But the planner loads the library to ask, which installs the hook
/// against Memoize before a session's first plan.
fn trajectory_support(_request: Internal) -> Internal {
    Internal(Datum::null())
}

thread_local! {
    static NEXT_HOOK: Cell<pg_sys::set_rel_pathlist_hook_type> = const { Cell::new(None) };
}

static IS_ON: GucSetting<bool> = GucSetting::<bool>::new(true);

pub fn install_hook() {
    GucRegistry::define_bool_guc(
        c"hotspot.planner_hook",
        c"Keeps the planner from putting a Memoize node on a trajectory.",
        c"Such a node reads the whole value three times for every row.",
        &IS_ON,
        GucContext::Userset,
        GucFlags::default(),
    );
    // SAFETY: a backend has one thread, and never unloads a library.
    unsafe {
        NEXT_HOOK.set((&raw mut pg_sys::set_rel_pathlist_hook).replace(Some(rule_out_memoize)))
    };
}

/// Rules out a Memoize node keyed by a trajectory, which would read the whole
/// value three times for every row.
///
/// The planner calls this for each relation before it considers joins. From
/// then on it uses `lateral_vars` only as such keys, and gives up if one of
/// them has no hash.
unsafe extern "C-unwind" fn rule_out_memoize(
    root: *mut PlannerInfo,
    relation: *mut RelOptInfo,
    number: pg_sys::Index,
    entry: *mut RangeTblEntry,
) {
    // SAFETY: the planner passes its own structures. What is added to the
    // relation goes into the context that the relation lives in.
    unsafe {
        if let Some(next) = NEXT_HOOK.get() {
            next(root, relation, number, entry);
        }
        if (*relation).lateral_relids.is_null() || !IS_ON.get() {
            return;
        }
        guarded(|| {
            if refers_to_trajectory(&*root, &*relation) {
                let context = pg_sys::GetMemoryChunkContext(relation.cast());
                (*relation).lateral_vars = PgMemoryContexts::For(context).switch_to(|_| {
                    let key = pg_sys::makeNullConst(INCOMPARABLE, -1, Oid::INVALID);
                    pg_sys::lappend(pg_sys::list_copy((*relation).lateral_vars), key.cast())
                });
            }
        });
    }
}

/// Whether the relation gets a trajectory from another. From version 18 on,
/// what its placeholders refer to counts as a key too.
///
/// # Safety
/// Both are the planner's.
unsafe fn refers_to_trajectory(root: &PlannerInfo, relation: &RelOptInfo) -> bool {
    // SAFETY: the planner's lists hold nodes of these kinds.
    unsafe {
        let has_one =
            |keys| items::<Node>(keys).into_iter().any(|key| is_trajectory(pg_sys::exprType(key)));
        has_one(relation.lateral_vars)
            || items::<pg_sys::PlaceHolderInfo>(root.placeholder_list).into_iter().any(|info| {
                !(*info).ph_lateral.is_null()
                    && pg_sys::bms_equal((*info).ph_eval_at, relation.relids)
                    && has_one(pg_sys::pull_vars_of_level((*(*info).ph_var).phexpr.cast(), 0))
            })
    }
}

/// Whether the type is `trajectory`, in any schema, or a domain over it.
fn is_trajectory(kind: Oid) -> bool {
    // SAFETY: the cache raises an error for an unknown type, and a name is a C string or null.
    unsafe {
        let hash = (*pg_sys::lookup_type_cache(kind, pg_sys::TYPECACHE_HASH_PROC as i32)).hash_proc;
        let name = pg_sys::get_func_name(hash);
        !name.is_null() && CStr::from_ptr(name) == c"trajectory_hash"
    }
}
