//! Keeps the planner and `ANALYZE` from comparing whole trajectories, which both
//! would do because the type has `=` and a hash.
//!
//! PostgreSQL has no way to exempt a type from a Memoize node and keep it
//! hashable, and released SQL depends on that: hash indexes, recursive `UNION`.

use std::cell::Cell;
use std::ffi::CStr;
use std::marker::PhantomData;

use pgrx::pg_sys::{self, Datum, Node, Oid, PlannerInfo, RangeTblEntry, RelOptInfo};
use pgrx::{GucContext, GucFlags, GucRegistry, GucSetting, PgList, PgMemoryContexts};

use super::guard::guarded;
use crate::pg::server::calls::argument::argument;
use crate::pg::server::calls::returned::returned;

/// A type without equality or a hash.
const INCOMPARABLE: Oid = pg_sys::JSONOID;

/// A column whose statistics `ANALYZE` is about to gather.
pub struct Column<'call>(*mut pg_sys::VacAttrStats, PhantomData<&'call ()>);

argument!("internal" => Column<'call>, |datum, _| Ok(Some(Column(datum.cast_mut_ptr(), PhantomData))));

impl Column<'_> {
    /// Chooses the standard analysis of a type that cannot be compared.
    pub fn analyze_as_incomparable(self) -> bool {
        // SAFETY: the server passed the column's statistics. Its standard
        // analysis uses the type only to choose a method.
        unsafe {
            let own_type = std::mem::replace(&mut (*self.0).attrtypid, INCOMPARABLE);
            let is_ready = pg_sys::std_typanalyze(self.0);
            (*self.0).attrtypid = own_type;
            is_ready
        }
    }
}

/// A question of the planner about a function. Returning it declines to answer.
pub struct SupportRequest;

argument!("internal" => SupportRequest, |_request, _| Ok(Some(SupportRequest)));
returned!("internal" <= SupportRequest, |_, _| Ok(Some(Datum::null())));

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
        let has_one = |keys: *mut pg_sys::List| {
            PgList::<Node>::from_pg(keys).iter_ptr().any(|key| is_trajectory(pg_sys::exprType(key)))
        };
        let placeholders = PgList::<pg_sys::PlaceHolderInfo>::from_pg(root.placeholder_list);
        has_one(relation.lateral_vars)
            || placeholders.iter_ptr().any(|info| {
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
